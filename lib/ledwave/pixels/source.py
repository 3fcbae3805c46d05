"""Which pixel each output of a panel shows: all that a packer needs to know."""

if False:
    from collections.abc import Iterable, Sequence
    from typing import Any

    from ledwave.pixels.formats import Format

    Path = tuple[int, int, int]
    Run = tuple[int, int, int, int, int, Path, Path]

SET_UP_ONLY = True

DARK = (-1, 0, 0)


class Source:
    """A picture seen as lines of slots, in the order of the wire, on up to six data signals.

    `signals` gives each signal's (lane, colour channel). `runs` covers the picture with blocks
    (line, lines, slot, count, slot step, lane 0, lane 1). A lane is a path through the pixels:
    (first pixel, step along the run, step to the next line), or DARK. Slots in no run are dark.
    It is read once, by the packer, so that working it out cannot break up the heap too early.
    """

    def __init__(
        self,
        pixels: "Any",
        format: "Format",
        signals: "Sequence[tuple[int, int]]",
        lines: int,
        positions: int,
        runs: "Iterable[Run]",
    ) -> None:
        self.pixels = pixels
        self.format = format
        self.signals = signals
        self.lines = lines
        self.positions = positions
        self.runs = runs


def plain(width: int, height: int, lanes: int, spread: int) -> "tuple[int, int, list[Run]]":
    """The lines, positions and runs of one panel with a lane for each half."""
    if width % 16:
        raise ValueError(
            f"width={width} is not a whole number of chips; "
            + "pass a multiple of 16, or a Layout with the unused outputs"
        )
    if height % lanes:
        raise ValueError(f"height={height} does not make two halves; pass an even height")
    lines, count = height // lanes, spread if spread > 1 else width
    runs = []
    for x in range(0, width, count):
        lower = (lines * width + x, 1, width) if lanes == 2 else DARK
        runs.append((0, lines, x // count, count, width // count, (x, 1, width), lower))
    return lines, width, runs
