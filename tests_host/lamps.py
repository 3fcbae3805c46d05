"""What the DM412 tests share. Nothing here comes from lib/."""

import numpy as np

from ledwave_host import VirtualDM412


def words(count, seed=0):
    """Rows of 16-bit (r, g, b)."""
    return np.random.default_rng(seed).integers(0, 65536, (count, 3))


def rgb48(picture):
    return picture.astype("<u2").tobytes()


def on_the_wire(picture):
    """The farthest chip first, and each word's high byte first."""
    return picture[::-1].astype(">u2").tobytes()


def show(lamps, picture):
    lamps.buffer[:] = rgb48(picture)
    lamps.show()


def frames_of(trace, count, **straps):
    """Each frame that a chain latched, as rows of (r, g, b). No rule may have been broken."""
    seen = VirtualDM412(count, **straps).feed(trace)
    seen.check()
    return [frame.levels[0] for frame in seen.frames]


def assert_frames(trace, expected, **straps):
    """The chain latched black, exactly these pictures, and black."""
    black = np.zeros_like(expected[0])
    frames = frames_of(trace, len(black), **straps)
    np.testing.assert_array_equal(frames, [black, *expected, black])
