"""What all readers fill: levels go in a block at a time, and only the edges are kept."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledwave_host.captures import limits
from ledwave_host.captures.names import Channel, match, signal_named
from ledwave_host.captures.rates import estimate_period
from ledwave_host.trace import Signal, Times, Trace

UNKNOWN, NOT_A_LEVEL = 2, 3
# The level that each character stands for, with those of VHDL's std_logic.
LEVELS = np.full(256, NOT_A_LEVEL, np.uint8)
for _level, _characters in enumerate((b"0lL", b"1hH", b"xXzZuUwW-")):
    LEVELS[list(_characters)] = _level


@dataclass(frozen=True)
class Capture:
    """A logic capture, with its channels under the connector's names."""

    trace: Trace
    sample_ns: float  # the sample period, or an estimate of it; 0 when the times are exact
    names: dict[str, str]  # the file's name for each signal
    unused: list[str]  # the file's other channels
    notes: list[str]  # what the user should be told


class Recording:
    """One file being read, with what the user said about it."""

    def __init__(
        self, wanted: Mapping[str, str], rate_hz: float | None, progress: Callable[[float], None]
    ) -> None:
        self.rate_hz = rate_hz
        self.progress = progress
        self.notes: list[str] = []
        self._wanted = wanted
        self._names: dict[str, str] = {}
        self._unused: list[str] = []
        self._wires: dict[str, _Wire] = {}

    def choose(self, channels: Sequence[Channel], analog: Sequence[str] = ()) -> dict[str, Channel]:
        """The channel to read for each signal."""
        limits.check_channels(len(channels) + len(analog))
        if not channels:
            raise ValueError("it has no logic channels; record and export digital ones")
        chosen = match(channels, self._wanted, self.notes)
        used = {channel.wire for channel in chosen.values()}
        self._names = {signal: channel.name for signal, channel in chosen.items()}
        self._unused = [channel.name for channel in channels if channel.wire not in used]
        self._unused += analog
        if lost := [name for name in analog if signal_named(name) not in (None, *chosen)]:
            self.notes.append(f"not read, as only channels of 0 and 1 are: {', '.join(lost[:24])}")
        self._wires = {signal: _Wire() for signal in chosen}
        return chosen

    def rate(self, stated_hz: float | None) -> float | None:
        """The sample rate: the user's, or else the file's."""
        if self.rate_hz and stated_hz and abs(self.rate_hz / stated_hz - 1) > 1e-6:
            given, stated = self.rate_hz / 1e6, stated_hz / 1e6
            self.notes.append(f"--rate gives {given:g} MHz, but the file says {stated:g} MHz")
        return self.rate_hz or stated_hz

    def add(self, signal: str, times: Times, levels: NDArray[np.uint8]) -> None:
        """`signal` takes each level at its time. Times never fall."""
        self._wires[signal].add(times, levels)
        if sum(len(wire.edges) for wire in self._wires.values()) > limits.EDGES:
            raise ValueError(
                f"it has more edges than the limit of {limits.EDGES:,}; {limits.SHORTEN}"
            )

    def finish(
        self, start_ns: int, end_ns: int, sample_ns: float | None, last_is_sample: bool = False
    ) -> Capture:
        """Without `sample_ns`, it is estimated. `last_is_sample`: a sample starts at `end_ns`."""
        shift = max(0, -start_ns)
        if shift:
            self.notes.append(f"times count from the first sample, at {start_ns} ns in the file")
        if unknown := [name for name, wire in self._wires.items() if wire.was_unknown]:
            self.notes.append(f"x or z on {', '.join(unknown)} is read as no change of level")
        if silent := [name for name, wire in self._wires.items() if wire.level is None]:
            self.notes.append(f"{', '.join(silent)}: never 0 or 1, so read as 0")
        signals = {name: wire.signal(start_ns, shift) for name, wire in self._wires.items()}
        if sample_ns is None:
            sample_ns = estimate_period(signals.values())
        if last_is_sample:
            end_ns += max(1, round(sample_ns))
        ends = [int(signal.edges[-1]) + 1 for signal in signals.values() if len(signal.edges)]
        trace = Trace(signals, start_ns + shift, max([end_ns + shift, *ends]))
        return Capture(trace, sample_ns, self._names, self._unused, self.notes)


class _Wire:
    def __init__(self) -> None:
        self.edges = array("q")  # grows in place, where joining blocks would need twice the room
        self.level: int | None = None
        self.was_unknown = False

    def add(self, times: Times, levels: NDArray[np.uint8]) -> None:
        if len(levels) and levels.max() >= UNKNOWN:
            self.was_unknown = True
            times, levels = times[levels < UNKNOWN], levels[levels < UNKNOWN]
        if not len(levels):
            return
        before = np.uint8(levels[0] if self.level is None else self.level)
        edges = times.compress(levels != np.append(before, levels[:-1]))
        self.level = int(levels[-1])
        # Two edges in the same nanosecond cancel out.
        if (edges[1:] == edges[:-1]).any():
            edges, flips = np.unique(edges, return_counts=True)
            edges = edges[flips % 2 == 1]
        if len(edges) and self.edges and edges[0] == self.edges[-1]:
            self.edges.pop()
            edges = edges[1:]
        self.edges.frombytes(edges.tobytes())

    def signal(self, start_ns: int, shift: int) -> Signal:
        edges = np.frombuffer(self.edges, np.int64)
        edges = edges[np.searchsorted(edges, start_ns) :]
        edges += shift
        return Signal((self.level or 0) ^ (len(edges) & 1), edges)


def to_ns(counts: NDArray[np.int64] | NDArray[np.float64], unit_ns: float) -> Times:
    """`counts` of a unit, as whole nanoseconds."""
    if len(counts) and max(-float(counts.min()), float(counts.max())) * unit_ns > limits.TIME_NS:
        raise ValueError(
            f"a time is above the limit of {limits.TIME_NS / 1e9:,.0f} s; "
            "check the time unit and the sample rate"
        )
    if counts.dtype == np.int64 and unit_ns == int(unit_ns) <= limits.TIME_NS:
        return counts.astype(np.int64) * int(unit_ns)
    return np.rint(counts * unit_ns).astype(np.int64)
