"""Lists the open LEDs of eight DM412 lamps. Wire the last DAO to GPIO 5, shifted to 3.3 V."""

from ledwave import DM412

COLOURS = {"R": "red", "G": "green", "B": "blue"}

with DM412(2, 3, 8, latch=4, readback=5) as lamps:  # CKI, DAI, pixels, STI, DAO
    try:
        found = lamps.open_leds(at_once=3)  # one lamp at a time spares the supply
    except RuntimeError as fault:
        print("Cannot test:", fault)
    else:
        for pixel, colour in found:
            print(f"Pixel {pixel}: {COLOURS[colour]} is open")
        if not found:
            print(f"All {3 * len(lamps)} LEDs conduct")
