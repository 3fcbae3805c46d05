"""Timers, threads, clock changes, pauses and neighbouring drivers, on real firmware."""

import pytest

import emulator
from ledwave_host import VirtualFL1934, VirtualSM16238S
from tests_host.firmware.faults import DRIVERS, board_with, is_lit
from tests_host.rigs import picture_of

CALLERS = {
    # The strip's frame outlasts this period.
    "timer": "from machine import Timer\ntimer = Timer(period=5, callback=show_all)",
    "thread": "import _thread\n_thread.start_new_thread(keep_showing, ())",
}
SHOWING = """
import time
def show_all(_):
    for leds in strip, panel:
        try:
            leds.show()
        except RuntimeError as error:
            errors[leds] = str(error)
def keep_showing():
    while len(errors) < 2:
        show_all(None)
errors = {{}}
with {} as panel, {} as strip:
    draw(strip, 1)
    draw(panel, 1)
    {}
    for _ in range(3):
        show_all(None)
time.sleep_ms(15)
"""
SET_CLOCK = {
    "micropython": "import machine\nmachine.freq({})",
    "circuitpython": "import microcontroller\nmicrocontroller.cpu.frequency = {}",
}
LONG_STRIP = DRIVERS["strip"]._replace(
    build="ledwave.FL1934(19, 200)", virtual=lambda: VirtualFL1934(200)
)


@pytest.mark.only("micropython", "rp2040")
@pytest.mark.parametrize(
    ("caller", "name"), [("timer", "spwm"), ("timer", "shift-register"), ("thread", "spwm")]
)
def test_show_from_a_timer_or_a_thread_ends_dark(firmware, caller, name):
    start = CALLERS[caller].replace("\n", "\n    ")
    panel = DRIVERS[name]
    if name == "shift-register":  # whose closing zeros are bit-banged
        panel = panel._replace(virtual=lambda: VirtualSM16238S(16, 4, steady_clock=False))
    with board_with(firmware) as board:
        board.run(SHOWING.format(panel.build, LONG_STRIP.build, start))
        for rig in panel, LONG_STRIP:
            assert 1 in board.pictures(rig)
            seen = board.seen(rig)
            seen.check()
            assert not (is_lit(seen) if rig.is_scanned else seen.levels.any())
        errors = board.evaluate("list(errors.values())")
        assert len(errors) == 2 and all("shut down" in error for error in errors)
        board.assert_all_is_free()


def test_a_strip_is_retimed_after_a_change_of_clock(firmware):
    rig = DRIVERS["strip"]
    with board_with(firmware) as board:
        board.run(f"leds = {rig.build}")
        for picture, hz in enumerate((48_000_000, 200_000_000)):
            board.run(SET_CLOCK[firmware.python].format(hz))
            board.run(f"draw(leds, {picture})\nleds.show()", after_ms=1)
            assert board.pictures(rig)[-1] == picture
        board.run(SET_CLOCK[firmware.python].format(125_000_000) + "\nleds.deinit()", after_ms=1)
        assert board.pictures(rig) == [0, 1, None]
        board.seen(rig).check()


@pytest.mark.only("rp2040")
@pytest.mark.parametrize("name", ["spwm", "shift-register"])
def test_a_panel_pauses_and_is_retimed(firmware, name):
    rig = DRIVERS[name]
    with board_with(firmware) as board:
        board.run(f"leds = {rig.build}\ndraw(leds, 0)\nleds.show()", after_ms=3)
        board.run("leds.pause()")
        assert not is_lit(board.seen(rig))
        paused = board.run(SET_CLOCK[firmware.python].format(48_000_000), after_ms=2)
        assert not len(paused.trace[str(rig.gpios["OE"])].edges)
        lit = board.run("draw(leds, 1)\nleds.show()\nleds.resume()", after_ms=3)
        assert picture_of(board.seen(rig).frames[-1]) == 1
        clocks = lit.trace[str(rig.gpios["CLK"])].rising[-200:]
        assert min(clocks[1:] - clocks[:-1]) == pytest.approx(500, abs=1)  # 2 MHz


@pytest.mark.only("rp2040")
def test_a_strip_among_a_waveshare_panels_pins_gets_only_its_own_pulses(firmware):
    script = """
from ledwave import FL1934, SM16238S
from ledwave.boards import waveshare_matrix
with SM16238S(waveshare_matrix.HUB75, 64, 32, depth=4), FL1934(15, 30) as strip:
    strip.fill(0x102030)
    strip.show()
"""
    trace = emulator.run(firmware, script, pins={"DIN": 15}, precompiled=True).trace
    assert len(trace["DIN"].rising) == 2 * 720  # the picture, and black
    VirtualFL1934(30).feed(trace).check()


@pytest.mark.only("circuitpython-9")
def test_set_up_leaves_stack_for_its_callers_on_circuitpython_9(any_firmware):
    script = """
import ledwave, microcontroller
pins = ledwave.Hub75((0, 1, 2, 3, 4, 5), (6, 7, 8, 9, 10), 11, 12, 13)
profile = dict(version=1, chip="dp3365s", width=16, height=4, groups=2, clock_hz=1_562_500)
def main():
    with ledwave.FL1934(19, 3), ledwave.from_profile(profile, pins) as panel:
        print("built")
        microcontroller.cpu.frequency = 100_000_000
        panel.show()
        print(panel.clock_hz)
main()
"""
    assert emulator.run(any_firmware, script, timeout_s=900).output.split() == ["built", "1562500"]
