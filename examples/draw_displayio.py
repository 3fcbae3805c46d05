"""CircuitPython: a `displayio.Bitmap` is a 64x32 panel's buffer, and `bitmaptools` draws bars."""

import time
from math import sin

import bitmaptools
import displayio

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

GREEN, YELLOW, RED, BLUE = 0x07E0, 0xFFE0, 0xF800, 0x001F  # RGB565
BANDS = ((RED, 29), (YELLOW, 23), (GREEN, 15))  # each with the height at which it ends

bitmap = displayio.Bitmap(64, 32, 65536)  # 16 bits, so its values can be colours
with DP3365S(HUB75, 64, 32, format="RGB565", buffer=bitmap, brightness=0.5) as panel:
    while True:
        for step in range(126):
            bitmap.fill(0)
            bitmaptools.draw_line(bitmap, 0, 31, 63, 31, BLUE)
            for bar in range(8):
                level = round(15 + 14 * sin(step / 10 + bar * 0.8))  # put your own reading here
                for color, height in BANDS:
                    top = 30 - min(level, height)
                    bitmaptools.fill_region(bitmap, 8 * bar + 1, top, 8 * bar + 7, 30, color)
            panel.show()
            time.sleep(0.02)
