"""The commands and register writes in an S-PWM capture. Section numbers are the DP3365S's."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.decoder.arrays import commonest
from ledwave_host.decoder.clock import WORD_BITS, Rate, Ticks
from ledwave_host.decoder.panel import COLOURS, MOST_CHIPS, MOST_LINES
from ledwave_host.decoder.result import moment
from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.spwm.commands import DATA_LATCH, NAMES, PRE_ACT, VSYNC, WR_CFG
from ledwave_host.virtual.spwm.edges import DDR, SDR
from ledwave_host.virtual.wiring import OUTPUTS

_MOST_WRITES = 20_000  # minutes of a controller that writes one a frame
_MOST_LISTED = 100_000


class Commands(NamedTuple):
    """Whole LE pulses."""

    times: Times  # of the fall
    codes: Times  # 11.1: sampling edges with LE high; SDR for that many or more
    ends: Times  # sampling edges up to the fall

    def at(self, code: int) -> Times:
        times: Times = self.times[self.codes == code]
        return times


class Writes(NamedTuple):
    """The register writes whose words the capture has in full."""

    times: Times
    words: dict[str, Times]  # for each signal, [write, chip] from the farthest chip

    def values(self, signal: str) -> dict[int, int]:
        """The latest of each register of the nearest chip, in the order first written."""
        return {word >> 8: word & 0xFF for word in self.words[signal][:, -1].tolist()}

    def only(self, chosen: NDArray[np.bool_]) -> Writes:
        words = {name: sent[chosen] for name, sent in self.words.items()}
        return Writes(self.times[chosen], {name: w for name, w in words.items() if len(w)})


def is_double_edged(latch: Signal, clock: Signal, rate: Rate) -> bool:
    """11.3: in DDR a latch lasts half a clock, and PRE_ACT seven."""
    starts, ends = latch.pulses()
    ticks = Ticks(clock)
    clocks, widths = ticks.clocks(ends) - ticks.clocks(starts), (ends - starts) / rate.period_ns
    narrow = widths < 1.5
    halved = bool(narrow.any() and widths[narrow].mean() < 0.75)
    # A controller may set the chips up before it sends DDR.
    later = clocks[narrow.argmax() :] if halved else clocks
    whole, half = (later == PRE_ACT).sum(), (np.abs(later - PRE_ACT // 2) <= 1).sum()
    enables, stores = (np.abs(widths - edges / 2) < 0.6 for edges in (PRE_ACT, WR_CFG))
    writes = (enables[:-1] & stores[1:]).sum()
    return bool(writes > whole or (halved and half >= whole))


def ddr_command(latch: Signal, clock: Signal) -> int | None:
    """When DDR began, in a double-edge capture that has the command."""
    starts, ends = latch.pulses()
    ticks = Ticks(clock)
    clocks, edges = (count(ends) - count(starts) for count in (ticks.clocks, ticks.edges))
    after_sdr = np.append(False, clocks[:-1] >= SDR)[: len(clocks)]
    in_time = np.cumsum(edges == DATA_LATCH) == 0
    found = ends[(clocks == DDR) & ((edges == 2 * DDR) | after_sdr) & in_time]
    return int(found[0]) if len(found) else None


def read_commands(latch: Signal, ticks: Ticks, longest: int = SDR) -> Commands:
    starts, ends = latch.pulses()
    counts = ticks.count(ends)
    return Commands(ends, np.minimum(counts - ticks.count(starts), longest), counts)


def chain_length(commands: Commands, ticks: Ticks, data: Signal | None) -> int | None:
    """11.2: a latch follows a word for each chip. A controller may add idle clocks."""
    gaps = np.diff(commands.ends)
    latching = commands.codes == DATA_LATCH
    writing = (commands.codes[1:] == WR_CFG) & (commands.codes[:-1] == PRE_ACT)
    keys = (commands.codes[1:] == WR_CFG) & (commands.codes[:-1] == WR_CFG)
    spans = (commonest(gaps[pairs]) for pairs in (latching[1:] & latching[:-1], keys, writing))
    bits = next(filter(None, spans), 0)
    chips = bits // WORD_BITS
    if not 1 <= chips <= MOST_CHIPS:
        return None
    if data is not None and writing.any():  # every chip is sent the same address
        addresses = ticks.words(data, commands.ends[1:][writing][:64], chips) >> 8
        sent = np.logical_or.accumulate(addresses == addresses[:, -1:], axis=1)
        chips = int(sent.sum(axis=1).max())
    return chips


def lines_uploaded(commands: Commands) -> int | None:
    latches = np.diff(np.searchsorted(commands.at(DATA_LATCH), commands.at(VSYNC)))
    whole = (latches > 0) & (latches % OUTPUTS == 0) & (latches <= OUTPUTS * MOST_LINES)
    return commonest(latches[whole] // OUTPUTS)


def read_writes(
    trace: Trace, commands: Commands, ticks: Ticks, chips: int, writing: NDArray[np.bool_]
) -> Writes:
    chosen = np.flatnonzero(writing & (commands.ends >= WORD_BITS * chips))[:_MOST_WRITES]
    words = {
        name: ticks.words(trace[name], commands.ends[chosen], chips)
        for name in COLOURS
        if name in trace and len(chosen)
    }
    return Writes(commands.times[chosen], {name: w for name, w in words.items() if w.any()})


def tally(commands: Commands, names: Mapping[int, str] = NAMES) -> str:
    counts = Counter(commands.codes.tolist())
    return ", ".join(f"{count:,} {_name(code, names)}" for code, count in counts.items())


def listing(commands: Commands, writes: Writes, names: Mapping[int, str] = NAMES) -> list[str]:
    """A line for each command, and one for each run of latches."""
    codes = commands.codes
    repeated = np.append(False, (codes[1:] == DATA_LATCH) & (codes[:-1] == DATA_LATCH))
    firsts = np.flatnonzero(~repeated[: len(codes)])
    runs = np.diff(firsts, append=len(codes))
    written = {time_ns: n for n, time_ns in enumerate(writes.times.tolist())}
    lines = []
    for first, run in zip(firsts[:_MOST_LISTED].tolist(), runs.tolist(), strict=False):
        time_ns, text = int(commands.times[first]), _name(int(codes[first]), names)
        if run > 1:
            text += f" x {run}"
        if time_ns in written and writes.words:
            sent = {name: words[written[time_ns], -1] for name, words in writes.words.items()}
            each = [f"{name}={word:04X}" for name, word in sent.items()]
            text += " " + (" ".join(each) if len(set(sent.values())) > 1 else each[0][-4:])
        lines.append(f"{moment(time_ns)}  {text}")
    return lines


def _name(code: int, names: Mapping[int, str]) -> str:
    return names.get(code, f"LE {code}")
