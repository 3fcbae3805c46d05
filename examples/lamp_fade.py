"""Fades eight DM412 lamps up and down in 16 bits, which stays smooth close to black."""

import time

from ledwave import DM412

STEPS = 250
WARM_WHITE = (1.0, 0.55, 0.2)

with DM412(2, 3, 8, latch=4, format="RGB48") as lamps:  # CKI, DAI, pixels, STI
    for step in range(-STEPS, STEPS + 1):
        level = 65535 * (1 - abs(step) / STEPS) ** 3  # RGB48 is linear, and the eye is not
        lamps.fill([round(level * share) for share in WARM_WHITE])
        lamps.show()
        time.sleep(0.01)
