"""What all readers fill: levels go in a block at a time, and only the edges are kept."""

from array import array
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledwave_host.captures import limits
from ledwave_host.captures.names import Channel, listed, match, signal_named
from ledwave_host.captures.rates import estimate_period
from ledwave_host.captures.unnamed import identify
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
        self.wanted = wanted
        self._names: dict[str, str] = {}
        self._unused: list[str] = []
        self._unnamed: Sequence[Channel] = ()
        self._wires: dict[str, _Wire] = {}

    def choose(self, channels: Sequence[Channel], analog: Sequence[str] = ()) -> dict[str, Channel]:
        """The channel to read for each signal."""
        if not channels:
            raise ValueError("it has no logic channels; record and export digital ones")
        chosen = match(channels, self.wanted, self.notes)
        if not chosen:  # Read them all, and see what they do.
            self._unnamed = list({channel.wire: channel for channel in channels}.values())
            if len(self._unnamed) > limits.UNNAMED_CHANNELS:
                raise _no_names(channels)
            chosen = {str(number): channel for number, channel in enumerate(self._unnamed)}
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
        if self._unnamed:
            self._name_by_behaviour(start_ns)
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

    def _name_by_behaviour(self, start_ns: int) -> None:
        active = {key: w.signal(start_ns, 0) for key, w in self._wires.items() if len(w.edges) > 1}
        if not active:
            raise ValueError(
                f"no pulse is on {listed(self._unnamed)}; "
                "check the probes, the ground and the threshold"
            )
        found = identify(active)
        if not found:
            raise _no_names([self._unnamed[int(key)] for key in active])
        self._unused[:0] = [name for key, name in self._names.items() if key not in found.values()]
        self._names = {signal: self._names[key] for signal, key in found.items()}
        self._wires = {signal: self._wires[key] for signal, key in found.items()}
        pairs = ",".join(f"{signal}={name}" for signal, name in self._names.items())
        order = " Colours are taken in the channels' order." if "R1" in found else ""
        self.notes.append(
            f"No channel has a signal's name, so the signals were told from their pulses.{order} "
            f"If that is wrong, correct this: --map '{pairs}'"
        )


def _no_names(channels: Sequence[Channel]) -> ValueError:
    signals = ("CKI", "DAI", "STI") if len(channels) <= 3 else ("CLK", "LAT", "OE")
    pairs = ",".join(f"{name}={c.name}" for name, c in zip(signals, channels, strict=False))
    return ValueError(
        f"neither their names nor their pulses tell what {listed(channels)} are; "
        f"say which is which, as in --map '{pairs}'"
    )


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
    ticks = round(1 / unit_ns)
    if counts.dtype == np.int64 and ticks > 1 and abs(ticks * unit_ns - 1) < 1e-12:
        # Halves all round up, so that a period of whole nanoseconds stays the same.
        return (counts.astype(np.int64) + ticks // 2) // ticks
    return np.rint(counts * unit_ns).astype(np.int64)
