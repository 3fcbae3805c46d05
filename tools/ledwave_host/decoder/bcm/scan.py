"""Finds the scan of a shift-register panel, in OE pulses whose widths sampling has blurred."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times

_MOST_PASSES = 64  # lightings of one line in a scan
_AGREEMENT = 0.99


class Lightings(NamedTuple):
    """A lighting is all the OE pulses that show one latched row of data on one line."""

    start_ns: Times
    lit_ns: Times
    latch: Times
    line: Times


class Scan(NamedTuple):
    lightings: Lightings
    weights: NDArray[np.float64]  # in shortest pulses
    unit_ns: float
    depth: int | None  # None unless the weights are binary
    period_ns: float | None  # None unless it was seen to repeat

    @property
    def split(self) -> int:
        """The pieces into which the longest plane is cut."""
        return round((1 << (self.depth or 1) - 1) / float(self.weights.max()))


def merge(starts: Times, ends: Times, latch: Times, line: Times) -> Lightings:
    first = np.flatnonzero(np.diff(latch, prepend=-1) | np.diff(line, prepend=-1))
    return Lightings(
        starts[first], np.add.reduceat(ends - starts, first), latch[first], line[first]
    )


def last_scan(every: Lightings, lines: int, slack_ns: float) -> Scan | None:
    """A scan repeats, so any stretch of its length holds each plane of each line."""
    recent = Lightings(*(column[-2 * _MOST_PASSES * lines :] for column in every))
    count, fallback = len(recent.line), None
    for length in range(lines, min(count, _MOST_PASSES * lines) + 1, lines):
        overlap = min(count - length, 4 * length)
        now, before = slice(count - overlap, count), slice(count - overlap - length, count - length)
        alike = np.abs(recent.lit_ns[now] - recent.lit_ns[before]) <= 2 * slack_ns + 2
        alike &= recent.line[now] == recent.line[before]
        last = Lightings(*(column[-length:] for column in recent))
        if alike.sum() < _AGREEMENT * overlap or np.ptp(np.bincount(last.line, minlength=lines)):
            continue
        periods = recent.start_ns[now] - recent.start_ns[before]
        period_ns = float(np.median(periods)) if overlap >= lines else None
        scan = _weigh(last, lines, slack_ns, period_ns)
        if period_ns and (scan.depth or overlap >= length):
            return scan
        fallback = scan if scan.depth or not (fallback and fallback.depth) else fallback
    return fallback


def _weigh(scan: Lightings, lines: int, slack_ns: float, period_ns: float | None) -> Scan:
    # From the start of line 0, the n-th lighting of every line is the same plane.
    first = int(np.argmax((scan.line == 0) & (np.roll(scan.line, 1) != 0)))
    turned = np.roll(np.arange(len(scan.line)), -first)
    places = turned[np.argsort(scan.line[turned], kind="stable")].reshape(lines, -1)
    if np.ptp(scan.lit_ns[places], axis=0).max() > 2 * slack_ns + 2:  # the planes are staggered
        places = np.take_along_axis(places, np.argsort(scan.lit_ns[places], axis=1), axis=1)
    planes_ns = scan.lit_ns[places].mean(axis=0)

    weights = np.empty(len(scan.line))
    depth = round(np.log2(planes_ns.sum() / planes_ns.min() + 1))
    for bits in (depth, depth + 1, max(depth - 1, 1)):  # sampling blurs the shortest most
        unit_ns = planes_ns.sum() / ((1 << bits) - 1)
        powers = 2 ** np.rint(np.log2(planes_ns / unit_ns)).clip(min=0)
        near = np.abs(powers * unit_ns - planes_ns) <= slack_ns + 2 + planes_ns / 50
        if near.all() and powers.sum() == (1 << bits) - 1:
            weights[places] = powers
            return Scan(scan, weights, float(unit_ns), bits, period_ns)
    weights[places] = planes_ns / planes_ns.min()
    return Scan(scan, weights, float(planes_ns.min()), None, period_ns)
