"""Guesses which kind of chip a capture was meant for."""

from __future__ import annotations

from enum import Enum

import numpy as np

from ledwave_host.captures.unnamed import is_strip
from ledwave_host.chips import BCM, CHAIN, SPWM, STRIP, Family
from ledwave_host.decoder.arrays import NO_TIMES, commonest, moves
from ledwave_host.decoder.clock import Ticks, rate_of
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.bcm.rules import CHIPS
from ledwave_host.virtual.spwm.commands import DATA_LATCH, PRE_ACT, VSYNC, WR_CFG
from ledwave_host.virtual.spwm.edges import DDR, SDR

# For each signal, the other names that a capture may give it.
_STAND_INS: dict[object, dict[str, tuple[str, ...]]] = {
    CHAIN: {"CKI": ("CLK",), "DAI": ("DIN", "SDI"), "STI": ("LAT",)},
    STRIP: {"DIN": ("SDI",)},
}
_PANEL_STAND_INS = {"R1": ("SDI", "DIN")}
_RUNNING = 0.999
_PULSES = 100_000  # A sample of this many pulses shows the family.
_GREY_CLOCKS = 32  # a line, at least; a shift register's line has a pulse for each bit plane
_SHIFT_COMMANDS = [n for chip in CHIPS.values() for n in (*chip.latches, *chip.writes)]


class Foreign(Enum):
    """The panels for which there is no driver."""

    GREY_CLOCK = "the family with a grey clock on OE, such as the ICN2053"
    UNKNOWN = "unknown: its commands fit no known family"


def guess_family(trace: Trace, sample_ns: float) -> Family | Foreign:
    active = {name for name in trace if moves(trace, name)}
    if _lone_strip(trace):
        return STRIP
    if {"CKI", "DAI", "STI"} & active:
        return CHAIN
    if all(name.startswith(("DIN", "FDIN")) for name in active):
        return STRIP
    if active == {"CLK", "DIN"}:  # a simulator's dump has the design's own clock
        rate = rate_of(trace["CLK"], sample_ns)
        return STRIP if rate and rate.running > _RUNNING and is_strip(trace["DIN"]) else CHAIN
    if has_grey_clock(trace):
        return Foreign.GREY_CLOCK
    commands = _widths(trace, "LAT")
    if _is_spwm(trace, sample_ns):
        return Foreign.UNKNOWN if _lacks_writes(trace) else SPWM
    strange = np.setdiff1d(commands[commands > VSYNC], _SHIFT_COMMANDS)
    return Foreign.UNKNOWN if len(strange) > 1 else BCM  # one may be a slip


def has_grey_clock(trace: Trace) -> bool:
    """Whether OE has a burst of pulses for each line, and LAT does not mark bit planes."""
    if not moves(trace, "OE"):
        return False
    commands, counts = _widths(trace, "LAT"), pulses_a_line(trace)
    has_frames = np.isin([DATA_LATCH, VSYNC], commands).all()
    if not len(counts):  # ROW comes less often than once a word
        clocks = len(trace["CLK"].edges) if "CLK" in trace else 0
        return bool(has_frames and len(trace["OE"].edges) > clocks / 8)
    count = commonest(counts) or 0
    # A shift register's OE may be chopped for dimming, but it has a latch for each line.
    latches = len(trace["LAT"].edges) // 2 if "LAT" in trace else 0
    is_shifting = not has_frames and latches >= len(counts) and commonest(commands) != DATA_LATCH
    return bool(count >= _GREY_CLOCKS and (counts == count).mean() > 0.5 and not is_shifting)


def pulses_a_line(trace: Trace) -> Times:
    """The pulses on OE between changes of A, which every row driver moves for every line."""
    if "A" not in trace:
        return NO_TIMES
    oe = trace["OE"]
    counts = np.diff(np.searchsorted(oe.edges, trace["A"].edges) + 1 - oe.initial >> 1)
    return counts[counts > 0]


def with_connector_names(trace: Trace, family: Family | Foreign) -> Trace:
    if family is STRIP and (lone := _lone_strip(trace)):
        return Trace({"DIN": trace[lone]}, trace.start_ns, trace.end_ns)
    signals = dict(trace)
    for name, others in _STAND_INS.get(family, _PANEL_STAND_INS).items():
        for other in others:
            if other in signals and name not in signals:
                signals[name] = signals.pop(other)
    return Trace(signals, trace.start_ns, trace.end_ns)


def _lone_strip(trace: Trace) -> str | None:
    """The one active wire, if it feeds a strip under a name such as A or SDI."""
    first, *others = [name for name in trace if moves(trace, name)] or ["CLK"]
    is_taken = first in ("CLK", "LAT", "OE", "CKI", "STI") or first.startswith(("DIN", "FDIN"))
    return first if not others and not is_taken and is_strip(trace[first]) else None


def _widths(trace: Trace, name: str, double: bool = False) -> Times:
    """The first pulses of a signal, in rising clock edges or in both kinds."""
    if name not in trace or "CLK" not in trace:
        return NO_TIMES
    ticks = Ticks(trace["CLK"])
    count = ticks.edges if double else ticks.clocks
    starts, ends = (times[:_PULSES] for times in trace[name].pulses())
    return count(ends) - count(starts)


def _lacks_writes(trace: Trace) -> bool:
    """Whether commands that are not ours come again and again, and none of our register writes."""
    single, double = _widths(trace, "LAT"), _widths(trace, "LAT", double=True)
    if any(((each[:-1] == PRE_ACT) & (each[1:] == WR_CFG)).any() for each in (single, double)):
        return False
    ours = 0, DATA_LATCH, DDR, VSYNC, WR_CFG, PRE_ACT
    return bool((~np.isin(single, ours) & (single < SDR) & ~np.isin(double, ours)).sum() > 1)


def _is_spwm(trace: Trace, sample_ns: float) -> bool:
    rate = rate_of(trace["CLK"], sample_ns) if "CLK" in trace else None
    if rate is None:  # ROW is a brief high pulse, where OE is low for most of the time
        if not moves(trace, "OE"):
            return False
        starts, ends = trace["OE"].pulses()
        widths, periods = ends - starts, np.diff(starts)
        if not len(periods):
            return False
        regular = np.abs(periods - np.median(periods)) <= 2 * sample_ns + 2
        return bool(regular.mean() > 0.9 and np.median(widths) < np.median(periods) / 4)

    commands, rows = _widths(trace, "LAT"), _widths(trace, "OE")
    for each in commands, _widths(trace, "LAT", double=True):
        if ((each[:-1] == VSYNC) & (each[1:] == PRE_ACT)).any():
            return True
    if (commands == PRE_ACT).any():
        return True
    if len(rows):
        # In DDR, ROW changes so near the clock that sampling can add one or lose one.
        usual = (3, 4, 5, 12) if rate.running > _RUNNING else (4, 12)
        return bool(np.isin(rows, usual).mean() > 0.8)
    return rate.running > _RUNNING  # a shift register's clock rests at each latch
