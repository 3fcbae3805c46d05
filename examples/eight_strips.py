"""Comets on eight strips of 60 FL1934 pixels, on GPIO 0 to 7. All go out at once, by PIO."""

import time

from ledwave import FL1934

LENGTH, TAIL = 60, 24
COLORS = (0xFF0000, 0xFF6000, 0xFFD000, 0x00FF00, 0x00FFC0, 0x0060FF, 0x8000FF, 0xFF0080)


def comet(color: int) -> bytes:
    """One strip's pixels twice over, so that any slice of them is the comet moved along."""
    pixels = bytearray(3 * LENGTH)
    for x in range(TAIL):
        for channel, value in enumerate(color.to_bytes(3, "big")):
            pixels[3 * x + channel] = value * (x + 1) // TAIL
    return bytes(pixels) * 2


with FL1934(range(8), LENGTH, gamma=2.2, max_milliamps=2000) as strips:
    comets = [comet(color) for color in COLORS]
    pixels, size = memoryview(strips.buffer), 3 * LENGTH
    step = 0
    while True:
        for strip, source in enumerate(comets):
            moved = step * (strip + 4) // 8  # each strip is faster than the one before
            start = 3 * (-moved % LENGTH)
            pixels[strip * size : (strip + 1) * size] = source[start : start + size]
        strips.show()
        step = (step + 1) % (8 * LENGTH)
        time.sleep(0.02)
