"""Ten-bit ramps of red, green, blue and white on a 64x32 panel of SM16238S chips."""

import time

from ledwave import SM16238S, Hub75

pins = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9), clock=11, latch=12, oe=13)
with SM16238S(pins, 64, 32, brightness=0.5) as panel:
    for y in range(panel.height):
        color = (0x010000, 0x000100, 0x000001, 0x010101)[y // 8]
        for x in range(panel.width):
            panel[x, y] = color * (x * 255 // 63)
    panel.show()
    time.sleep(10)
