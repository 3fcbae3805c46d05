"""Pin waveforms, held as arrays of edge times. All times are whole nanoseconds."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

Times = NDArray[np.int64]


@dataclass(frozen=True, eq=False)
class Signal:
    """One wire: its first level, and the rising list of times at which it flips."""

    initial: int
    edges: Times

    @classmethod
    def from_levels(cls, times: ArrayLike, levels: ArrayLike, initial: int = 0) -> Signal:
        """The wire that takes `levels[i]` at `times[i]`. A level may repeat."""
        high = np.asarray(levels).astype(bool)
        flips = np.diff(high, prepend=bool(initial))
        return cls(initial, np.asarray(times, dtype=np.int64)[flips])

    @property
    def rising(self) -> Times:
        return self.edges[self.initial :: 2]

    @property
    def falling(self) -> Times:
        return self.edges[1 - self.initial :: 2]

    @property
    def final(self) -> int:
        return self.initial ^ (len(self.edges) & 1)

    def level_before(self, times: ArrayLike) -> NDArray[np.uint8]:
        """The level just before each time: what a flip-flop clocked then would take."""
        flips = np.searchsorted(self.edges, np.asarray(times), side="left")
        return ((flips & 1) ^ self.initial).astype(np.uint8)

    def pulses(self, level: int = 1) -> tuple[Times, Times]:
        """Start and end times of every complete pulse at `level`."""
        edges = self.edges[int(self.initial == level) :]
        ends = edges[1::2]
        return edges[::2][: len(ends)], ends


@dataclass(frozen=True, eq=False)
class Trace(Mapping[str, Signal]):
    """Signals by connector name, from `start_ns` up to but not including `end_ns`."""

    signals: Mapping[str, Signal]
    start_ns: int
    end_ns: int

    def __getitem__(self, name: str) -> Signal:
        if name not in self.signals:
            raise KeyError(f"no signal {name!r} in this trace; it has {', '.join(self.signals)}")
        return self.signals[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self.signals)

    def __len__(self) -> int:
        return len(self.signals)

    @classmethod
    def join(cls, parts: list[Trace]) -> Trace:
        """One trace from consecutive parts with the same signals."""
        if not parts:
            return cls({}, 0, 0)
        signals = {
            name: Signal(first.initial, np.concatenate([part[name].edges for part in parts]))
            for name, first in parts[0].items()
        }
        return cls(signals, parts[0].start_ns, parts[-1].end_ns)

    def between(self, start_ns: int, end_ns: int) -> Trace:
        """The part from `start_ns` up to `end_ns`, with its times unchanged."""
        signals = {}
        for name, signal in self.items():
            first, last = np.searchsorted(signal.edges, [start_ns, end_ns])
            signals[name] = Signal(signal.initial ^ (int(first) & 1), signal.edges[first:last])
        return Trace(signals, start_ns, end_ns)

    def high_widths(self, name: str, clock: str = "CLK") -> list[int]:
        """For each high pulse of `name`, how many rising edges of `clock` see it."""
        starts, ends = self[name].pulses()
        clocks = self[clock].rising
        widths = np.searchsorted(clocks, ends, "right") - np.searchsorted(clocks, starts, "right")
        return [int(width) for width in widths]

    def save_vcd(self, path: str | os.PathLike[str]) -> None:
        """Write a value change dump, for PulseView, GTKWave or sigrok-cli."""
        from ledwave_host.vcd import write_vcd

        write_vcd(self, path)
