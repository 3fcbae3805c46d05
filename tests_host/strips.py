"""What the FL1934 tests share. Nothing here comes from lib/."""

import numpy as np

from ledwave_host import VirtualFL1934
from tests_host.support import noise


def pixels(count, seed=0):
    return noise(count, 1, seed)[0]


def show(strip, picture):
    strip.buffer[:] = picture.tobytes()
    strip.show()


def assert_in_windows(signal):
    """The datasheet's timing table, with no tolerance."""
    starts, ends = signal.pulses()
    high, low = ends - starts, starts[1:] - ends[:-1]
    assert len(high) and signal.final == 0
    assert (((310 <= high) & (high <= 410)) | ((650 <= high) & (high <= 1000))).all(), set(high)
    periods = np.diff(starts)[low <= 200_000]
    assert 1250 <= periods.min() and periods.max() <= 2500


def frames_of(trace, count, signal="DIN", **wiring):
    """Each frame that a strip latched, as rows of (r, g, b). No rule may have been broken."""
    assert_in_windows(trace[signal])
    seen = VirtualFL1934(count, signal=signal, **wiring).feed(trace)
    seen.check()
    return [frame.levels.reshape(-1, 3) for frame in seen.frames]


def assert_frames(trace, expected, signal="DIN", **wiring):
    """The strip latched exactly these pictures, and then black."""
    frames = frames_of(trace, len(expected[0]), signal, **wiring)
    np.testing.assert_array_equal(frames, [*expected, np.zeros_like(expected[0])])
