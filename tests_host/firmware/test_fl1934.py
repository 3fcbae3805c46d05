"""FL1934 strips on real firmware: what comes out of the pins, decoded by the virtual strip."""

import numpy as np

import emulator
from tests_host.runtimes import nrz_cases
from tests_host.strips import assert_frames, pixels

HEADER = """
import gc, sys, time
from ledwave import FL1934
def load(name):
    with open("/lib/" + name, "rb") as file:
        return file.read()
def play(strip, pictures):
    strip.show()
    for picture in pictures:
        strip.buffer[:] = picture
        strip.show()
    strip.deinit()
"""


def run(firmware, script, pins, pictures):
    files = {name: picture.tobytes() for name, picture in pictures.items()}
    return emulator.run(firmware, HEADER + script, pins=pins, files=files, timeout_s=900)


def slowest_rate(signal, count, frames):
    """Frames a second, from the longest time between the starts of two of `frames`."""
    return 1e9 / np.diff(signal.rising[:: 24 * count][frames]).max()


def test_1000_pixels_reach_32_frames_a_second_and_8_strips_of_500_reach_55(firmware):
    one, other = pixels(4000), pixels(4000, 1)
    script = """
a, b = memoryview(load("one")), memoryview(load("other"))
play(FL1934(2, 1000), (a[:3000], b[:3000], a[:3000]))
gc.collect()
play(FL1934(range(8, 16), 500), (a, b, a))
"""
    pins = {"DIN": 2} | {f"DIN{strip}": 8 + strip for strip in range(8)}
    trace = run(firmware, script, pins, {"one": one, "other": other}).trace

    pictures = np.array([0 * one, one, other, one])
    assert_frames(trace, pictures[:, :1000])
    assert slowest_rate(trace["DIN"], 1000, slice(1, 4)) >= 32
    for strip in range(8):
        assert_frames(trace, pictures[:, 500 * strip : 500 * (strip + 1)], f"DIN{strip}")
    if firmware.python == "micropython":
        assert slowest_rate(trace["DIN0"], 500, slice(1, 4)) >= 55


def test_backup_grid_bit_banging_kernels_and_heap(firmware):
    picture = pixels(15)
    script = """
strip = FL1934(2, 15, backup=20, width=5, zigzag=True)
others = [FL1934((5, 4), 15)]
if sys.implementation.name == "micropython":
    import micropython
    others.append(FL1934(6, 15, backend="bitbang"))
    for one in others + [strip]:
        one.show()
        micropython.heap_lock()
        one.show()
        one.write()
        micropython.heap_unlock()
    play(others[1], [load("picture")])
play(strip, [load("picture")])
"""
    script += nrz_cases.SCRIPT + "for result in results: print(result)"
    result = run(firmware, script, {"DIN": 2, "BACKUP": 20, "BANGED": 6}, {"picture": picture})

    on_micropython = firmware.python == "micropython"
    pictures = [0 * picture] * (4 if on_micropython else 1) + [picture]
    assert_frames(result.trace, pictures, width=5, zigzag=True)
    backup, main = (
        np.diff(result.trace[name].pulses(), axis=0) > 500 for name in ("BACKUP", "DIN")
    )
    assert np.array_equal(backup.reshape(-1, 16, 24)[:, 1:].ravel(), main.ravel())
    if on_micropython:
        assert_frames(result.trace, pictures, "BANGED")
    kernels = "ledwave.ports." + ("viper" if on_micropython else "bulk") + "_nrz"
    assert result.output.split() == [kernels, *nrz_cases.expected()]
