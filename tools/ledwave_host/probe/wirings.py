"""Every way in which a panel of a given size can be wired, as far as a `Layout` can say it."""

from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.virtual.wiring import OUTPUTS, Wiring

FEWEST_LINES = 4  # The probe's patterns use this many.
MOST_LINES = 64
_MOST_POSITIONS = 4096
_HALVES = ("stacked", "interleaved", "left-right", "right-left")
_FOLDS = (
    "lower-first",
    "upper-first",
    "upper-first-mirrored",
    "lower-first-mirrored",
    "alternating",
)


class Candidate(NamedTuple):
    scan: int
    halves: str
    fold: str | None
    block: int
    columns: int  # LEDs in a row of one lane
    row: int  # outputs for them, with the unused ones

    @property
    def positions(self) -> int:
        return self.row * (2 if self.fold else 1)

    def layout(self, unused: list[int] | None = None) -> dict[str, Any]:
        """Its keywords, less those at their defaults. Unused outputs default to a row's last."""
        keywords = {
            "halves": self.halves != "stacked" and self.halves,
            "fold": self.fold,
            "block": self.block != self.row and self.block,
            "unused": unused or list(range(self.columns, self.row)),
        }
        keywords = {key: value for key, value in keywords.items() if value}
        return {"scan": self.scan} | keywords if keywords else {}

    def upper_row(self) -> NDArray[np.int64]:
        """The positions that light a line's upper or only row, from left to right."""
        if not self.fold:
            return np.arange(self.row)
        pixels = Wiring(fold=self.fold, block=self.block).pixel_numbers(self.row, 2, lanes=1)
        return np.argsort(pixels[0, 0])[: self.row]


def candidates(width: int, height: int, known: Mapping[str, Any]) -> list[Candidate]:
    """Those that agree with the `known` keywords of a layout, the commoner ones first."""
    return [
        one
        for one in _all(width, height, known.get("unused"))
        if all(known.get(key) in (None, getattr(one, key)) for key in ("scan", "halves", "fold"))
        and ("block" not in known or one.fold and one.block == known["block"])
    ]


def _all(width: int, height: int, unused: list[int] | None) -> Iterator[Candidate]:
    for rows_a_line, halves in product((1, 2), _HALVES):
        beside = "left" in halves
        scan, odd_rows = divmod(height, rows_a_line * (1 if beside else 2))
        columns, odd_columns = divmod(width, 2 if beside else 1)
        if odd_rows or odd_columns or not FEWEST_LINES <= scan <= MOST_LINES:
            continue
        for row in _row_lengths(columns, unused):
            if row * rows_a_line % OUTPUTS or row * rows_a_line > _MOST_POSITIONS:
                continue
            if rows_a_line == 1:
                yield Candidate(scan, halves, None, row, columns, row)
                continue
            blocks = [block for block in range(row, 0, -1) if row % block == 0]
            for fold, block in product(_FOLDS, blocks):
                # These are other folds under another name.
                if not (block == 1 and "mirrored" in fold or (fold, block) == ("alternating", row)):
                    yield Candidate(scan, halves, fold, block, columns, row)


def _row_lengths(columns: int, unused: list[int] | None) -> list[int]:
    """Possible outputs a row: whole chips, or half chips where a fold's two rows share one."""
    if unused is not None:
        row = columns + len(set(unused))
        return [row] if max(unused, default=0) < row else []
    rows = {columns + -columns % unit for unit in (OUTPUTS // 2, OUTPUTS)}
    return sorted(row for row in rows if row - columns <= columns // 2)
