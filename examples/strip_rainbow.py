"""A rainbow that runs along 60 FL1934 pixels. Ctrl-C stops it and darkens the strip."""

import time

from ledwave import FL1934
from ledwave.boards.pico import DATA


def rainbow(hue: int) -> "tuple[int, int, int]":
    """Red at 0, green at 256, blue at 512, and red again at 768."""
    third, rising = divmod(hue % 768, 256)
    falling = 255 - rising
    return ((falling, rising, 0), (0, falling, rising), (rising, 0, falling))[third]


with FL1934(DATA, 60, max_milliamps=450) as strip:
    offset = 0
    while True:
        for index in range(len(strip)):
            strip[index] = rainbow(offset + 768 * index // len(strip))
        strip.show()
        offset = (offset + 4) % 768
        time.sleep(0.02)
