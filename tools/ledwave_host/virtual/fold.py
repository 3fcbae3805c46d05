"""A chain of pixels, folded into a picture."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypedDict

import numpy as np

from ledwave_host.virtual.base import Levels
from ledwave_host.virtual.wiring import (
    NO_LED,
    Pixels,
    as_wall,
    check_wall,
    require_count,
    tile_rows,
)

ChipMapping = Callable[[int, int], int | None] | Sequence[int | None]


class Grid(TypedDict, total=False):
    """The further keywords of `fold`, which mean what those of the drivers do."""

    height: int | None
    columns: bool
    start: str
    tiles: tuple[int, int] | None
    serpentine: bool
    rotation: int
    mirror: str | None
    mapping: ChipMapping | None


def fold(
    count: int,
    width: int | None = None,
    zigzag: bool = False,
    *,
    height: int | None = None,
    columns: bool = False,
    start: str = "top-left",
    tiles: tuple[int, int] | None = None,
    serpentine: bool = False,
    rotation: int = 0,
    mirror: str | None = None,
    mapping: ChipMapping | None = None,
) -> Pixels:
    """The number of the chip at each [y, x], or NO_LED. Without a `width` there is one row."""
    require_count("count", count)
    width = count if width is None else width
    require_count("width", width)
    if mapping is not None:
        if zigzag or columns or start != "top-left" or tiles or serpentine or rotation or mirror:
            raise ValueError(
                "mapping= describes the whole grid; pass only width and height with it"
            )
        return _listed(count, width, height, mapping)
    if height is not None:
        raise ValueError(f"height={height!r} belongs to a mapping; drop it, or pass mapping=")
    if count % width:
        raise ValueError(f"width={width!r} makes no whole rows; pass a divisor of {count}")
    tiles = (1, 1) if tiles is None else tiles
    check_wall(tiles, start, rotation, mirror)

    # Flipped so that the chain always enters at the top left.
    wall = as_wall(np.arange(count).reshape(-1, width), mirror, rotation)
    wall = wall[:: -1 if "bottom" in start else 1, :: -1 if "right" in start else 1]
    passed: list[Pixels] = []
    for number, shelf in enumerate(tile_rows(wall, tiles)):
        for tile in np.hsplit(shelf, tiles[0])[:: -1 if serpentine and number % 2 else 1]:
            runs = tile.T if columns else tile
            passed += [run[::-1] if zigzag and n % 2 else run for n, run in enumerate(runs)]
    return np.argsort(np.concatenate(passed)).reshape(-1, width)


def picture(levels: Levels, chip_at: Pixels) -> Levels:
    """From [chip, colour] to [y, x, colour]. Where there is no chip it is dark."""
    return np.where(chip_at[..., None] == NO_LED, 0, levels[chip_at])


def _listed(count: int, width: int, height: int | None, mapping: ChipMapping) -> Pixels:
    if height is None:
        height = -(-(len(mapping) if isinstance(mapping, Sequence) else count) // width)
    require_count("height", height)
    if callable(mapping):
        mapping = [mapping(x, y) for y in range(height) for x in range(width)]
    if not isinstance(mapping, Sequence) or len(mapping) != height * width:
        raise ValueError(
            f"mapping does not cover a {width}x{height} grid; "
            f"pass a function or a sequence of {height * width} chip numbers"
        )
    taken = set()
    for pixel, chip in enumerate(mapping):
        if chip is not None and (chip not in range(count) or chip in taken):
            raise ValueError(
                f"mapping puts {divmod(pixel, width)[::-1]} on chip {chip!r}; "
                f"give each pixel its own chip from 0 to {count - 1}, or None"
            )
        taken.add(chip)
    chips = [NO_LED if chip is None else chip for chip in mapping]
    return np.array(chips, np.int64).reshape(height, width)
