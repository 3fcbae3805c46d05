"""A captured clock: its rate, and what the edges that sample data saw."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.decoder.arrays import blocks, spread_out
from ledwave_host.decoder.result import counted, frequency
from ledwave_host.trace import Signal, Times

WORD_BITS = 16


class Rate(NamedTuple):
    period_ns: float  # the mean of the usual periods
    error: float  # the most by which sampling can have moved that, as a share
    pauses: int
    running: float  # the share of the time that the usual periods fill

    @property
    def hz(self) -> float:
        return 1e9 / self.period_ns

    def __str__(self) -> str:
        others = counted(self.pauses, "longer period")
        return f"{frequency(self.hz)}, " + (f"with {others}" if self.pauses else "never pausing")


def rate_of(wire: Signal, sample_ns: float) -> Rate | None:
    rising = wire.rising
    if len(rising) < 3:
        return None
    some = spread_out(len(rising) - 1)
    median = int(np.sort(rising[some + 1] - rising[some])[(len(some) - 1) // 2])
    reach = 2 * sample_ns + 2 + median / 50
    total = count = pauses = 0
    for block in blocks(rising, 1):
        periods = np.diff(block)
        usual = periods[np.abs(periods - median) <= reach]
        total, count = total + int(usual.sum()), count + len(usual)
        pauses += int((periods > median + reach).sum())
    error = (pauses + 1) * sample_ns / total
    return Rate(total / count, error, pauses, total / int(rising[-1] - rising[0]))


class Ticks:
    """Numbers the edges that sample data: rising ones, and after `double_from_ns` all."""

    def __init__(self, wire: Signal, double_from_ns: int | None = None) -> None:
        self.wire = wire
        self.double = double_from_ns is not None
        self._switch = len(wire.edges)  # the first edge of those that all count
        if double_from_ns is not None:
            self._switch = int(np.searchsorted(wire.edges, double_from_ns, "right"))
        self.starts_double = self._switch == 0
        self._singles = (self._switch + 1 - wire.initial) // 2
        self.total = self._singles + len(wire.edges) - self._switch

    def edges(self, times: Times) -> Times:
        """Edges of either kind, up to and at each time."""
        return np.searchsorted(self.wire.edges, times, "right")

    def clocks(self, times: Times) -> Times:
        """Rising edges, up to and at each time."""
        return (self.edges(times) + 1 - self.wire.initial) // 2

    def count(self, times: Times) -> Times:
        """Sampling edges, up to and at each time."""
        edges = self.edges(times)
        singles = (edges + 1 - self.wire.initial) // 2
        return np.where(edges <= self._switch, singles, self._singles + edges - self._switch)

    def time_of(self, ticks: Times) -> Times:
        single, double = 2 * ticks + self.wire.initial, ticks - self._singles + self._switch
        return self.wire.edges[np.where(ticks < self._singles, single, double)]

    def bits(self, data: Signal, ends: Times, length: int) -> NDArray[np.uint8]:
        """The `length` bits before each count in `ends`, as sent. Those before the trace are 0."""
        bits = np.empty((len(ends), length), np.uint8)
        step = max((1 << 18) // length, 1)
        for first in range(0, len(ends), step):
            ticks = ends[first : first + step, None] + np.arange(-length, 0)
            levels = data.level_before(self.time_of(ticks.clip(min=0)))
            bits[first : first + step] = levels * (ticks >= 0)
        return bits

    def words(self, data: Signal, ends: Times, chips: int) -> Times:
        """What a chain holds at each count, as [count, chip], from the farthest chip."""
        bits = self.bits(data, ends, WORD_BITS * chips)
        return np.packbits(bits, axis=1).view(">u2").astype(np.int64)
