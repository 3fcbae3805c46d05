"""The CPU's clock changes under a driver, as by machine.freq()."""

from importlib import import_module

import pytest

from tests_host.faults.rig import BoardRig
from tests_host.rigs import RIGS, picture_of

WATCHED = [name for name, rig in RIGS.items() if not rig.needs_refresh]


def since_change(live):
    """The double turns cycles into time at the latest clock, so only the later part is true."""
    live.since_ns = live.board.now_ns + 1
    live.board.run(0.3)


def last_frame(live):
    live.board.run(1.5)
    return live.rig.virtual().feed(live.trace()).frames[-1]


@pytest.mark.parametrize("mhz", [48, 200])
@pytest.mark.parametrize("name", WATCHED)
def test_the_next_show_gives_the_waveform_of_a_driver_built_at_that_clock(board, name, mhz):
    live = BoardRig(board, RIGS[name]).build()
    live.show(0)
    live.settle()
    board.chip.sys_hz = mhz * 1_000_000
    since_change(live)
    live.show(1)
    assert picture_of(last_frame(live)) == 1
    obtained = getattr(live.leds, "clock_hz", None)
    live.leds.deinit()
    with live.build().leds as new:
        assert obtained == getattr(new, "clock_hz", None)


def test_a_strip_is_in_time_from_its_first_pulse_and_deinit_sends_no_white(board):
    live = BoardRig(board, RIGS["strip"]).build()
    live.show(0)
    live.settle()
    board.chip.sys_hz = 48_000_000
    since_change(live)
    live.leds.deinit()
    board.run(1.2)
    seen = live.rig.virtual().feed(live.trace())
    seen.check()
    assert [picture_of(frame) for frame in seen.frames] == [None]
    assert board.claimed == {}


def test_a_clock_too_slow_for_the_chip_is_refused_until_it_is_raised_again(board):
    live = BoardRig(board, RIGS["strip"]).build()
    board.chip.sys_hz = 4_000_000
    with pytest.raises(ValueError, match="4000000 Hz CPU cannot time the pulses; use 12 MHz"):
        live.show(0)
    assert not len(live.trace()["DIN"].edges)
    board.chip.sys_hz = 125_000_000
    live.show(1)
    assert picture_of(last_frame(live)) == 1


def test_a_panel_keeps_its_pause_and_its_changed_registers(board):
    live = BoardRig(board, RIGS["spwm"]).build()
    live.leds.gain = 0.5
    live.leds.pause()
    board.chip.sys_hz = 100_000_000
    live.show(1)
    since = board.now_ns
    live.settle()
    assert not (live.trace()["OE"].edges > since).any()
    live.leds.resume()
    live.board.run(1.5)
    seen = live.rig.virtual().feed(live.trace())
    assert picture_of(seen.frames[-1]) == 1
    assert seen.registers[0x08] == 0x3F  # 64 steps of 1/128


def test_a_strip_that_cannot_be_retimed_keeps_no_other_driver_lit(board, capsys):
    for name in "strip", "lamps":
        BoardRig(board, RIGS[name]).build()
    board.chip.sys_hz = 4_000_000
    import_module("ledwave.backend").close_all()
    assert board.claimed == {}
    assert "cannot time the pulses" in capsys.readouterr().out
