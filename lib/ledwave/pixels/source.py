"""Which pixel each output of a panel shows: all that a packer needs to know."""

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.formats import Format

    Path = tuple[int, int, int]
    Run = tuple[int, int, int, int, int, Path, Path]

DARK = (-1, 0, 0)


class Source:
    """A picture seen as lines of slots, in the order of the wire, on up to six data signals.

    `signals` gives each signal's (lane, colour channel). `runs` covers the picture with blocks
    (line, lines, slot, count, slot step, lane 0, lane 1). A lane is a path through the pixels:
    (first pixel, step along the run, step to the next line), or DARK. Slots in no run are dark.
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


def two_halves(width: int, height: int, chips: int) -> "list[Run]":
    """The plain layout, on a wire that takes a pixel from each of `chips` stretches in turn."""
    lines, count = height // 2, width // chips
    return [
        (0, lines, x // count, count, chips, (x, 1, width), (lines * width + x, 1, width))
        for x in range(0, width, count)
    ]
