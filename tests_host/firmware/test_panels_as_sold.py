"""Row drivers, layouts, scattered pins and the PWM modes, on real firmware."""

import numpy as np
import pytest

import ledwave_host
from tests_host.firmware.panels import run
from tests_host.support import HUB75_NAMES, USUAL_GPIOS, distinct_pictures, levels_of, noise

FEATHERWING = dict(
    zip(
        [name for name in HUB75_NAMES if name != "E"],
        (8, 7, 9, 11, 10, 12, 25, 24, 29, 28, 13, 1, 0),
        strict=True,
    )
)
WALL = {"scan": 2, "fold": "upper-first-mirrored", "block": 4, "tiles": (2, 2), "serpentine": True}


def check(firmware, cases, gpios=USUAL_GPIOS):
    """A case is (chip, width, height, layout, settings). Each shows one picture, at gamma 1."""
    script, files = "", {}
    for n, (chip, width, height, layout, settings) in enumerate(cases):
        files[str(n)] = noise(width, height, n)
        script += f"""
gc.collect()
print("@{n}")
time.sleep(0.002)
with ledwave.{chip}(pins, {width}, {height}, gamma=1, layout=ledwave.Layout(**{layout}),
        **{settings}) as panel:
    load(panel, "{n}")
    time.sleep(4 / panel.frame_hz)
print("@{n}_end")
time.sleep(0.002)
del panel
"""
    result = run(firmware, script, files, gpios)
    for n, (chip, width, height, layout, settings) in enumerate(cases):
        trace = result.trace.between(result.marks[str(n)], result.marks[f"{n}_end"])
        if chip == "SM16238S":
            driven = result.trace["OE"].rising
            begin = driven[np.searchsorted(driven, trace["CLK"].rising[0]) - 1]
            trace = result.trace.between(begin + 1, trace["LAT"].falling[-1] + 1)
        wiring = {"rows": settings.get("rows", "binary")}
        virtual = getattr(ledwave_host, "Virtual" + chip)
        seen = virtual(width, height, wiring=ledwave_host.Wiring(**layout), **wiring).feed(trace)
        seen.check()
        (picture,) = [levels for levels in distinct_pictures(seen.frames) if levels.any()]
        expected = levels_of(files[str(n)], 2 ** settings["depth"] - 1, gamma=1)
        np.testing.assert_array_equal(picture, expected, f"case {n}")


@pytest.mark.parametrize("chip, depth", [("DP3369S", 9), ("SM16238S", 5)])
def test_row_drivers_and_walls(firmware, chip, depth):
    cases = [
        (chip, 32, 64, {"scan": 64}, {"depth": depth, "rows": "token"}),
        (chip, 16, 32, WALL | {"rotation": 90}, {"depth": depth, "rows": "sm5266"}),
    ]
    check(firmware, cases)


def test_the_featherwings_pins(firmware):
    cases = [(chip, 16, 32, {}, {"depth": 9}) for chip in ("DP3365S", "SM16238S")]
    check(firmware, cases, FEATHERWING)


def test_each_pwm_mode(firmware):
    settings = [{"mode": 2}, {"mode": 3, "repeats": 3}, {"mode": 4}, {"send_once": True}]
    settings += [{"mode": 1, "ddr": True}]
    check(firmware, [("DP3365S", 32, 8, {}, {"depth": 10} | one) for one in settings])


@pytest.mark.only("micropython", "rp2040")
def test_a_256x128_wall_fits_a_pico(firmware):
    settings = {"depth": 12, "send_once": True}
    check(firmware, [("DP3365S", 256, 128, {"tiles": (2, 2), "serpentine": True}, settings)])
