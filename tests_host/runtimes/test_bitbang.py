"""The bit-bang backend on real MicroPython and on real Blinka."""

import numpy as np
import pytest

from ledwave_host import VirtualDP3365S
from tests_host.mock_rig import MockRig
from tests_host.runtimes.interpreters import blinka, cpython, micropython
from tests_host.support import USUAL_GPIOS, distinct_pictures, hub75_arguments, levels_of, noise

SCATTERED = dict(zip(USUAL_GPIOS, (9, 2, 27, 4, 0, 17, 22, 5, 6, 13, 1, 20, 3, 11), strict=True))
both = pytest.mark.parametrize("run", [micropython, blinka])

SHOW = """
    from ledwave import DP3365S, Hub75

    with DP3365S(Hub75(**pins), 32, 6, depth=9) as panel:
        report(panel.backend)
        for picture in pictures:
            panel.blit(picture)
            panel.show()
"""


@both
def test_pictures_come_out_of_the_pins_and_end_dark(run):
    pictures = [noise(32, 6, seed) for seed in range(2)]
    done = run(SHOW, pins=hub75_arguments(SCATTERED), pictures=[p.tobytes() for p in pictures])
    trace = done.trace(SCATTERED)
    seen = VirtualDP3365S(32, 6, steady_clock=False).feed(trace)
    seen.check()
    assert done.reports == ["bitbang"]
    assert np.array_equal(distinct_pictures(seen.frames), levels_of(pictures, 511))
    assert not seen.lit and not any(signal.final for signal in trace.values())

    rig = MockRig(32, 6, depth=9)
    for picture in pictures:
        rig.show(picture)
    rig.panel.deinit()
    sent = [command[1:] for command in seen.commands]
    assert sent == [command[1:] for command in rig.look().commands][: len(sent)]


@both
@pytest.mark.parametrize(
    "wiring, backend, words",
    [
        ({"oe": 30}, None, "OE=30 is not a pin here; pass"),
        ({"oe": 0}, None, "R1 and OE are both 0"),
        ({}, "pio", "backend='pio' needs an RP2 board; pass"),
    ],
)
def test_what_cannot_work_touches_no_pin(run, wiring, backend, words):
    script = """
        from ledwave import DP3369S, Hub75

        try:
            DP3369S(Hub75(**pins), 16, 2, backend=backend)
        except ValueError as error:
            report(str(error))
    """
    done = run(script, pins=hub75_arguments() | wiring, backend=backend)
    assert words in done.reports[0]
    assert not done.writes


def test_blinka_takes_pin_objects_and_gets_them_back():
    script = """
        from microcontroller import pin
        from ledwave import DP3365S, Hub75

        rgb = (pin.D0, pin.D1, pin.D2, pin.D3, pin.D4, pin.D5)
        with DP3365S(Hub75(rgb, (), pin.D6, pin.D7, pin.D8), 16, 2):
            report(sorted(blinka_pins.outputs))
        report(sorted(blinka_pins.outputs))
    """
    assert blinka(script).reports == [list(range(9)), []]


def test_a_computer_without_pins_suggests_the_mock():
    script = """
        import sys
        sys.modules["machine"] = sys.modules["microcontroller"] = None
        from ledwave import DP3365S, Hub75

        try:
            DP3365S(Hub75(**pins), 16, 2)
        except ValueError as error:
            report(str(error))
    """
    assert "pass backend=MockBackend()" in cpython(script, pins=hub75_arguments()).reports[0]
