"""Finds the scans in a panel's lightings, knowing nothing of the controller's schedule.

A scan is first recognised as the longest stretch that gives every row the same binary-coded time,
or else as a stretch that repeats exactly. Later scans are those that follow the same schedule.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times
from ledwave_host.virtual.bcm.serial import Words
from ledwave_host.virtual.clock import Counts

Weights = NDArray[np.float64]

_MOST_PASSES = 64  # lightings of one row in a scan
_ROUNDING_NS = 1


@dataclass(frozen=True, eq=False)
class Lightings:
    """In time order. A lighting is all the OE pulses that show one latch on one row."""

    start_ns: Times
    end_ns: Times
    lit_ns: Times
    shortest_ns: Times
    pulses: Counts
    row: Counts
    latch: Counts
    words: Words

    def __len__(self) -> int:
        return len(self.row)

    def __getitem__(self, index: slice | NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, field.name)[index] for field in fields(self)))

    def then(self, later: Lightings) -> Lightings:
        """These and `later`, with neighbours of the same latch and row made one."""
        start, end, lit, shortest, pulses, row, latch, words = (
            np.concatenate([getattr(self, field.name), getattr(later, field.name)])
            for field in fields(self)
        )
        first = np.flatnonzero(np.diff(row, prepend=-1) | np.diff(latch, prepend=-1))
        return Lightings(
            start[first],
            np.maximum.reduceat(end, first),
            np.add.reduceat(lit, first),
            np.minimum.reduceat(shortest, first),
            np.add.reduceat(pulses, first),
            row[first],
            latch[first],
            words[first],
        )


class ScanFinder:
    """Its choices depend only on the lightings, never on how a trace was cut."""

    def __init__(self, rows: int, *, timed: bool) -> None:
        self._rows = rows
        self._timed = timed  # otherwise pulses are counted
        self._horizon = 2 * _MOST_PASSES * rows
        self._pending: Lightings | None = None
        self._schedule: Lightings | None = None  # the last settled scan

    def feed(self, lightings: Lightings) -> tuple[list[Lightings], list[Lightings]]:
        """The scans that are newly settled, and the later ones that more trace may yet revise."""
        rest = (lightings[:0] if self._pending is None else self._pending).then(lightings)
        self._pending = rest
        schedule = self._schedule
        settled: list[Lightings] = []
        likely: list[Lightings] = []
        certain = True
        while len(rest):
            skip, length, seen = self._next_scan(rest[: self._horizon], schedule)
            certain &= seen < len(rest)  # the last lighting may get more pulses
            if length:
                schedule = rest[skip : skip + length]
                (settled if certain else likely).append(schedule)
            rest = rest[skip + length :]
            if certain:
                self._pending, self._schedule = rest, schedule
        return settled, likely

    def weights(self, scan: Lightings) -> Weights:
        """Each lighting's time in units of the shortest pulse, freed of the trace's rounding."""
        if not self._timed:
            return scan.pulses.astype(np.float64)
        unit_ns = _unit_ns(scan.shortest_ns)
        weights = scan.lit_ns / unit_ns
        whole = np.rint(weights)
        exact = np.abs(weights - whole) * unit_ns <= 2 * _ROUNDING_NS * scan.pulses
        return np.where(exact, whole, weights)

    def _next_scan(self, ahead: Lightings, schedule: Lightings | None) -> tuple[int, int, int]:
        """How many lightings to skip, how many then make a scan, and how many decided that."""
        if schedule is not None:
            length = len(schedule)
            if self._follows(ahead, schedule):
                if len(ahead) < length:
                    return len(ahead), 0, length
                if self._follows(ahead, schedule, scaled=False):
                    return 0, length, length
                # The brightness changed, unless these are further planes of a deeper scan.
                period = self._exact_period(ahead, self._even_lengths(ahead))
                deeper = period > length and self._is_binary(ahead[:period])
                return 0, period if deeper else length, self._horizon
            for skip in np.flatnonzero(ahead.row[1 : length + 1] == schedule.row[0]) + 1:
                if skip + length <= len(ahead) and self._follows(ahead[skip:], schedule):
                    return int(skip), length, self._horizon
        length = self._learn(ahead)
        if length:
            return 0, length, self._horizon
        orderly = len(ahead) < self._horizon and self._even_lengths(ahead)
        if (orderly and self._may_be_unfinished(ahead)) or not np.ptp(ahead.row):
            return len(ahead), 0, self._horizon
        # A scan was abandoned. The next one is likely to begin on the same row.
        returns = np.flatnonzero(ahead.row[1:] == ahead.row[0])
        return int(returns[0]) + 1 if len(returns) else len(ahead), 0, self._horizon

    def _learn(self, ahead: Lightings) -> int:
        """The length of the scan with which `ahead` begins, or 0."""
        lengths = self._even_lengths(ahead)
        period = self._exact_period(ahead, lengths)
        rows = len(np.unique(ahead.row))
        if rows < self._rows:  # only repetition shows that the other rows are not still to come
            return period if rows > 1 else 0
        binary = [length for length in lengths if self._is_binary(ahead[:length])]
        if not binary:
            return period
        # After the brightness halves, the next scan's first plane looks like one more of this one.
        longest = binary[-1]
        repeated = [n for n in binary if 2 * n > longest and self._repeats(ahead, n)]
        length = repeated[-1] if repeated else longest
        if period > length and not (length > rows and self._repeats(ahead, length)):
            return period
        unfinished = length == rows and not period and len(ahead) < self._horizon
        return (
            0 if unfinished and self._may_be_unfinished(ahead) and self._varies(ahead) else length
        )

    def _even_lengths(self, ahead: Lightings) -> list[int]:
        """The lengths of the prefixes of `ahead` that light every row in use equally often."""
        used, row = np.unique(ahead.row, return_inverse=True)
        passes = min(len(ahead) // len(used), _MOST_PASSES)
        cells = np.arange(passes).repeat(len(used)) * len(used) + row[: passes * len(used)]
        counts = np.bincount(cells, minlength=len(cells)).reshape(passes, len(used)).cumsum(axis=0)
        return [int(n + 1) * len(used) for n in np.flatnonzero(np.ptp(counts, axis=1) == 0)]

    def _exact_period(self, ahead: Lightings, lengths: list[int]) -> int:
        whole = ahead[:-1]  # the last lighting may be incomplete
        for n in lengths:
            if 2 * n <= len(ahead) and self._follows(whole[n:], whole, scaled=False):
                return n
        return 0

    def _repeats(self, ahead: Lightings, length: int) -> bool:
        return 2 * length <= len(ahead) and self._follows(ahead[length:], ahead[:length])

    def _follows(self, ahead: Lightings, schedule: Lightings, *, scaled: bool = True) -> bool:
        """Whether the two agree as far as both go; if `scaled`, but for a common factor."""
        n = min(len(ahead), len(schedule))
        if not np.array_equal(ahead.row[:n], schedule.row[:n]):
            return False
        if not self._timed or not n:
            return np.array_equal(ahead.pulses[:n], schedule.pulses[:n])
        now, before = ahead.lit_ns[:n], schedule.lit_ns[:n]
        factor = now[before.argmax()] / before.max() if scaled else 1
        slack_ns = 2 * _ROUNDING_NS * (1 + factor) * ahead.pulses[:n]
        return bool((np.abs(now - factor * before) <= slack_ns).all())

    def _is_binary(self, scan: Lightings) -> bool:
        """Whether every row gets one unit once, and 2**n - 1 units in all."""
        weights = self.weights(scan)
        weights = weights / weights.min()
        if (weights == 1).sum() != self._rows:
            return False
        totals = np.bincount(scan.row, weights, self._rows)
        return bool(np.ptp(totals) == 0 and np.log2(totals[0] + 1) % 1 == 0)

    def _varies(self, ahead: Lightings) -> bool:
        return bool(np.ptp(self.weights(ahead)) > 0)

    def _may_be_unfinished(self, ahead: Lightings) -> bool:
        """Whether `ahead` could be part of one scan: powers of two, none repeated on a row."""
        weights = self.weights(ahead)
        if (np.log2(weights / weights.min()) % 1).any():
            return False
        # Only the longest pulses come more than once, as the parts of a split plane.
        short = weights < weights.max()
        pairs = np.column_stack([ahead.row[short], weights[short]])
        return len(np.unique(pairs, axis=0)) == len(pairs)


def _unit_ns(pulses_ns: Times) -> float:
    """The shortest pulse, to a fraction of a nanosecond: each multiple of it narrows it down."""
    lengths = np.unique(pulses_ns).tolist()
    low, high = max(lengths[0] - _ROUNDING_NS, 0.5), lengths[0] + _ROUNDING_NS
    for length in lengths[1:]:
        units = round(2 * length / (low + high))
        least, most = (length - _ROUNDING_NS) / units, (length + _ROUNDING_NS) / units
        if least <= high and most >= low:
            low, high = max(low, least), min(high, most)
    return float(low + high) / 2
