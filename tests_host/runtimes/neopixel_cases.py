"""Programs for each firmware's `neopixel`. They lack only the import, and the name `pin`."""

THEIRS = "import neopixel\n"
OURS = "import ledwave.neopixel as neopixel\n"

MICROPYTHON = """
strip = neopixel.NeoPixel(pin, 5, 3)
strip.fill((1, 2, 3))
strip[0] = (255, 0, 128)
strip[strip.n - 1] = strip[0]
strip.write()
strip[2] = [9, 8, 7]
strip.write()
print(len(strip), strip.bpp, [strip[index] for index in range(5)])
"""

CIRCUITPYTHON = """
with neopixel.NeoPixel(pin, 5, brightness=0.5, pixel_order=neopixel.GRB) as strip:
    strip.fill((80, 2, 4))
    strip[-1] = 0x204060
    strip[1:3] = [(2, 4, 6), 0x0A0C0E]
    strip.brightness += 0.7
    strip.auto_write = False
    strip[0] = (255, 1, 0)
    strip[3] = strip[0]
    strip.show()
    print(strip.n, strip.bpp, strip.byteorder, strip.brightness == 1, strip)
"""
