"""Sketches and a virtual panel's light in the terminal, with every LED to be seen and counted."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray
from PIL import Image
from rich.text import Text

from ledwave_host.media.terminal import Terminal
from ledwave_host.probe.patterns import LETTERS, NAMES

_UNLIT = 32  # a grey that shows where the panel is
_FAINTEST = 0.1  # of the brightest LED: what counts as lit where there are only letters


def draw_sketch(terminal: Terminal, rows: Sequence[str]) -> None:
    for row in rows:
        text = Text(" " * 7)
        for letter in row:
            name = NAMES[LETTERS.index(letter)]
            text.append(letter, "dim" if letter == "." else f"bright_{name} on black")
        terminal.print(text, soft_wrap=True)


def draw_light(terminal: Terminal, light: NDArray[np.float64]) -> None:
    """Draw scaled to the brightest LED. Shrinking would mix colours, so a wide panel is split."""
    height, width, _ = light.shape
    if not light.any():
        terminal.say(f"The {width}x{height} panel is dark.")
        return
    light = light / light.max()
    parts = np.array_split(np.arange(width), -(-width // max(terminal.width, 1)))
    for columns in parts:
        cut = f", columns {columns[0] + 1} to {columns[-1] + 1}" if len(parts) > 1 else ""
        terminal.say(f"The {width}x{height} panel{cut}:")
        part = light[:, columns]
        if terminal.no_color or terminal.color_system is None:
            _draw_letters(terminal, part)
        else:
            shades = np.maximum(255 * part ** (1 / 2.2), _UNLIT)
            terminal.draw_leds(Image.fromarray(shades.astype(np.uint8)))


def _draw_letters(terminal: Terminal, light: NDArray[np.float64]) -> None:
    colours = (light > _FAINTEST) @ (1, 2, 4)
    for row, same in groupby("".join(LETTERS[one] for one in row) for row in colours):
        count = len(list(same))
        dark = count > 2 and not row.strip(".")
        terminal.say(f"({count} dark rows)" if dark else "\n".join([row] * count))
