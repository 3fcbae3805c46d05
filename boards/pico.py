"""A bare Raspberry Pi Pico or Pico 2, with or without W. A panel has the usual wiring."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9, 10), clock=11, latch=12, oe=13)
DATA = 15
CLOCK = 14
# Seven, as PIO needs consecutive GPIOs and 23 is not on the header.
STRIPS = (16, 17, 18, 19, 20, 21, 22)
