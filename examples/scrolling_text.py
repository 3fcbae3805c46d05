"""Scrolls a message over a 64x32 panel. It has its own letters, so it needs no library."""

import time

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

MESSAGE = "Hello from ledwave!  "
COLORS = (0xFF4020, 0xFFC000, 0x30FF40, 0x20C0FF, 0xC060FF)  # of a letter's five rows
SCALE = 3

# A base-32 digit is a column of five dots, with the lowest bit at the top.
CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .,:-!?"
SHAPES = (
    "u5u vla ehh vhe vlh v51 ehld v4v hvh 8gf v4r vgg v242v v24v ehhe v52 eh9m v5q il9 1v1 vgv "
    "fgf v848v r4r 3s3 plj vhv ivg pli hla 74v nl9 ult 1t3 vlv nlf 00 g g8 a 444 n 1l2"
).split()


def columns(character: str) -> "list[list[int]]":
    """The colours of each column of dots, and then of a gap. An unknown character is a "?"."""
    return [
        [color * (int(dots, 32) >> row & 1) for row, color in enumerate(COLORS)]
        for dots in SHAPES[CHARACTERS.find(character)] + "0"
    ]


with DP3365S(HUB75, 64, 32, brightness=0.5) as panel:
    top = (panel.height - 5 * SCALE) // 2
    while True:
        for character in MESSAGE.upper():
            for column in columns(character):
                for _ in range(SCALE):
                    panel.blit(panel.buffer, -1, 0)  # everything moves left
                    for y in range(5 * SCALE):
                        panel[-1, top + y] = column[y // SCALE]
                    panel.show()
                    time.sleep(0.01)
