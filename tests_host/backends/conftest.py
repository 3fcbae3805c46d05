import pytest

from tests_host.doubles import Board


@pytest.fixture(params=["micropython", "circuitpython"])
def firmware(request):
    return request.param


@pytest.fixture
def board(firmware):
    with Board(firmware, watchdog_ms=100) as board:
        yield board
