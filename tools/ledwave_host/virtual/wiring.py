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

from ledwave_host.virtual.patterns import Track, from_multiplexing, from_pattern

OUTPUTS = 16  # of one chip
NO_LED = -1
_MOST_LINES = 64

Pixels = NDArray[np.int64]  # pixel numbers, y * width + x, or NO_LED
Place = tuple[int, int, int]  # lane, line, position

# As patterns, with room for the block's length.
_FOLDS = {
    "lower-first": "B{0} A{0}",
    "upper-first": "A{0} B{0}",
    "upper-first-mirrored": "a{0} B{0}",
    "lower-first-mirrored": "B{0} a{0}",
    "alternating": "B{0} A{0} A{0} B{0}",
}
_HALVES: dict[str, Callable[[Pixels], list[Pixels]]] = {
    "stacked": lambda face: np.vsplit(face, 2),
    "left-right": lambda face: np.hsplit(face, 2),
    "right-left": lambda face: np.hsplit(face, 2)[::-1],
    "interleaved": lambda face: [face[::2], face[1::2]],
    "single": lambda face: [face],
}
_CORNERS = ("top-right", "top-left", "bottom-right", "bottom-left")


@dataclass(frozen=True, kw_only=True)
class Wiring:
    """A wall of like panels. The keywords mean what those of the drivers' `Layout` do."""

    scan: int | None = None
    fold: str | None = None
    block: int | None = None
    pattern: str | None = None
    multiplexing: int | str | None = None
    unused: Collection[int] = ()
    halves: str | None = None
    tiles: tuple[int, int] = (1, 1)
    serpentine: bool = False
    start: str = "top-right"
    rotation: int = 0
    mirror: str | None = None
    mapping: Callable[[int, int], Place | None] | Sequence[Place | None] | None = None

    def __post_init__(self) -> None:
        require_choice("fold", self.fold, (None, *_FOLDS))
        require_choice("halves", self.halves, (None, *_HALVES))
        check_wall(self.tiles, self.start, self.rotation, self.mirror)
        for name, value in ("scan", self.scan), ("block", self.block):
            if value is not None:
                require_count(name, value)
        if not _are_whole(self.unused, 0) or len(set(self.unused)) < len(self.unused):
            raise ValueError(f"unused={self.unused!r} is not possible; list each position once")
        if self.block and not self.fold:
            raise ValueError(f"block={self.block} belongs to a fold; pass fold= as well")
        if self.mapping is not None and (self.fold or self.halves or len(self.unused)):
            raise ValueError("mapping= describes the whole panel; drop fold, halves and unused")
        track = self._track()
        if track and self.mapping is not None:
            raise ValueError(f"mapping= describes the whole panel; drop {track.given}")
        if track and track.one_lane and self.halves not in (None, "single"):
            raise ValueError(f"{track.given} has one lane; drop halves={self.halves!r}")

    def pixel_numbers(self, width: int, height: int, lanes: int = 2) -> Pixels:
        """The pixel, as y * width + x, at each [lane, line, position]; -1 where there is none."""
        require_count("width", width)
        require_count("height", height)
        picture = np.arange(height * width).reshape(height, width)
        faces = self._faces(as_wall(picture, self.mirror, self.rotation))
        panel = self._panel(len(faces[0]), len(faces[0][0]), lanes)
        chain = [np.append(face, NO_LED)[panel] for face in reversed(faces)]
        return np.concatenate(chain, axis=2)

    def _track(self) -> Track | None:
        tracks = []
        if self.fold:
            pattern = _FOLDS[self.fold].format(self.block or "")
            block = f" with block={self.block}" if self.block else ""
            tracks.append(from_pattern(pattern, f"fold={self.fold!r}{block}"))
        if self.pattern is not None:
            tracks.append(from_pattern(self.pattern))
        if self.multiplexing is not None and (track := from_multiplexing(self.multiplexing)):
            tracks.append(track)
        if len(tracks) > 1:
            raise ValueError(f"{tracks[0].given} and {tracks[1].given} clash; pass only one")
        return tracks[0] if tracks else None

    def _faces(self, wall: Pixels) -> list[Pixels]:
        """What each panel shows, turned upright, from the nearest to the controller."""
        across = self.tiles[0]
        shelves = tile_rows(wall, self.tiles)[:: 1 if self.start.startswith("top") else -1]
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
        face, track = np.arange(height * width).reshape(height, width), self._track()
        if track and track.upside_down:
            face = np.rot90(face, 2)
        halves = "single" if track and track.one_lane else self.halves
        rows = self._with_unused(self._areas(face, halves, lanes))
        if self.fold and rows.shape[1] % 2:
            raise ValueError(
                f"fold={self.fold!r} pairs rows, but a lane has {rows.shape[1]}; drop it"
            )
        panel = track.follow(rows) if track else rows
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
        return np.pad(panel, ((0, lanes - len(panel)), (0, 0), (0, 0)), constant_values=NO_LED)

    def _areas(self, face: Pixels, halves: str | None, lanes: int) -> Pixels:
        """The part of the panel that each lane in use lights."""
        height, width = face.shape
        if lanes == 1:
            if halves not in (None, "stacked", "single"):
                raise ValueError(f"halves={halves!r} needs two lanes; pass signals=4 or more")
            return face[None]
        halves = halves or ("left-right" if self.scan == height else "stacked")
        name, size = ("width", width) if "left" in halves else ("height", height)
        if size % 2 and halves != "single":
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


def check_wall(tiles: tuple[int, int], start: str, rotation: int, mirror: str | None) -> None:
    require_choice("start", start, _CORNERS)
    require_choice("rotation", rotation, (0, 90, 180, 270))
    require_choice("mirror", mirror, (None, "x", "y"))
    if not _are_whole(tiles, 1) or len(tiles) != 2:
        raise ValueError(f"tiles={tiles!r} is not possible; pass (across, down), from 1")


def as_wall(picture: Pixels, mirror: str | None, rotation: int) -> Pixels:
    """The picture as it lies on the hardware: flipped, then turned clockwise."""
    flipped = np.flip(picture, "yx".index(mirror)) if mirror else picture
    return np.rot90(flipped, -rotation // 90)


def tile_rows(wall: Pixels, tiles: tuple[int, int]) -> list[Pixels]:
    across, down = tiles
    if wall.shape[0] % down or wall.shape[1] % across:
        raise ValueError(
            f"tiles={tiles} does not divide a wall of {wall.shape[1]}x{wall.shape[0]}; "
            "pass the size of the whole picture"
        )
    return np.vsplit(wall, down)


def require_choice(name: str, value: object, choices: Sequence[object]) -> None:
    if value not in choices:
        listed = ", ".join(map(repr, choices))
        raise ValueError(f"{name}={value!r} is not possible; pass one of {listed}")


def require_count(name: str, value: object) -> None:
    if not _are_whole([value], 1):
        raise ValueError(f"{name}={value!r} is not possible; pass a whole number, 1 or more")


def _are_whole(values: object, least: int) -> bool:
    return isinstance(values, Collection) and all(
        isinstance(value, Integral) and int(value) >= least for value in values
    )
