"""Single- and double-edge sampling in DP336x chips (11.3)."""

from __future__ import annotations

import numpy as np

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import Report
from ledwave_host.virtual.clock import Clock, Counts

DDR = 2  # rising edges with LE high, in single-edge mode
SDR = 15  # or more edges of either kind


class SamplingEdges:
    """Numbers the edges that sample SDI and LE: each rising one, and in DDR each falling one too.

    DDR begins with the first rising edge after its command, and ends when LE falls after SDR.
    """

    def __init__(self, rising: Clock, report: Report, *, margin_ns: int, has_ddr: bool) -> None:
        self.double = False
        self._has_ddr = has_ddr
        self._rising = rising
        self._falling = Clock(
            self._doubt, max_hz=10**9, margin_ns=margin_ns, steady=False, edge="falling"
        )
        self._report = report
        self._doubts: list[tuple[int, str, str]] = []
        self._double_from = -1  # the count of rising edges at the DDR command
        self._falls = 0  # all falling edges before this part, sampling or not
        self._le_rose = np.zeros((3, 1), np.int64)  # time, rising edges and all edges until then
        self._excused: set[int] = set()

    @property
    def first(self) -> int:
        return self._rising.first + self._falling.first

    @property
    def count(self) -> int:
        return self._rising.count + self._falling.count

    def feed(self, trace: Trace) -> Counts:
        """Follow the mode through a part. Returns the count at each edge of LE."""
        latch, falls = trace["LAT"], trace["CLK"].falling
        rises = self._rising.sample("LAT", latch.edges)
        both = rises + self._falls + np.searchsorted(falls, latch.edges, side="right")
        self._falls += len(falls)
        marks = np.stack([latch.edges, rises, both])
        if latch.initial:
            marks = np.hstack([self._le_rose, marks])
        if latch.final:
            self._le_rose = marks[:, -1:]
        ends = marks[:, 1::2]
        starts = marks[:, ::2][:, : ends.shape[1]]
        self._falling.feed_edges(self._follow(starts, ends, falls), trace.start_ns, trace.end_ns)

        counts = rises + self._falling.sample("LAT", latch.edges)
        # LE's rise can be judged only once its command is known.
        waiting = int(self._le_rose[0, 0]) if latch.final else None
        doubts, self._doubts = self._doubts, []
        for doubt in doubts:
            if doubt[0] == waiting:
                self._doubts.append(doubt)
            elif doubt[0] not in self._excused:
                self._report(*doubt)
        return counts

    def sample(self, name: str, changes: Times) -> Counts:
        """For each change of a data signal, the number of the first edge to see it."""
        counts = self._rising.sample(name, changes)
        if self.double or self._falling.count:
            counts += self._falling.sample(name, changes)
        return counts

    def _follow(self, starts: Counts, ends: Counts, falls: Times) -> Times:
        """Act on the commands that switch the mode. Returns the falling edges that sample."""
        _, rises, edges = ends - starts
        sampling, since = [falls[:0]], 0
        self._excused = set()
        for pulse in np.flatnonzero(((rises == DDR) | (edges >= SDR)) & self._has_ddr):
            until = int(np.searchsorted(falls, ends[0, pulse], side="right"))
            if self.double and edges[pulse] >= SDR:
                sampling.append(self._once_begun(falls[since:until]))
                self.double = False
                if edges[pulse] >= SDR + 2:  # SDR, whichever way its two ends are taken
                    self._excused |= {int(starts[0, pulse]), int(ends[0, pulse])}
            elif not self.double and rises[pulse] == DDR:
                self.double, self._double_from, since = True, int(ends[1, pulse]), until
        if self.double:
            sampling.append(self._once_begun(falls[since:]))
        return np.concatenate(sampling)

    def _once_begun(self, falls: Times) -> Times:
        begun: Times = falls[self._rising.count_at(falls) > self._double_from]
        return begun

    def _doubt(self, time_ns: int, rule: str, message: str) -> None:
        if message.startswith("LAT"):
            self._doubts.append((time_ns, rule, message))
        else:
            self._report(time_ns, rule, message)
