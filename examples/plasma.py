"""Plasma on a 64x32 panel: waves of colour that bend and run through each other.

A loop over pixels would be slow on a board. So each wave is worked out once, as a long row, and
a whole row of bytes is added as one big integer. No sum passes 255, so none carries.
"""

import time
from math import pi, sin

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

WIDTH, HEIGHT = 64, 32
ROW_BYTES = 3 * WIDTH


def wave(period: int, cycles: "tuple[int, int, int]") -> memoryview:
    """Red, green and blue from 0 to 127, which each make `cycles` in `period` pixels."""
    row = bytearray()
    for x in range(period + WIDTH):
        for channel, count in enumerate(cycles):
            row.append(int(63.5 + 63.5 * sin(2 * pi * (count * x / period + channel / 3))))
    return memoryview(row)


def window(row: memoryview, x: float) -> int:
    """The part of a wave that starts at `x`."""
    start = 3 * int(x) % (len(row) - ROW_BYTES)
    return int.from_bytes(row[start : start + ROW_BYTES], "little")


with DP3365S(HUB75, WIDTH, HEIGHT, brightness=0.5) as panel:
    first, second = wave(150, (3, 4, 3)), wave(170, (4, 3, 5))
    step = 0
    while True:
        turn = 2 * pi * step / 2550
        for y in range(HEIGHT):
            row = window(first, step + y + 9 * sin(y / 8 + 17 * turn))
            row += window(second, -step - 2 * y + 8 * sin(y / 9 - 23 * turn))
            panel.blit(row.to_bytes(ROW_BYTES, "little"), 0, y)
        panel.show()
        step = (step + 1) % 2550  # both waves repeat by then, and a board's floats are short
        time.sleep(0.005)
