import pytest

from tests_host.doubles import Board
from tests_host.doubles.tests.rig import Rig


@pytest.fixture
def rig():
    with Board("micropython") as board:
        yield Rig(board)
