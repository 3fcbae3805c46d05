"""Guesses which kind of chip a capture was meant for."""

from __future__ import annotations

import numpy as np

from ledwave_host.chips import BCM, CHAIN, SPWM, STRIP, Family
from ledwave_host.decoder.arrays import moves
from ledwave_host.decoder.clock import Ticks, rate_of
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.spwm.commands import PRE_ACT, VSYNC

# For each signal, the other names that a capture may give it.
_STAND_INS: dict[Family, dict[str, tuple[str, ...]]] = {
    CHAIN: {"CKI": ("CLK",), "DAI": ("DIN", "SDI"), "STI": ("LAT",)},
    STRIP: {"DIN": ("SDI",)},
}
_PANEL_STAND_INS = {"R1": ("SDI", "DIN")}
_RUNNING = 0.999
_PULSES = 100_000  # A sample of this many pulses shows the family.


def guess_family(trace: Trace, sample_ns: float) -> Family:
    if {"CKI", "DAI", "STI"} & set(trace):
        return CHAIN
    if all(name.startswith(("DIN", "FDIN")) for name in trace):
        return STRIP
    if set(trace) == {"CLK", "DIN"}:
        return CHAIN
    return SPWM if _is_spwm(trace, sample_ns) else BCM


def with_connector_names(trace: Trace, family: Family) -> Trace:
    signals = dict(trace)
    for name, others in _STAND_INS.get(family, _PANEL_STAND_INS).items():
        for other in others:
            if other in signals and name not in signals:
                signals[name] = signals.pop(other)
    return Trace(signals, trace.start_ns, trace.end_ns)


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

    ticks = Ticks(trace["CLK"])

    def widths_of(name: str, double: bool = False) -> Times:
        if name not in trace:
            return np.empty(0, np.int64)
        count = ticks.edges if double else ticks.clocks
        starts, ends = (times[:_PULSES] for times in trace[name].pulses())
        return count(ends) - count(starts)

    commands, rows = widths_of("LAT"), widths_of("OE")
    for each in commands, widths_of("LAT", double=True):
        if ((each[:-1] == VSYNC) & (each[1:] == PRE_ACT)).any():
            return True
    if (commands == PRE_ACT).any():
        return True
    if len(rows):
        # In DDR, ROW changes so near the clock that sampling can add one or lose one.
        usual = (3, 4, 5, 12) if rate.running > _RUNNING else (4, 12)
        return bool(np.isin(rows, usual).mean() > 0.8)
    return rate.running > _RUNNING  # a shift register's clock rests at each latch
