"""The `ledwave` command resets a board as it connects."""

import pytest

from ledwave_host.board.device import Link
from tests_host.faults.rig import DRIVERS, BoardRig


class Transport:
    """In the place of mpremote's, for a doubled board."""

    def __init__(self, board):
        self.board, self.claimed_at_reset = board, None

    def enter_raw_repl(self, soft_reset, timeout_overall):
        if soft_reset:
            self.claimed_at_reset = self.board.claimed
            self.board.end_program()

    def exec_raw(self, code, timeout):
        try:
            exec(code, {})
        except Exception as error:
            return b"", repr(error).encode()
        return b"", b""


@pytest.mark.parametrize("name", ["spwm", "shift-register", None])
def test_a_running_panel_is_shut_down_before_the_soft_reset(board, name):
    if name:
        BoardRig(board, DRIVERS[name]).build().show(1)
    transport = Transport(board)
    Link(transport, "PORT").reset()
    assert transport.claimed_at_reset == {}
