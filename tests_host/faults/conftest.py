import pytest

from tests_host.doubles import Board


@pytest.fixture(params=["micropython", "circuitpython"])
def board(request):
    with Board(request.param) as board:
        yield board
