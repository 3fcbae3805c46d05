"""A clock input: numbers its rising edges, and checks its rate and the signals that it samples."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, Report

Counts = NDArray[np.int64]

_ROUNDING_NS = 1
_STOP_PERIODS = 2  # a longer wait is a stop, not an uneven period
_REMEMBERED = 3  # edges, for the two periods before the next one
_NEVER = 1 << 62


class Clock:
    """Rising edges are numbered from 0, across all parts. Queries concern the latest part."""

    def __init__(
        self, report: Report, *, max_hz: int, margin_ns: int, steady: bool, edge: str = "rising"
    ) -> None:
        self._edge = edge  # for messages
        self.first = 0  # number of the part's first edge
        self.count = 0  # edges up to the part's end
        self._report = report
        self._max_hz = max_hz
        self._margin_ns = margin_ns
        self._steady = steady
        self._rising: Times = np.empty(0, np.int64)
        self._recent = self._rising  # the part's edges, after a few earlier ones
        self._fenced = self._rising  # the part's edges, between the one before and _NEVER
        self._period = 0  # when all the part's edges are exactly this far apart
        self._unsampled: dict[str, Times] = {}
        self._start_ns = self._end_ns = 0

    def feed(self, trace: Trace, name: str) -> None:
        self.feed_edges(trace[name].rising, trace.start_ns, trace.end_ns)

    def feed_edges(self, edges: Times, start_ns: int, end_ns: int) -> None:
        """`feed`, for a part whose active edges the caller has picked."""
        earlier = self._recent[-_REMEMBERED:]
        self._recent = np.concatenate([earlier, edges])
        self._rising = self._recent[len(earlier) :]
        before = earlier[-1] if len(earlier) else -_NEVER
        self._fenced = np.concatenate([[before], self._rising, [_NEVER]])
        self._start_ns, self._end_ns = start_ns, end_ns
        self.first = self.count
        self.count += len(self._rising)
        self._check_periods(len(earlier))

    def time_of(self, number: int) -> int:
        return int(self._rising[number - self.first])

    def count_at(self, times: Times) -> Counts:
        """How many edges came up to and at each time: the number of the first to see a change."""
        return self._count_in_part(times) + self.first

    def sample(self, name: str, changes: Times) -> Counts:
        """`count_at` for a signal that must hold still around each edge."""
        counts = self._count_in_part(changes)
        since = changes - self._fenced[counts]
        for index in np.flatnonzero(since < self._margin_ns)[:FAULTS_PER_RULE]:
            self._too_near(name, changes[index], f"{since[index]} ns after")

        # A change at the very end of a part may prove too near the next part's first edge.
        waiting = self._unsampled.get(name, changes[:0])
        for times, ahead in ((waiting, self._fenced[1]), (changes, self._fenced[1:][counts])):
            until = ahead - times
            for index in np.flatnonzero(until < self._margin_ns)[:FAULTS_PER_RULE]:
                self._too_near(name, times[index], f"{until[index]} ns before")
        since_ns = max(self._end_ns - self._margin_ns, self._fenced[-2])
        self._unsampled[name] = np.concatenate(
            [times[np.searchsorted(times, since_ns) :] for times in (waiting, changes)]
        )
        return counts + self.first

    def stops(self) -> Times:
        """The moments at which it became clear that the clock had stopped."""
        if not self._steady or len(self._recent) < 2:
            return self._recent[:0]
        edges = self._recent[-2:] if self._period else self._recent
        due = edges[1:] + _STOP_PERIODS * np.diff(edges)
        stopped: Times = due[np.append(edges[2:], self._end_ns) > due]
        return stopped[stopped >= self._start_ns]

    def _count_in_part(self, times: Times) -> Counts:
        if self._period and len(self._rising):  # several times faster than searching
            counts: Counts = (times - (self._rising[0] - self._period)) // self._period
            return counts.clip(0, len(self._rising), out=counts)
        return np.searchsorted(self._rising, times, side="right")

    def _check_periods(self, known: int) -> None:
        ends = self._recent[1:]
        periods = np.diff(self._recent)
        fresh = max(known - 1, 0)
        self._period = int(periods[0]) if len(periods) and np.ptp(periods) == 0 else 0

        too_fast = np.flatnonzero(periods[fresh:] < -(-(10**9) // self._max_hz)) + fresh
        for index in too_fast[:FAULTS_PER_RULE]:
            message = f"a clock period of {periods[index]} ns is above {self._max_hz / 1e6:g} MHz"
            self._report(int(ends[index]), "clock-too-fast", message)

        if self._steady and not self._period:
            # The chip's own rules judge a stop, and the clock may restart at any rate.
            previous = np.append(0, periods)[:-1]
            stop = periods > _STOP_PERIODS * previous
            uneven = (np.abs(periods - previous) > _ROUNDING_NS) & ~stop
            uneven[1:] &= ~stop[:-1]
            for index in np.flatnonzero(uneven[fresh:])[:FAULTS_PER_RULE] + fresh:
                message = f"the clock period went from {previous[index]} to {periods[index]} ns"
                self._report(int(ends[index]), "clock-uneven", message)

    def _too_near(self, name: str, time_ns: int, when: str) -> None:
        message = f"{name} changed {when} a {self._edge} clock edge; allow {self._margin_ns} ns"
        self._report(int(time_ns), "setup-hold", message)
