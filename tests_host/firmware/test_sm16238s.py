"""Shift-register panels on real firmware: each LED's lit time, added up by the virtual panel."""

import numpy as np
import pytest

from ledwave_host import VirtualSM16238S
from tests_host.firmware.panels import run
from tests_host.support import distinct_pictures, in_format, levels_of, noise, photograph


def watch(result, width, height, start="start", **options):
    """From when OE is driven to the last latch: CircuitPython then lets the pins float."""
    trace = result.trace.between(result.marks[start], result.marks.get(start + "_end", 1 << 62))
    driven = result.trace["OE"].rising
    begin = driven[np.searchsorted(driven, trace["CLK"].rising[0]) - 1]
    trace = result.trace.between(begin + 1, trace["LAT"].falling[-1] + 1)
    seen = VirtualSM16238S(width, height, **options).feed(trace)
    seen.check()
    assert not seen.latched.any()
    return seen


def test_a_photograph_is_lit_in_proportion_and_changes_between_scans(firmware):
    first = photograph(64, 64)
    script = """
print("@start")
with ledwave.SM16238S(pins, 64, 64, depth=10, clock_hz=25_000_000) as panel:
    load(panel, "first")
    gc.collect()
    load(panel, "second")
    time.sleep(0.01)
    print(panel.backend, panel.frame_hz, panel.lit_share)
"""
    result = run(firmware, script, {"first": first, "second": 255 - first})
    seen = watch(result, 64, 64)

    black, *pictures = distinct_pictures(seen.frames)
    assert not black.any()
    expected = levels_of([first, 255 - first], 1023)
    assert np.shape(pictures) == expected.shape
    assert np.abs(pictures - expected).max() <= 1
    assert np.abs(seen.lit_ns - 40 * pictures[1]).max() <= 14  # edges are rounded to 1 ns
    backend, frame_hz, lit_share = result.output.split()[-3:]
    assert backend == "pio"
    assert seen.scan_hz == pytest.approx(float(frame_hz), rel=0.02)
    assert seen.lit_share == pytest.approx(float(lit_share), rel=0.02)


@pytest.mark.short
def test_formats_init_and_bit_banging(firmware):
    cases = {name: in_format(name, 32, 8) for name in ("RGB565_SWAPPED", "RGB48")}
    script = f"""
for name in {list(cases)}:
    print("@" + name)
    time.sleep(0.002)
    with ledwave.SM16238S(pins, 32, 8, format=name, depth=12, init="dp3246") as panel:
        load(panel, name)
        panel.initialize()
        time.sleep(0.003)
    print("@" + name + "_end")
    time.sleep(0.002)
print("@start")
time.sleep(0.002)
with ledwave.SM16238S(pins, 16, 4, depth=3, backend="bitbang") as panel:
    load(panel, "noise")
    panel.refresh()
    panel.refresh()
"""
    files = {name: np.frombuffer(case[0], np.uint8) for name, case in cases.items()}
    result = run(firmware, script, files | {"noise": noise(16, 4)})

    for name, (_, light, gamma) in cases.items():
        levels = watch(result, 32, 8, name, chip="dp3246").levels
        assert np.abs(levels - levels_of(light, 4095, gamma=gamma, largest=1)).max() <= 1
    levels = watch(result, 16, 4, steady_clock=False).levels
    np.testing.assert_array_equal(levels, levels_of(noise(16, 4), 7))
