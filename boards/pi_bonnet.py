"""Adafruit RGB Matrix Bonnet on a Raspberry Pi, in BCM numbers."""

from ledwave import Hub75

# The common PWM modification moves OE to 18.
HUB75 = Hub75(rgb=(5, 13, 6, 12, 16, 23), address=(22, 26, 27, 20, 24), clock=17, latch=21, oe=4)
