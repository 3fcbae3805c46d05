"""Scrolls a message over a 64x32 panel. It has its own letters, so it needs no library."""

import time

from ledwave import DP3365S
from ledwave.boards.pico import HUB75

MESSAGE = "Hello from ledwave!  "
COLORS = (0xFF4020, 0xFFC000, 0x30FF40, 0x20C0FF, 0xC060FF)  # of a letter's five rows
SCALE = 3

# A letter is five rows of three dots, and each row is an octal digit: 7 is ###, 5 is #.#.
CHARACTERS = "ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789 .,:-!?"
SHAPES = (
    "25755 65656 34443 65556 74647 74644 34553 55755 72227 11152 55655 44447 57755 65555 25552 "
    "65644 25573 65655 34216 72222 55557 55552 55775 55255 55222 71247 75557 26227 61247 61216 "
    "55711 74616 34757 71222 75757 75716 00000 00002 00024 02020 00700 22202 61202"
).split()


def columns(character: str) -> "list[list[int]]":
    """The colours of each column of dots, and then of a gap. An unknown character is a "?"."""
    shape = SHAPES[CHARACTERS.find(character)]
    return [
        [color if int(row) & dot else 0 for row, color in zip(shape, COLORS)]
        for dot in (4, 2, 1, 0)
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
