"""The track of an outdoor panel: how one line's outputs wind through several rows of LEDs."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

# In the order of rpi-rgb-led-matrix's --led-multiplexing, from 1, and with its names.
_MULTIPLEXINGS = {
    "Stripe": "B A",
    "Checkered": "B/2 A/2",
    "Spiral": "a/4 B/4",
    "ZStripe": "A8 B8 :4",
    "ZnMirrorZStripe": "A4 B8 A4 :4",
    "coreman": "A/2 B/2",
    "Kaler2Scan": "c8 D8 | a8 B8 :2",
    "ZStripeUneven": "B8 A8 :4",
    "P10-128x4-Z": "~ a8 B8 c8 D8 :2",
    "QiangLiQ8": "B4 A4 :5",
    "InversedZStripe": "B8 a8 :4",
    "P10Outdoor1R1G1-1": "b8 a8 :4",
    "P10Outdoor1R1G1-2": "a8 B8 :4",
    "P10Outdoor1R1G1-3": "A8 b8 :4",
    "P10CoremanMapper": "D8 C8 | B8 A8 :2",
    "P8Outdoor1R1G1": "~ a8 B8 :5",
    "FlippedStripe": "A B",
    "P10Outdoor32x16HalfScan": "D8 c8 B8 a8 :2",
    "P10Outdoor32x16QuarterScanMapper": "D8 C8 B8 A8 :4",
    "P3Outdoor64x64MultiplexMapper": "B1 A1",
    "DoubleZ": "B/4 A/4",
    "P4Outdoor80x40Mapper": "a8 B8 :10",
}
_ON_ONE_LANE = 19

_COUNT = "[1-9][0-9]*"
_BLOCK = re.compile(f"([A-Da-d])(?:({_COUNT})|/({_COUNT}))?")
_ENDS = re.compile(f"(~ )?(.*?)(?: :({_COUNT}))?")


class _Block(NamedTuple):
    row: int  # 0 is the top one
    direction: int  # 1 is left to right
    pixels: int | None
    per_row: int  # where `pixels` is None


@dataclass(frozen=True)
class Track:
    """`given` is the keyword that described it, for messages."""

    given: str
    parts: Sequence[Sequence[_Block]]
    apart: int | None = None
    upside_down: bool = False
    one_lane: bool = False

    def follow(self, rows: NDArray[np.int64]) -> NDArray[np.int64]:
        """From [lane, row, column] to [lane, line, position]."""
        lanes, height, width = rows.shape
        together = 1 + max(block.row for part in self.parts for block in part)
        apart = self.apart or height // together
        if height % together or lanes * height % (together * apart):
            raise ValueError(
                f"{self.given} lights {together} rows at once"
                + (f", {apart} apart" if self.apart else "")
                + f", but a lane has {height}; check the height and tiles"
            )
        bands = rows.reshape(-1, together, apart, width)
        row, column = np.transpose([led for part in self.parts for led in self._walk(part, width)])
        return bands.swapaxes(1, 2)[:, :, row, column].reshape(lanes, height // together, -1)

    def _walk(self, part: Sequence[_Block], width: int) -> Iterator[tuple[int, int]]:
        """The row and column of each output in turn."""
        used = {block.row: 0 for block in part}
        blocks = cycle(part)
        while min(used.values()) < width:
            row, direction, pixels, per_row = next(blocks)
            left = used[row]
            used[row] += pixels or width // per_row
            if used[row] > width or width % per_row:
                raise ValueError(
                    f"{self.given} does not come out even on rows of {width}; "
                    "check the width and tiles"
                )
            yield from ((row, column) for column in range(left, used[row])[::direction])


def from_pattern(pattern: object, given: str | None = None, one_lane: bool = False) -> Track:
    given = given or f"pattern={pattern!r}"
    ends = isinstance(pattern, str) and _ENDS.fullmatch(" ".join(pattern.split()))
    if not ends:
        raise ValueError(f"{given} is not text; pass blocks such as 'A4 B8 A4'")
    parts = [[_block(word, given) for word in part.split() or [""]] for part in ends[2].split("|")]
    rows = sorted(row for part in parts for row in {block.row for block in part})
    if rows != list(range(len(rows))):
        raise ValueError(f"{given} skips or shares a row; put each, from A on, in one part")
    return Track(given, parts, int(ends[3]) if ends[3] else None, bool(ends[1]), one_lane)


def from_multiplexing(multiplexing: object) -> Track | None:
    """0 is a plain panel, which has no track."""
    given, number = f"multiplexing={multiplexing!r}", multiplexing
    if isinstance(multiplexing, str):
        numbers = {name.lower(): n for n, name in enumerate(["direct", *_MULTIPLEXINGS])}
        number = numbers.get(multiplexing.lower())
    if not isinstance(number, Integral) or not 0 <= int(number) <= len(_MULTIPLEXINGS):
        raise ValueError(
            f"{given} is unknown; pass 0 to {len(_MULTIPLEXINGS)}, or a name such as 'Stripe'"
        )
    if number == 0:
        return None
    return from_pattern([*_MULTIPLEXINGS.values()][int(number) - 1], given, number == _ON_ONE_LANE)


def _block(word: str, given: str) -> _Block:
    if not (found := _BLOCK.fullmatch(word)):
        raise ValueError(f"{given} has {word!r} for a block; write one like A, b8 or D/4")
    letter, pixels, per_row = found.groups()
    row, direction = "abcd".index(letter.lower()), 1 if letter.isupper() else -1
    return _Block(row, direction, int(pixels) if pixels else None, int(per_row or 1))
