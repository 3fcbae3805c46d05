"""Flash writes, starved DMA and power dips, where tests_host/backends leaves them out."""

import pytest

from ledwave_host import VirtualFL1934, VirtualSM16238S
from tests_host.faults.rig import DRIVERS, BoardRig
from tests_host.rigs import picture_of


@pytest.mark.parametrize("name", ["spwm-once", "lamps", "sinks"])
def test_a_flash_write_straight_after_show_tears_nothing(board, name):
    live = BoardRig(board, DRIVERS[name]).build()
    for picture in 0, 1:
        live.show(picture)
        board.mask_interrupts(0.2)
        live.settle()
        assert live.pictures()[-1] == picture


def test_sending_once_a_starved_stream_holds_no_row_and_the_next_picture_is_whole(board):
    live = BoardRig(board, DRIVERS["spwm-once"]).build()
    live.show(0)
    live.settle()
    board.starve_dma(0.1)
    assert not live.rig.virtual().feed(live.trace()).lit
    live.show(1)
    live.settle()
    assert picture_of(live.rig.virtual().feed(live.trace()).frames[-1]) == 1


@pytest.mark.parametrize(("starved_ms", "is_whole"), [(0.2, True), (1, False)])
def test_a_starved_strip_waits_low_and_the_next_picture_is_whole(board, starved_ms, is_whole):
    """The FIFO holds 0.3 ms of the frame. A longer wait looks like a reset to the chips."""
    rig = DRIVERS["strip"]._replace(
        build="ledwave.FL1934(19, 24)", virtual=lambda: VirtualFL1934(24)
    )
    live = BoardRig(board, rig).build()
    live.show(1)
    board.run(0.005)  # for the frame to begin
    board.starve_dma(starved_ms)
    assert is_whole or live.trace()["DIN"].final == 0
    live.settle()
    assert bool(rig.virtual().feed(live.trace()).levels[0, 12:].all()) == is_whole
    live.show(0)
    live.settle()
    assert picture_of(rig.virtual().feed(live.trace()).frames[-1]) == 0


def test_sending_once_15_calls_of_show_follow_a_power_dip(board):
    live = BoardRig(board, DRIVERS["spwm-once"]).build()
    live.show(1)
    seen = live.rig.virtual().feed(live.trace())
    registers = seen.registers
    seen.power_cycle()
    live.since_ns = board.now_ns + 1
    for _ in range(15):
        live.show(1)
    live.settle()
    seen.feed(live.trace())
    assert (picture_of(seen.frames[-1]), seen.registers) == (1, registers)


@pytest.mark.parametrize("chip", ["sm16238s", "fm6126a"])
def test_after_a_power_dip_only_a_panel_with_init_needs_a_call(board, chip):
    rig = DRIVERS["shift-register"]
    live = BoardRig(board, rig.plus(f"init={chip!r}") if chip == "fm6126a" else rig).build()
    live.show(1)
    live.since_ns = board.now_ns  # new chips, which have seen nothing before

    def seen():
        live.settle()
        return VirtualSM16238S(16, 4, chip=chip).feed(live.trace())

    if chip == "fm6126a":
        assert not seen().total_lit_ns.any()
        live.leds.initialize()
    assert picture_of(seen().frames[-1]) == 1
