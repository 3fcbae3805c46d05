"""Shows a picture file on a 64x32 panel. Copy sunset.ppm to the board with this program.

A binary PPM is a short header and then RGB888, so it needs no decoder. To make one with Pillow:
    Image.open("photo.jpg").convert("RGB").resize((64, 32)).save("sunset.ppm")
"""

import time

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

PICTURE = "sunset.ppm"


def load(name: str, panel: DP3365S) -> None:
    """Centres the picture, a row at a time, so it may be larger than the heap."""
    with open(name, "rb") as file:
        header = []
        while len(header) < 4 and (line := file.readline(200)):
            header += line.split(b"#")[0].split()
        if header[:1] != [b"P6"] or header[3:] != [b"255"]:
            raise ValueError(f"{name} is not a binary PPM of 8 bits a channel; save it as one")
        width, height = int(header[1]), int(header[2])
        left, top = (panel.width - width) // 2, (panel.height - height) // 2
        row = bytearray(3 * width)
        for y in range(height):
            if file.readinto(row) != len(row):
                raise ValueError(f"{name} ends in row {y} of {height}; copy it again")
            panel.blit(row, left, top + y, width=width)


with DP3365S(HUB75, 64, 32, brightness=0.5) as panel:
    load(PICTURE, panel)
    panel.show()
    while True:  # the panel needs no CPU, but leaving `with` would darken it
        time.sleep(1)
