"""Waveshare Pico-RGB-Matrix-P3-64x32."""

from ledwave import Hub75

# E on GPIO 22 is not confirmed: the vendor's demos do not use it.
HUB75 = Hub75(rgb=(2, 3, 4, 5, 8, 9), address=(10, 16, 18, 20, 22), clock=11, latch=12, oe=13)
