"""A seven-segment clock on a 64x32 panel of SM16238S or other plain shift-register chips.

It shows the board's own time. On MicroPython, `mpremote rtc --set` sets that.
"""

import time

from ledwave import SM16238S
from ledwave.boards.pico import HUB75

AMBER = bytes((255, 150, 20))
BLUE = bytes((30, 110, 255))

SEGMENTS = {  # x, y, width, height
    "a": (2, 0, 7, 2),
    "b": (9, 2, 2, 8),
    "c": (9, 12, 2, 8),
    "d": (2, 20, 7, 2),
    "e": (0, 12, 2, 8),
    "f": (0, 2, 2, 8),
    "g": (2, 10, 7, 2),
}
DIGITS = "abcdef bc abdeg abcdg bcfg acdfg acdefg abc abcdefg abcdfg".split()


def box(x: int, y: int, width: int, height: int, color: bytes) -> None:
    panel.blit(color * (width * height), x, y, width=width)


def draw(hour: int, minute: int, second: int) -> None:
    panel.fill(0)
    for left, digit in zip((3, 17, 36, 50), divmod(hour, 10) + divmod(minute, 10)):
        for segment in DIGITS[digit]:
            x, y, width, height = SEGMENTS[segment]
            box(left + x, 3 + y, width, height, AMBER)
    if second % 2 == 0:
        box(31, 8, 2, 2, AMBER)
        box(31, 18, 2, 2, AMBER)
    box(2, 28, second + 1, 2, BLUE)


with SM16238S(HUB75, 64, 32, depth=8, brightness=0.5) as panel:
    shown = None
    while True:
        now = time.localtime()[3:6]
        if now != shown:
            draw(*now)
            panel.show()
            shown = now
        time.sleep(0.05)
