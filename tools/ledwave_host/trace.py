"""Pin waveforms, held as arrays of edge times. All times are whole nanoseconds."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ledwave_host.files import replace_atomically

Times = NDArray[np.int64]

_CODE_CHARACTERS = bytes(range(ord("A"), ord("Z") + 1))
_CHANGES_PER_WRITE = 1 << 16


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
        """Write a value change dump (IEEE 1364, clause 18), for PulseView, GTKWave or sigrok."""
        codes = [_vcd_code(index) for index in range(len(self))]
        with replace_atomically(path) as file:
            file.write(_vcd_header(self, codes))
            file.writelines(_vcd_changes(self, codes))
            if self.end_ns > self.start_ns:
                # Viewers stop at the last timestamp, so without this one they drop the last change.
                file.write(b"#%d\n" % self.end_ns)


def _vcd_code(index: int) -> bytes:
    """The short name by which the dump refers to a signal: A to Z, then AA, AB and so on."""
    lead, last = divmod(index, len(_CODE_CHARACTERS))
    return (_vcd_code(lead - 1) if lead else b"") + _CODE_CHARACTERS[last : last + 1]


def _vcd_header(trace: Trace, codes: list[bytes]) -> bytes:
    lines = [b"$timescale 1 ns $end", b"$scope module ledwave $end"]
    for name, code in zip(trace, codes, strict=True):
        if name.split() != [name] or not name.isascii():
            raise ValueError(f"signal name {name!r} cannot go in a VCD; use ASCII without spaces")
        lines.append(b"$var wire 1 %s %s $end" % (code, name.encode()))
    lines += [b"$upscope $end", b"$enddefinitions $end", b"#%d" % trace.start_ns, b"$dumpvars"]
    for signal, code in zip(trace.values(), codes, strict=True):
        lines.append(b"%d%s" % (signal.initial, code))
    return b"\n".join([*lines, b"$end\n"])


def _vcd_changes(trace: Trace, codes: list[bytes]) -> Iterator[bytes]:
    """Every edge in order of time, a block at a time."""
    if not trace:
        return
    # An edge is held as its index in this list.
    spellings = [b"%d%s\n" % (level, code) for code in codes for level in (0, 1)]
    changes = np.concatenate(
        [
            2 * index + (np.arange(1, len(signal.edges) + 1) + signal.initial) % 2
            for index, signal in enumerate(trace.values())
        ]
    )
    times = np.concatenate([signal.edges for signal in trace.values()])
    order = np.argsort(times, kind="stable")

    now = trace.start_ns
    for first in range(0, len(order), _CHANGES_PER_WRITE):
        block = order[first : first + _CHANGES_PER_WRITE]
        lines = []
        for time, change in zip(times[block].tolist(), changes[block].tolist(), strict=True):
            if time != now:
                lines.append(b"#%d\n" % time)
                now = time
            lines.append(spellings[change])
        yield b"".join(lines)
