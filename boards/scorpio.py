"""Adafruit Feather RP2040 Scorpio. Any of its eight outputs can be data or a clock."""

DATA = 16
CLOCK = 17
STRIPS = (16, 17, 18, 19, 20, 21, 22, 23)
