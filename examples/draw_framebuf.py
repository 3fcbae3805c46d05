"""MicroPython: `framebuf` draws text and a bouncing ball straight into a 64x32 panel's buffer."""

import time

import framebuf

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

BLUE, WHITE, ORANGE = 0x001F, 0xFFFF, 0xFC00  # RGB565


def bounce(step: int, span: int) -> int:
    """From 0 to `span` and back."""
    return span - abs(step % (2 * span) - span)


with DP3365S(HUB75, 64, 32, format="RGB565", brightness=0.5) as panel:
    canvas = framebuf.FrameBuffer(panel.buffer, panel.width, panel.height, framebuf.RGB565)
    step = 0
    while True:
        canvas.fill(0)
        canvas.rect(0, 0, 64, 32, BLUE)
        canvas.text("ledwave", 4, 3, WHITE)
        canvas.hline(1, 12, 62, BLUE)
        canvas.ellipse(4 + bounce(step, 55), 16 + bounce(step, 11), 3, 3, ORANGE, True)
        panel.show()
        step += 1
        time.sleep(0.02)
