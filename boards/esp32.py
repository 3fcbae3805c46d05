"""An ESP32 with the usual panel wiring, which has no fixed pin for E."""

from ledwave import Hub75

HUB75 = Hub75(rgb=(25, 26, 27, 14, 12, 13), address=(23, 19, 5, 17), clock=16, latch=4, oe=15)
