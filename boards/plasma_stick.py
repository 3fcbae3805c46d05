"""Pimoroni Plasma Stick 2040 W. It has no clock terminal."""

DATA = 15
