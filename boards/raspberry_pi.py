"""A Raspberry Pi wired straight to a panel (the "regular" mapping), in BCM numbers."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(11, 27, 7, 8, 9, 10), address=(22, 23, 24, 25, 15), clock=17, latch=4, oe=18)
