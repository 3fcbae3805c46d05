"""Adafruit RGB Matrix FeatherWing on a Feather RP2040. It has no E line."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(8, 7, 9, 11, 10, 12), address=(25, 24, 29, 28), clock=13, latch=1, oe=0)
