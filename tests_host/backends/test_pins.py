"""Drivers keep to their own pins, and set their pads alike on both firmwares."""

from importlib import import_module

import pytest

from ledwave_host import VirtualFL1934
from tests_host.doubles import Board
from tests_host.faults.rig import BoardRig
from tests_host.rigs import RIGS

WAVESHARE = (2, 3, 4, 5, 8, 9), (10, 16, 18, 20, 22), 11, 12, 13  # GPIO 15 lies among A to D


def panel():
    ledwave = import_module("ledwave")
    return ledwave.SM16238S(ledwave.Hub75(*WAVESHARE), 16, 32, depth=2)


def strip(pin=15, **settings):
    return import_module("ledwave").FL1934(pin, 3, **settings)


@pytest.mark.parametrize("order", [(panel, strip), (strip, panel)], ids=["panel", "strip"])
def test_a_strip_in_the_gap_of_a_panels_pins_gets_only_its_own_pulses(board, order):
    built = {make: make() for make in order}
    built[strip].fill((1, 2, 3))
    built[strip].show()
    board.run(0.6)
    trace = board.trace({"DIN": 15})
    assert len(trace["DIN"].rising) == 3 * 24
    seen = VirtualFL1934(3).feed(trace)
    seen.check()
    assert seen.levels.tolist() == [[[1, 2, 3]] * 3]


def test_with_no_other_block_free_the_error_names_the_pin(board):
    ledwave = import_module("ledwave")
    other = ledwave.Hub75((0,), (), 1, 26, 27)
    with ledwave.DP3365S(other, 16, 1, groups=2), panel():
        before = board.claimed
        with pytest.raises(ValueError, match=r"GPIO \[15\] would be written by two users"):
            strip(backend="pio")
        assert board.claimed == before
        strip(28).deinit()


# 2.19.6.3: DRIVE is bits 5 and 4, and SLEWFAST bit 0.
PADS = {"": 0x20, "drive_milliamps=2": 0, "drive_milliamps=4": 0x10}
PADS["drive_milliamps=12, slew='fast'"] = 0x31


@pytest.mark.parametrize("keywords", PADS)
@pytest.mark.parametrize("name", RIGS)
def test_every_output_has_the_pad_that_was_asked_for(board, name, keywords):
    rig = RIGS[name].plus(keywords) if keywords else RIGS[name]
    BoardRig(board, rig).build()
    assert {board.chip.gpio.pads[gpio] & 0x31 for gpio in rig.gpios.values()} == {PADS[keywords]}


@pytest.mark.parametrize(
    ("settings", "fix"), [({"drive_milliamps": 6}, "2, 4, 8, 12"), ({"slew": 1}, "'slow', 'fast'")]
)
def test_a_pad_that_the_chip_lacks_is_refused(board, settings, fix):
    with pytest.raises(ValueError, match=fix):
        strip(**settings)
    assert not board.touched_pins


def test_only_an_rp2_takes_the_keywords():
    with Board("micropython") as board:
        del board.modules["rp2"].DMA
        with pytest.raises(ValueError, match="need an RP2 board; leave them out"):
            import_module("ledwave").DM412(2, 3, 1, slew="fast")
