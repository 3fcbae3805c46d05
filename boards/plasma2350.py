"""Pimoroni Plasma 2350 and 2350 W."""

DATA = 15
CLOCK = 14
