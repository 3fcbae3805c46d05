"""Sweeps a bar of 32 LEDs on two SM16238S chips, then fades it out."""

import time

from ledwave import SM16238SChain

FADE_STEPS = 25

with SM16238SChain(2, 3, 2, latch=4, oe=5, brightness=0.5) as bar:  # CLK, SDI, chips, LE, OE
    for height in range(len(bar) + 1):
        bar[:height] = True
        bar.show()
        time.sleep(0.03)
    for step in range(FADE_STEPS, -1, -1):
        bar.brightness = 0.5 * (step / FADE_STEPS) ** 2  # brightness is linear, and the eye is not
        time.sleep(0.04)
