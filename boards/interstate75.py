"""Pimoroni Interstate 75 and 75 W, with an RP2040 or an RP2350."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9, 10), clock=11, latch=12, oe=13)
