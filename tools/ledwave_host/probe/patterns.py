"""The pictures that the probe shows. Each pixel is a colour: a bit each for red, green and blue.

Until the layout is known they are drawn as the chips take them, indexed [lane, line, position].
"""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw

Colours = NDArray[np.uint8]

RED, GREEN, YELLOW, BLUE, MAGENTA, CYAN, WHITE = range(1, 8)
NAMES = ("dark", "red", "green", "yellow", "blue", "magenta", "cyan", "white")
LETTERS = ".RGYBMCW"
PALETTE = (RED, GREEN, BLUE, WHITE, YELLOW, MAGENTA)  # the easiest to tell apart first
STEPS = 4  # of a staircase, and staircases to a chip

# Even if a wrong row driver puts every line on one row, its LEDs are then on for no longer than
# they are for white at 1/64 scan, the least that any panel is built for.
DIM = {"brightness": 1 / 64}

# The lines to use until the scan is known: counting to 8 starts any kind of row driver.
FIRST_LINES = 8
_LINES_REGISTER = 0x02


class Shot(NamedTuple):
    """A picture, and the profile of the driver that is to show it."""

    profile: dict[str, Any]
    picture: Colours

    @property
    def pixels(self) -> bytes:
        return as_image(self.picture).tobytes()


def as_image(picture: Colours) -> Image.Image:
    return Image.fromarray((255 * (picture[..., None] >> np.arange(3) & 1)).astype(np.uint8))


def plain_shot(settings: Mapping[str, Any], pattern: Colours) -> Shot:
    """With no layout, a pixel's row is its lane and line, its column its position."""
    lanes, lines, positions = pattern.shape
    profile = {key: value for key, value in settings.items() if key != "layout"}
    if "registers" in profile:
        given = profile["registers"].items()
        profile["registers"] = {at: value for at, value in given if at != _LINES_REGISTER}
    profile |= {"width": positions, "height": lanes * lines}
    return Shot(profile, pattern.reshape(-1, positions))


def dots(positions: int) -> Colours:
    """Dots on every line, since a wrong row driver may show only a few lines."""
    pattern = _dark(FIRST_LINES, positions)
    for line in range(FIRST_LINES):
        pattern[:, line, 2 * (FIRST_LINES - 1 - line) :: 16] = WHITE
    return pattern


def three_lines(positions: int) -> Colours:
    """The R, G and B pins on lines 0, 1 and 2. A wrong row driver mixes or drops them."""
    pattern = _dark(FIRST_LINES, positions)
    pattern[:, :3] = np.array([RED, GREEN, BLUE])[:, None]
    return pattern


def last_chips(lengths: Sequence[int]) -> Colours:
    """For each possible chain length, its own colour on the chip that would be the last."""
    pattern = _dark(FIRST_LINES, max(lengths))
    for length, colour in zip(lengths, PALETTE[: len(lengths)], strict=True):
        pattern[:, :2, -length:][..., :16] = colour
    return pattern


def lanes(lines: int, positions: int) -> Colours:
    pattern = _dark(lines, positions)
    pattern[0, 0], pattern[1, 0] = RED, GREEN
    return pattern


def trial_rows(lines: int, rows: Sequence[NDArray[np.int64]]) -> Colours:
    """A line and a colour for each guess at the positions that make up one row of a fold."""
    pattern = _dark(lines, 2 * len(rows[0]))
    for line, positions in enumerate(rows):
        pattern[:, line, positions] = PALETTE[line]
    return pattern


def block_ends(lines: int, positions: int, block: int) -> Colours:
    """Of each pair of blocks: red begins the first, and blue begins and white ends the second."""
    pattern, half = _dark(lines, positions), max(block // 2, 1)
    pair = np.zeros((2, block), np.uint8)
    pair[1, -half:], pair[1, :half], pair[0, :half] = WHITE, BLUE, RED
    pattern[:, 0] = np.resize(pair, positions)
    return pattern


def staircases(lines: int, positions: int, row: NDArray[np.int64]) -> Colours:
    """Each of the 16 outputs of a chip gets its own colour and height, along a row of lane 0."""
    pattern = _dark(lines, positions)
    for output, position in enumerate(row):
        pattern[0, : output % STEPS + 1, position] = PALETTE[output // STEPS % STEPS]
    return pattern


def card(width: int, height: int) -> Colours:
    """Thin lines that cross every row and column, so that one out of place breaks them."""
    image = Image.new("L", (width, height))
    draw, right, bottom = ImageDraw.Draw(image), width - 1, height - 1
    draw.line((0, 0, right, bottom), YELLOW)
    draw.line((0, bottom, right, 0), YELLOW)
    draw.rectangle((0, 0, right, bottom), outline=WHITE)
    side = max(min(width, height) // 8, 1)
    for place, colour in enumerate((RED, GREEN, BLUE)):
        left = (width - 3 * side) // 2 + place * side
        draw.rectangle((left, 1, left + side - 1, side), colour)
    return np.array(image)


def _dark(lines: int, positions: int) -> Colours:
    return np.zeros((2, lines, positions), np.uint8)
