"""Every driver gets the virtual hardware that its arguments describe."""

import gc
import sys
import tracemalloc

import numpy as np
import pytest

from ledwave_host.simulator import Simulator
from ledwave_host.simulator.session import Watcher

FOLDED = "layout=Layout(scan=2, fold='lower-first', block=8)"
OUTDOOR = "layout=Layout(multiplexing=19, mirror='x')"


def lit(light):
    return np.argwhere(light).tolist()


@pytest.mark.parametrize(
    "driver, shape, place",
    [
        ("DP3365S(PINS, 16, 4, depth=10, backend='pio')", (4, 16), (1, 3)),
        ("DP3365S(PINS, 16, 4, send_once=True, rows='token')", (4, 16), (1, 3)),
        ("DP3365S(PINS, 16, 4, mode=3, ddr=True)", (4, 16), (1, 3)),
        (f"DP3369S(PINS, 16, 8, color_order='GBR', {FOLDED})", (8, 16), (1, 3)),
        ("DP3369S(Hub75((0, 1, 2), (3, 4), 5, 6, 7), width=16, height=4)", (4, 16), (1, 3)),
        (f"SM16238S(PINS, 16, 8, init='fm6126a-3', backend='bitbang', {FOLDED})", (8, 16), (1, 3)),
        ("__import__('ledwave').from_profile('sm16238s-64x32-16s', PINS)", (32, 64), (0, 19)),
        ("FL1934(0, 30, pixel_order='GBR', backup=1)", (1, 30), (0, 19)),
        ("FL1934((0, 1, 2), n=8, width=4, zigzag=True)", (6, 4), (4, 3)),
        ("FL1934(0, 32, width=8, columns=True, zigzag=True, rotation=180)", (4, 8), (2, 3)),
        ("FL1934((0, 1), (8, 24), width=4, tiles=(2, 2), start='bottom-left')", (8, 4), (4, 3)),
        ("FL1934((0, 1), (12, 9), color_order=('RGB', 'BRG'))", (2, 12), (1, 7)),
        ("FL1934((0, 1), 2, width=5, mapping=[None] * 18 + [0, 3])", (4, 5), (3, 4)),
        ("DM412(0, 1, 24, width=4, columns=True, mirror='x')", (6, 4), (4, 3)),
        (f"SM16238S(PINS, 16, 16, rows='direct', {OUTDOOR})", (16, 16), (1, 3)),
        (f"DP3365S(PINS, 16, 16, rows='ab', {OUTDOOR})", (16, 16), (1, 3)),
        ("FL1934(0, 20, backend=__import__('machine').SPI(0))", (1, 20), (0, 19)),
        ("DM412(0, 1, 20, invert=True, color_order='BRG', backend='spi')", (1, 20), (0, 19)),
    ],
)
def test_a_red_pixel_is_red_and_in_its_place(run, driver, shape, place):
    seen = run(f"with {driver} as leds:\n leds[19] = 0xFF0000\n leds.show()")
    (frame,) = seen.frames
    assert frame.light.shape == (*shape, 3)
    assert lit(frame.light) == [[*place, 0]]
    assert frame.light.max() == 1
    assert not seen.light.any()  # after its `with`


def test_drivers_that_show_together_share_a_frame(run):
    seen = run(
        """
        strip, lamps, sinks = FL1934(0, 4), DM412(1, 2, 3), SM16238SChain(3, 4, 1, latch=5)
        for n in range(3):
            strip[n] = lamps[n] = 0x0000FF
            sinks[n] = True
            for leds in strip, lamps, sinks:
                leds.show()
            time.sleep(0.1)
        """,
        frames=2,
    )
    assert [[light.sum() for light in one.lights] for one in seen.frames] == [[1, 1, 3], [2, 2, 6]]
    assert seen.frames[-1].image().size == (16, 5)


def test_a_new_driver_takes_over_its_pins(run):
    source = """
        from machine import Pin
        old = FL1934(0, 4)
        FL1934(Pin(0), 2).show()
        try:
            old.show()
        except RuntimeError:
            FL1934(0, 3).show()
    """
    assert [str(display) for display in run(source).displays] == ["3x1 FL1934"]


def test_dimming_by_oe_is_seen_with_no_show(run):
    seen = run(
        """
        sinks = SM16238SChain(0, 1, 1, latch=2, oe=3, auto_write=True)
        sinks[0] = True
        for sinks.brightness in 1, 0.5, 0.25, 0:
            time.sleep(1)
        """
    )
    peaks = [frame.light.max() for frame in seen.frames]
    assert peaks == pytest.approx([1, 0.5, 0.25, 0], abs=1e-3)


def test_a_scanned_panel_dims_pauses_and_resumes(run):
    seen = run(
        """
        panel = SM16238S(PINS, 16, 4, depth=6, pulse_ns=1000, brightness=0.25)
        panel.fill(0xFFFFFF)
        for step in panel.show, panel.pause, panel.resume:
            step()
            panel.refresh()
        """
    )
    assert [frame.light.max() for frame in seen.frames] == pytest.approx([0.25, 0, 0.25], abs=0.01)


def test_the_open_led_test_reads_the_virtual_chain(run, capsys):
    run("print(DM412(0, 1, 2, latch=2, readback=3).open_leds())")
    assert capsys.readouterr().out == "[]\n"


def test_a_profile_is_the_real_panel_whatever_the_program_says(run):
    profile = {"version": 1, "chip": "dp3365s", "width": 16, "height": 4, "color_order": "BGR"}
    profile["layout"] = {"rotation": 180}
    seen = run("p = DP3365S(PINS, 16, 4)\np[0, 0] = 0xFF0000\np.show()", profile=profile)
    assert lit(seen.light) == [[3, 15, 2]]


def test_a_backend_that_a_board_refuses_is_refused(run):
    with pytest.raises(ValueError, match="backend='spi' cannot drive this chip"):
        run("DP3365S(PINS, 16, 4, backend='spi')")


def test_a_long_run_keeps_nothing(script):
    path = script("p = DP3365S(PINS, 16, 4, depth=8)\nwhile True:\n p[0] = p[0][2] + 1\n p.show()")
    held = []

    class Meter(Watcher):
        def frame(self, snapshot):
            if simulator.frame_count in (10, 60):
                # CPython's free lists and its cache of names fill slowly, and count as live.
                sys._clear_type_cache()
                gc.collect()
                held.append(tracemalloc.get_traced_memory()[0])

    with Simulator(keep=1, watchers=[Meter()]) as simulator:
        tracemalloc.start()
        simulator.run(path, 62)
        tracemalloc.stop()
    assert held[1] - held[0] < 50 * 16 * 4 * 3  # a quarter of the levels of 50 more frames


def test_a_picture_is_a_frame_even_if_its_driver_ends_at_once(run):
    seen = run("for pin in 0, 1:\n with FL1934(pin, 1) as s:\n  s.fill(0xFF)\n  s.show()")
    assert [[light.sum() for light in one.lights] for one in seen.frames] == [[1], [0, 1]]
