"""Adafruit RGB Matrix FeatherWing on a Feather RP2350. It has no E line."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(6, 5, 9, 11, 10, 4), address=(25, 24, 29, 28), clock=7, latch=1, oe=0)
