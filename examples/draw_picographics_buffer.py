"""Stars in PicoGraphics' PEN_RGB888 format: a 32-bit word of 0xRRGGBB for each pixel.

This uses an `array`, so it runs on any firmware. On Pimoroni's, `buffer=` can be the
PicoGraphics object itself: see docs/drawing.md.
"""

import time
from array import array
from random import randrange

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

WIDTH, HEIGHT = 64, 32
COLORS = (0x3040A0, 0x80A0FF, 0xFFE0A0)  # from far and slow to near and fast

words = array("I", bytes(4 * WIDTH * HEIGHT))
with DP3365S(HUB75, WIDTH, HEIGHT, format="XRGB8888", buffer=words, brightness=0.5) as panel:
    stars = [(randrange(WIDTH), y, y % 3) for y in range(HEIGHT)]
    while True:
        for step in range(3 * WIDTH):
            panel.fill(0)
            for x, y, nearness in stars:
                for trail in range(nearness + 1):
                    column = (x + trail - step * (nearness + 1) // 3) % WIDTH
                    words[y * WIDTH + column] = COLORS[nearness - trail]
            panel.show()
            time.sleep(0.01)
