"""The serial side of S-PWM chips: chains of shift registers, and commands by the length of LE."""

from __future__ import annotations

from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple, overload

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, Report
from ledwave_host.virtual.clock import Counts
from ledwave_host.virtual.spwm.edges import DDR, SDR, SamplingEdges
from ledwave_host.virtual.spwm.models import Keyed

Words = NDArray[np.uint16]

# 11.1: sampling edges with LE high.
DATA_LATCH, VSYNC, WR_CFG, PRE_ACT = 1, 3, 5, 14
NAMES = {
    DATA_LATCH: "DATA_LATCH",
    DDR: "DDR",
    VSYNC: "VSYNC",
    WR_CFG: "WR_CFG",
    PRE_ACT: "PRE_ACT",
    SDR: "SDR",
}
# No driver says what LE 11 does, so it is named by its length.
_KEYED_NAMES = {n: NAMES[n] for n in (DATA_LATCH, VSYNC, WR_CFG, PRE_ACT)} | {11: "LE_11"}
_WORD_BITS = 16
_LONG_AGO = -(1 << 40)


class Command(NamedTuple):
    """One LE pulse, timed at its fall. A WR_CFG has the word in the chip nearest the R1 input."""

    time_ns: int
    name: str
    clocks: int
    register: int | None = None
    value: int | None = None


class Batch(NamedTuple):
    """Commands as arrays."""

    times: Times
    clocks: Counts  # with LE high
    words: Words  # [command, signal, chip]: what each chip held; chip 0 is nearest the input


class CommandLog(Sequence[Command]):
    """Every command so far. They are stored as numbers, and become `Command`s when read."""

    def __init__(self, names: Mapping[int, str]) -> None:
        self._names = names
        self._fields = array("q")

    def __len__(self) -> int:
        return len(self._fields) // 3

    @overload
    def __getitem__(self, index: int) -> Command: ...
    @overload
    def __getitem__(self, index: slice) -> list[Command]: ...
    def __getitem__(self, index: int | slice) -> Command | list[Command]:
        if isinstance(index, slice):
            return [self[each] for each in range(len(self))[index]]
        start = 3 * range(len(self))[index]
        time_ns, clocks, word = self._fields[start : start + 3]
        name = self._names.get(min(clocks, SDR), "UNKNOWN")
        if clocks == WR_CFG:
            return Command(time_ns, name, clocks, word >> 8, word & 0xFF)
        return Command(time_ns, name, clocks)

    def clear(self) -> None:
        del self._fields[:]

    def _extend(self, batch: Batch) -> None:
        fields = np.column_stack([batch.times, batch.clocks, batch.words[:, 0, 0]])
        self._fields.frombytes(fields.astype(np.int64).tobytes())


class CommandDecoder:
    """Data shifts on every sampling edge, whatever LE does. A command acts when LE falls."""

    def __init__(
        self, signals: Sequence[str], chips: int, report: Report, keyed: Keyed | None
    ) -> None:
        self._names = _KEYED_NAMES if keyed else NAMES
        self.log = CommandLog(self._names)
        self._keyed = keyed
        self._latest = 0  # the length of the latest command
        self._signals = signals
        self._chips = chips
        self._report = report
        self._chain = np.zeros((len(signals), chips * _WORD_BITS), np.uint8)  # oldest bit first
        self._rose = 0  # the clock count when LE last rose
        self._fell = _LONG_AGO  # and when it last fell

    def feed(self, trace: Trace, clock: SamplingEdges) -> Batch:
        latch, was_double = trace["LAT"], clock.double
        counts = clock.feed(trace)
        if latch.initial:
            counts = np.append(self._rose, counts)
        if latch.final:
            self._rose = int(counts[-1])
        ends = counts[1::2]
        starts = counts[::2][: len(ends)]
        previous = np.append(self._fell, ends)
        self._fell = int(previous[-1])

        batch = Batch(latch.falling, ends - starts, self._shift(trace, clock, ends))
        self._check(batch, ends - previous[:-1])
        if self._keyed:
            self._check_idle(batch, ends - previous[:-1], self._keyed.idle)
        else:
            self._check_switches(batch, was_double)
        self.log._extend(batch)
        return batch

    def _shift(self, trace: Trace, clock: SamplingEdges, ends: Counts) -> Words:
        """Shift the part's data in, and return the chains' words at each clock count in `ends`."""
        length = self._chain.shape[1]
        words = np.empty((len(ends), len(self._signals), self._chips), np.uint16)
        for index, name in enumerate(self._signals):
            wire = trace[name]
            runs = np.diff(clock.sample(name, wire.edges), prepend=clock.first, append=clock.count)
            levels = np.full(len(runs), wire.initial, np.uint8)
            levels[1::2] ^= 1
            bits = np.concatenate([self._chain[index], levels.repeat(runs)])
            held = sliding_window_view(bits, length)[ends - clock.first]
            words[:, index, ::-1] = np.packbits(held, axis=1).view(">u2")
            self._chain[index] = bits[-length:]
        return words

    def _check_switches(self, batch: Batch, double: bool) -> None:
        for index in np.flatnonzero((batch.clocks == DDR) | (batch.clocks >= SDR)):
            if double and batch.clocks[index] == DDR:
                message = "LE for 2 edges in double-edge mode; was an earlier 2-clock LE a slip?"
                self._report(int(batch.times[index]), "ddr-repeated", message)
            double = batch.clocks[index] == DDR

    def _check_idle(self, batch: Batch, since_previous: Counts, least: Mapping[int, int]) -> None:
        lengths = np.append(self._latest, batch.clocks)
        self._latest, before = int(lengths[-1]), lengths[:-1]
        has_data = np.isin(batch.clocks, [DATA_LATCH, WR_CFG])
        idle = since_previous - np.where(has_data, self._chain.shape[1], batch.clocks)
        for clocks, needed in least.items():
            short = (before == clocks) & (idle >= 0) & (idle < needed)  # below 0 is short-data
            if clocks == WR_CFG:  # only between the words
                short &= batch.clocks == WR_CFG
            for index in np.flatnonzero(short)[:FAULTS_PER_RULE]:
                message = f"{idle[index]} idle clocks followed LE {clocks}; allow {needed}"
                self._report(int(batch.times[index]), "idle-too-short", message)

    def _check(self, batch: Batch, since_previous: Counts) -> None:
        clocks = batch.clocks
        length = self._chain.shape[1]
        known = np.isin(np.minimum(clocks, SDR), list(self._names))
        short = np.isin(clocks, [DATA_LATCH, WR_CFG]) & (since_previous < length)
        for rule, broken, message in (
            ("unknown-command", ~known, "LE was high for {clocks} clocks, which is no command"),
            ("command-gap", since_previous == clocks, "no clock saw LE low between two commands"),
            ("short-data", short, "{since} bits since the last command; the chain holds {length}"),
        ):
            for index in np.flatnonzero(broken)[:FAULTS_PER_RULE]:
                filled = message.format(
                    clocks=clocks[index], since=since_previous[index], length=length
                )
                self._report(int(batch.times[index]), rule, filled)
