"""How a panel is built: which pixel each driver output lights on each scan line.

The description runs as the copper does, from the outputs to the pixels. A position counts the
outputs of one data signal from the far end of its chain: 0 is OUT15 of the farthest chip.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

OUTPUTS = 16  # of one chip
NO_LED = -1
_MOST_LINES = 64

Pixels = NDArray[np.int64]  # pixel numbers, y * width + x, or NO_LED
Place = tuple[int, int, int]  # lane, line, position

# The track snakes through one block of each of a line's two rows, and then through the next.
# Each leg is its row (0 is the upper) and its direction (1 is left to right).
_FOLDS = {
    "lower-first": ((1, 1), (0, 1)),
    "upper-first": ((0, 1), (1, 1)),
    "upper-first-mirrored": ((0, -1), (1, 1)),
    "lower-first-mirrored": ((1, 1), (0, -1)),
    "alternating": ((1, 1), (0, 1), (0, 1), (1, 1)),
}
_HALVES: dict[str, Callable[[Pixels], list[Pixels]]] = {
    "stacked": lambda face: np.vsplit(face, 2),
    "left-right": lambda face: np.hsplit(face, 2),
    "right-left": lambda face: np.hsplit(face, 2)[::-1],
    "interleaved": lambda face: [face[::2], face[1::2]],
}
_CORNERS = ("top-right", "top-left", "bottom-right", "bottom-left")


@dataclass(frozen=True, kw_only=True)
class Wiring:
    """A wall of like panels. The keywords mean what those of the drivers' `Layout` do."""

    scan: int | None = None
    fold: str | None = None
    block: int | None = None
    unused: Collection[int] = ()
    halves: str | None = None
    tiles: tuple[int, int] = (1, 1)
    serpentine: bool = False
    start: str = "top-right"
    rotation: int = 0
    mapping: Callable[[int, int], Place | None] | Sequence[Place | None] | None = None

    def __post_init__(self) -> None:
        require_choice("fold", self.fold, (None, *_FOLDS))
        require_choice("halves", self.halves, (None, *_HALVES))
        require_choice("start", self.start, _CORNERS)
        require_choice("rotation", self.rotation, (0, 90, 180, 270))
        for name, value in ("scan", self.scan), ("block", self.block):
            if value is not None:
                _require_count(name, value)
        if not _are_whole(self.tiles, 1) or len(self.tiles) != 2:
            raise ValueError(f"tiles={self.tiles!r} is not possible; pass (across, down), from 1")
        if not _are_whole(self.unused, 0) or len(set(self.unused)) < len(self.unused):
            raise ValueError(f"unused={self.unused!r} is not possible; list each position once")
        if self.block and not self.fold:
            raise ValueError(f"block={self.block} belongs to a fold; pass fold= as well")
        if self.mapping is not None and (self.fold or self.halves or len(self.unused)):
            raise ValueError("mapping= describes the whole panel; drop fold, halves and unused")

    def pixel_numbers(self, width: int, height: int, lanes: int = 2) -> Pixels:
        """The pixel, as y * width + x, at each [lane, line, position]; -1 where there is none."""
        _require_count("width", width)
        _require_count("height", height)
        picture = np.arange(height * width).reshape(height, width)
        faces = self._faces(np.rot90(picture, -self.rotation // 90))
        panel = self._panel(len(faces[0]), len(faces[0][0]), lanes)
        chain = [np.append(face, NO_LED)[panel] for face in reversed(faces)]
        return np.concatenate(chain, axis=2)

    def _faces(self, wall: Pixels) -> list[Pixels]:
        """What each panel shows, turned upright, from the nearest to the controller."""
        across, down = self.tiles
        if wall.shape[0] % down or wall.shape[1] % across:
            raise ValueError(
                f"tiles={self.tiles} does not divide a wall of {wall.shape[1]}x{wall.shape[0]}; "
                "pass the size of the whole picture"
            )
        shelves = np.vsplit(wall, down)[:: 1 if self.start.startswith("top") else -1]
        leftward = self.start.endswith("right")
        faces: list[Pixels] = []
        for shelf in shelves:
            if self.serpentine and not leftward:
                faces += np.hsplit(np.rot90(shelf, 2), across)[::-1]
            else:
                faces += np.hsplit(shelf, across)[:: -1 if leftward else 1]
            leftward ^= bool(self.serpentine)
        return faces

    def _panel(self, height: int, width: int, lanes: int) -> Pixels:
        if self.mapping is not None:
            return self._listed(height, width, lanes)
        areas = self._areas(np.arange(height * width).reshape(height, width), lanes)
        rows = self._with_unused(areas)
        panel = self._folded(rows, _FOLDS[self.fold]) if self.fold else rows
        _, lines, positions = panel.shape
        if self.scan not in (None, lines):
            raise ValueError(
                f"scan={self.scan} does not suit this {width}x{height} panel, which has {lines} "
                "lines; change scan, fold or halves"
            )
        if positions % OUTPUTS:
            raise ValueError(
                f"width={width} puts {positions} outputs on a signal, which is not a whole "
                f"number of chips; pass a multiple of {OUTPUTS}, or list the rest in unused="
            )
        return panel

    def _areas(self, face: Pixels, lanes: int) -> Pixels:
        """The part of the panel that each lane lights."""
        height, width = face.shape
        if lanes == 1:
            if self.halves not in (None, "stacked"):
                raise ValueError(f"halves={self.halves!r} needs two lanes; pass signals=4 or more")
            return face[None]
        halves = self.halves or ("left-right" if self.scan == height else "stacked")
        name, size = ("width", width) if "left" in halves else ("height", height)
        if size % 2:
            raise ValueError(f"{name}={size} does not make two halves; pass an even number")
        return np.stack(_HALVES[halves](face))

    def _with_unused(self, areas: Pixels) -> Pixels:
        positions = areas.shape[2] + len(self.unused)
        if max(self.unused, default=0) >= positions:
            raise ValueError(
                f"unused position {max(self.unused)} is not in a row; pass 0 to {positions - 1}"
            )
        rows = np.full((*areas.shape[:2], positions), NO_LED)
        rows[..., np.delete(np.arange(positions), list(self.unused))] = areas
        return rows

    def _folded(self, rows: Pixels, legs: Sequence[tuple[int, int]]) -> Pixels:
        _, count, positions = rows.shape
        block = self.block or positions
        if count % 2:
            raise ValueError(f"fold={self.fold!r} pairs rows, but a lane has {count}; drop it")
        if positions % block:
            raise ValueError(f"block={block} does not fit a row; pass a divisor of {positions}")
        pair = np.split(rows, 2, axis=1)
        run = []
        for leg in range(2 * positions // block):
            row, direction = legs[leg % len(legs)]
            left = leg // 2 * block
            run.append(pair[row][..., left : left + block][..., ::direction])
        return np.concatenate(run, axis=2)

    def _listed(self, height: int, width: int, lanes: int) -> Pixels:
        """A panel by the user's mapping. It ends with the last chip and line that have an LED."""
        lines = self.scan or _MOST_LINES
        wired: dict[Place, int] = {}
        for pixel, place in enumerate(self._places(height, width)):
            if place is None:
                continue
            given = f"mapping puts {divmod(pixel, width)[::-1]} at {place!r}"
            if not _are_whole(place, 0) or len(place) != 3:
                raise ValueError(f"{given}; give (lane, line, position) or None")
            lane, line, position = place
            if lane >= lanes or line >= lines:
                raise ValueError(f"{given}; keep the lane below {lanes} and the line below {lines}")
            if wired.setdefault((lane, line, position), pixel) != pixel:
                raise ValueError(f"{given}, which is taken; give each pixel its own place")
        if not wired:
            raise ValueError("mapping gives no pixel a place; return (lane, line, position)")
        chips = max(position for *_, position in wired) // OUTPUTS + 1
        lines = self.scan or max(line for _, line, _ in wired) + 1
        panel = np.full((lanes, lines, chips * OUTPUTS), NO_LED)
        panel[tuple(np.transpose(list(wired)))] = list(wired.values())
        return panel

    def _places(self, height: int, width: int) -> Sequence[Place | None]:
        if callable(self.mapping):
            return [self.mapping(x, y) for y in range(height) for x in range(width)]
        if not isinstance(self.mapping, Sequence) or len(self.mapping) != height * width:
            raise ValueError(
                f"mapping does not cover a {width}x{height} panel; "
                f"pass a function or a sequence of {height * width} places"
            )
        return self.mapping


def require_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name}={value!r} is not possible; pass one of {listed}")


def _require_count(name: str, value: object) -> None:
    if not _are_whole([value], 1):
        raise ValueError(f"{name}={value!r} is not possible; pass a whole number, 1 or more")


def _are_whole(values: object, least: int) -> bool:
    return isinstance(values, Collection) and all(
        isinstance(value, Integral) and int(value) >= least for value in values
    )
