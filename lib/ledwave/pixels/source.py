"""Which pixel each output of a panel shows: all that a packer needs to know."""

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.formats import Format

    Path = tuple[int, int, int]
    Run = tuple[int, int, int, int, Path, Path]

DARK = (-1, 0, 0)


class Source:
    """A picture seen as lines of positions, on up to six data signals.

    `signals` gives each signal's (half, colour channel). `runs` covers the picture with blocks
    (line, lines, position, count, upper, lower), each within one chip's 16 positions. `upper` and
    `lower` are the two halves' paths through the pixels: (first pixel, step to the next position,
    step to the next line), or DARK. Positions that no run covers stay dark too.
    """

    def __init__(
        self,
        pixels: "Any",
        format: "Format",
        signals: "Sequence[tuple[int, int]]",
        lines: int,
        positions: int,
        runs: "Sequence[Run]",
    ) -> None:
        self.pixels = pixels
        self.format = format
        self.signals = signals
        self.lines = lines
        self.positions = positions
        self.runs = runs


def two_halves(width: int, height: int) -> "list[Run]":
    lines = height // 2
    return [
        (0, lines, x, 16, (x, 1, width), (lines * width + x, 1, width)) for x in range(0, width, 16)
    ]
