"""Drawing a panel's light with whatever the terminal offers. Rich finds out what that is."""

import math
import os
import re
import sys
from collections.abc import Iterator

import numpy as np
from PIL import Image
from rich.color import Color
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

_DOT = "●"
_UPPER_HALF = "▀"
_SHADES = " .:-=+*#%@"
_BLACK = Color.from_rgb(0, 0, 0)

_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")

_Lines = Iterator[list[Segment]]


def inert(text: str) -> str:
    """With control characters spelt out, so that text from a file cannot steer the terminal."""
    return _CONTROLS.sub(lambda found: ascii(found[0])[1:-1], text)


class Terminal(Console):
    """Standard output, or the `file=` given."""

    def say(self, text: str) -> None:
        """Print one line as it is: brackets in a file's name are not markup."""
        self.out(inert(text), highlight=False)

    def draw_leds(self, light: Image.Image) -> None:
        """Draw an RGB image of one pixel per LED, shrunk by a whole number if it is too wide."""
        columns = max(1, self.width)
        shrink = math.ceil(light.width / columns)
        light = light.reduce(shrink)
        if self.no_color or self.color_system is None:
            lines = _shades(light)
        elif not self._can_print(_UPPER_HALF):
            lines = _coloured_spaces(light)
        elif 2 * light.width <= columns and light.height < self.height and self._can_print(_DOT):
            lines = _dots(light)
        else:
            lines = _half_blocks(light)
        self.print(Segments(part for line in lines for part in (*line, Segment.line())), crop=False)
        if shrink > 1:
            self.say(f"(Drawn at 1/{shrink} size to fit {columns} columns.)")

    def on_broken_pipe(self) -> None:
        """Go on in silence after `| head`. Rich would exit with 1, which here means a fault."""
        self.quiet = True
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def _can_print(self, character: str) -> bool:
        return bool(character.encode(self.encoding, errors="ignore"))


def _colours(light: Image.Image) -> list[list[Color]]:
    return [[Color.from_rgb(*pixel) for pixel in row] for row in np.asarray(light).tolist()]


def _dots(light: Image.Image) -> _Lines:
    """A round LED in every two cells, which together are about square."""
    for row in _colours(light):
        yield [Segment(f"{_DOT} ", Style(color=colour, bgcolor=_BLACK)) for colour in row]


def _half_blocks(light: Image.Image) -> _Lines:
    """Two LEDs in every cell, one above the other."""
    rows = [*_colours(light), [_BLACK] * light.width]  # The spare row completes an odd height.
    for upper, lower in zip(rows[::2], rows[1::2], strict=False):
        pairs = zip(upper, lower, strict=True)
        yield [Segment(_UPPER_HALF, Style(color=top, bgcolor=bottom)) for top, bottom in pairs]


def _coloured_spaces(light: Image.Image) -> _Lines:
    for row in _colours(light.reduce((1, 2))):
        yield [Segment(" ", Style(bgcolor=colour)) for colour in row]


def _shades(light: Image.Image) -> _Lines:
    for row in np.asarray(light.convert("L").reduce((1, 2))).tolist():
        yield [Segment("".join(_SHADES[grey * len(_SHADES) // 256] for grey in row))]
