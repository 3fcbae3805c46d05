"""A panel, a strip and a chain on one RP2040, beside Wi-Fi; and what runs out when more come."""

from array import array
from contextlib import suppress

import pytest

from tests_host.faults.rig import BoardRig
from tests_host.rigs import RIGS

PANELS = ["spwm", "shift-register"]


def build_all(board, names):
    slow = {name: RIGS[name].plus("clock_hz=500_000") for name in PANELS}  # less to emulate
    stands = {name: BoardRig(board, (RIGS | slow)[name]) for name in names if name != "wifi"}
    for name in names:
        if name == "wifi":
            board.take_wifi()  # the doubles fault on any write to what it holds
        else:
            stands[name].build()
    return list(stands.values())


@pytest.mark.parametrize("panel", PANELS)
def test_a_panel_a_strip_and_both_chains_run_beside_wifi(board, panel):
    stands = build_all(board, ["wifi", panel, "strip", "lamps", "sinks-bitbang"])
    assert [live.leds.backend for live in stands] == ["pio", "pio", "pio", "bitbang"]
    for index, live in enumerate(stands):
        live.show(index % 2)
    board.run(3)
    assert [live.pictures()[-1] for live in stands] == [0, 1, 0, 1]
    for live in reversed(stands):
        live.leds.deinit()
    assert board.claimed == {}


@pytest.mark.parametrize("panel", PANELS)
def test_wifi_can_start_after_them_all(board, panel):
    stands = build_all(board, [panel, "lamps", "strip", "wifi"])
    assert {live.leds.backend for live in stands} == {"pio"}


def refusal(board, live):
    before = board.claimed
    with pytest.raises(RuntimeError, match=r"; deinit\(\) another") as caught:
        live.build()
    assert board.claimed == before
    return str(caught.value)


@pytest.mark.parametrize("name", [*PANELS, "strip", "lamps"])
class TestTheErrorSaysWhatRanOut:
    def test_program_space(self, board, name):
        board.take_program_words(28 if name == "spwm" else 32)
        assert "program space is short" in refusal(board, BoardRig(board, RIGS[name]))

    def test_state_machines(self, board, name):
        board.take_wifi()
        live = BoardRig(board, RIGS[name])
        held = []
        for number in range(8):
            held += take_machine(board, number)
        assert "too few state machines" in refusal(board, live)

    def test_dma(self, board, name):
        board.take_dma_channels(12)
        assert "no DMA channel" in refusal(board, BoardRig(board, RIGS[name]))


def take_machine(board, number):
    """As another library would, unless Wi-Fi has it."""
    program = array("H", [0x80A0])  # pull block
    with suppress(RuntimeError, ValueError):
        if board.firmware == "circuitpython":
            return [program, board.modules["rp2pio"].StateMachine(program, 0)]
        board.modules["rp2"].StateMachine(number).active(1)
    return []
