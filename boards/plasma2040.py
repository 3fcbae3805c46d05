"""Pimoroni Plasma 2040."""

DATA = 15
CLOCK = 14
