"""The DM412's automatic latch: eight pulses on DAI while CKI stays high.

The datasheet gives only its setup time. The rest is what existing controllers send.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.base import Report

_PULSES = 8
_LEVEL_MIN_NS = 1000  # tsetup(istb)


class AutoLatch:
    """Finds and checks the bursts of pulses. It must be fed consecutive parts."""

    def __init__(self, report: Report) -> None:
        self._report = report
        self._held_since: int | None = None  # when CKI rose, while it is high
        self._edges: Times = np.empty(0, np.int64)  # of DAI, since then

    def feed(self, part: Trace) -> Times:
        """The times in `part` at which the chain latches."""
        clock, data = part["CKI"], part["DAI"]
        data = Signal(data.initial ^ (len(self._edges) & 1), np.append(self._edges, data.edges))
        starts = clock.rising
        if clock.initial:
            since = part.start_ns if self._held_since is None else self._held_since
            starts = np.append(since, starts)
        ends = np.append(clock.falling, part.end_ns)[: len(starts)]
        self._held_since = int(starts[-1]) if clock.final else None
        self._edges = data.edges[data.edges > starts[-1]] if clock.final else data.edges[:0]

        latches = []
        rises = np.searchsorted(data.rising, ends) - np.searchsorted(data.rising, starts, "right")
        for hold in np.flatnonzero(rises > 1):  # A single rise is just the next data bit.
            burst = data.edges[slice(*np.searchsorted(data.edges, [starts[hold] + 1, ends[hold]]))]
            times = np.append(starts[hold], burst)
            if data.level_before(burst[0]):  # The last data bit was a 1.
                times = burst
            for time_ns, rule, message in _faults(times.tolist(), int(ends[hold])):
                if part.start_ns <= time_ns < part.end_ns:
                    self._report(time_ns, rule, message)
            latches += times[1::2][_PULSES - 1 : _PULSES].tolist()
        return np.array([time for time in latches if time >= part.start_ns], np.int64)


def _faults(times: list[int], end_ns: int) -> Iterator[tuple[int, str, str]]:
    """`times` are the start of the low before the first pulse, and then each edge of DAI."""
    rises, falls = times[1::2], times[2::2]
    if len(falls) < _PULSES:
        message = f"CKI fell after {len(falls)} whole pulses on DAI; a latch is 8"
        yield end_ns, "auto-latch-count", message
    if len(rises) > _PULSES:
        yield rises[_PULSES], "auto-latch-count", "a ninth pulse on DAI came while CKI was high"
    if len(rises) >= _PULSES:
        for before, edge in zip(times, times[1 : 2 * _PULSES + 1], strict=False):
            if edge - before < _LEVEL_MIN_NS:
                message = f"a level of the latch on DAI lasted {edge - before} ns; allow 1000 ns"
                # Only the eighth rise shows that the levels before it were a latch.
                yield max(edge, rises[_PULSES - 1]), "auto-latch-fast", message
