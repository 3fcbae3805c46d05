"""CircuitPython: `adafruit_framebuf` draws a dial straight into a 64x32 panel's buffer.

Install it with `circup install adafruit_framebuf`.
"""

import time
from math import cos, sin

import adafruit_framebuf

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

HUB = (32, 30)


def point(share: float, radius: int) -> "tuple[int, int]":
    """On the dial, whose scale runs from 0 to 1."""
    angle = 2.6 * (share - 0.5)
    return HUB[0] + round(radius * sin(angle)), HUB[1] - round(radius * cos(angle))


with DP3365S(HUB75, 64, 32, brightness=0.5) as panel:
    canvas = adafruit_framebuf.FrameBuffer(panel.buffer, 64, 32, adafruit_framebuf.RGB888)
    canvas.circle(*HUB, 30, 0x2060FF)
    for tick in range(11):
        color = 0xFF2000 if tick > 7 else 0x00FF40
        canvas.line(*point(tick / 10, 23), *point(tick / 10, 26), color)
    while True:
        for step in range(126):
            tip = point(0.5 - 0.5 * cos(step / 20), 20)  # put your own reading here
            canvas.line(*HUB, *tip, 0xFFFFFF)
            panel.show()
            canvas.line(*HUB, *tip, 0)  # this library is Python, so erase only what moves
            time.sleep(0.02)
