"""Decodes a capture of a DM412 chain."""

from __future__ import annotations

import re

import numpy as np

from ledwave_host.decoder.arrays import HIGH, LOW, NO_TIMES, commonest, pieces, with_signals
from ledwave_host.decoder.clock import Ticks, rate_of
from ledwave_host.decoder.limits import Limits
from ledwave_host.decoder.panel import Known
from ledwave_host.decoder.result import Decoding, Picture, Progress, counted, frequency
from ledwave_host.decoder.sampling import judge_rate, untie
from ledwave_host.decoder.strip import MOST_PIXELS, last_light
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import Fault
from ledwave_host.virtual.chain import dm412 as chip
from ledwave_host.virtual.chain.auto_latch import AutoLatch

_PIXEL_BITS = 48


def decode_dm412(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, progress: Progress
) -> None:
    limits = Limits(result, trace, sample_ns)
    for name, level in ("CKI", 0), ("CKI", 1), ("STI", 0), ("STI", 1):
        section = chip.RULES["pulse-too-short"]
        limits.pulses("pulse-too-short", section, name, level, chip.PULSE_MIN_NS)
    rate = rate_of(trace["CKI"], sample_ns) if "CKI" in trace else None
    faults = None
    if rate:
        ticks = Ticks(trace["CKI"])
        judge_rate(result, trace, ("DAI",), trace["CKI"], rate, sample_ns)
        untie(result, trace, ("DAI", "STI"), ticks, rate, sample_ns)
        section = chip.RULES["clock-too-fast"]
        limits.period("clock-too-fast", section, "CKI", 1e9 / chip.FCKI_MAX_HZ)
        limits.setup_hold(chip.RULES["setup-hold"], ("DAI", "STI"), ticks, chip.SETUP_HOLD_NS)
        result.facts["Clock"] = str(rate)
        faults = _play(result, trace, ticks, known, progress)
        faults = [fault for fault in faults if not _is_near_miss(fault, limits.slack_ns)]
    else:
        result.state("Clock", None, "CKI")
        result.unchecked.append("the data and the latches, which need CKI")
    result.faults = limits.verdict(faults)


def _play(
    result: Decoding, trace: Trace, ticks: Ticks, known: Known, progress: Progress
) -> list[Fault]:
    has_data = "DAI" in trace
    trace = with_signals(trace, DAI=trace.get("DAI", LOW))
    latches = _latches(result, trace)
    bits = np.diff(ticks.count(latches), prepend=0)
    whole = bits[1:][bits[1:] > 0]  # the first frame may have begun before the capture
    count = round((commonest(whole) or int(bits[:1].sum())) / _PIXEL_BITS)
    guess = "" if len(whole) else ", if the only frame is whole"
    chain = counted(count, "pixel") + guess if count else None
    result.state("Chain", chain, "two latches")
    width, height = known.size or (max(count, 1), 1)
    if width * height > MOST_PIXELS:
        raise ValueError(
            f"a chain of {width * height} pixels is too long; pass a --size of up to {MOST_PIXELS}"
        )

    joined = len(latches) > 0 and bits[0] < _PIXEL_BITS * width * height
    since_ns = int(latches[0]) + 1 if joined else trace.start_ns
    virtual, levels = chip.VirtualDM412(width * height, width=width), None
    for piece in pieces(trace, progress):
        levels = last_light(virtual.feed(piece), levels, since_ns)
    result.state("Picture", None, "CKI, DAI and a whole frame with its latch")
    if levels is not None and has_data:
        result.picture = Picture(levels, virtual.full_scale)
        result.facts["Picture"] = f"{width}x{height}, from the last frame that is not black"

    clocked_ns = int(trace["CKI"].edges[0]) if trace["CKI"].initial else trace.start_ns - 1
    return [
        fault
        for fault in virtual.faults
        if not (fault.rule == "short-frame" and fault.time_ns < since_ns)
        and not (fault.rule.startswith("auto-latch") and fault.time_ns <= clocked_ns)
    ]


def _latches(result: Decoding, trace: Trace) -> Times:
    finder = AutoLatch(lambda *fault: None)
    automatic = [finder.feed(piece) for piece in pieces(trace, lambda share: None)]
    strobed = trace.get("STI", HIGH).falling
    latches = np.sort(np.concatenate([NO_TIMES, strobed, *automatic]))
    text = f"{len(strobed):,} on STI, {len(latches) - len(strobed):,} automatic"
    if len(latches) > 1:
        text += f"; {frequency(1e9 / max(np.median(np.diff(latches)), 1))}"
    result.state("Latches", text if len(latches) else None, "STI, or DAI with an automatic latch")
    return latches


def _is_near_miss(fault: Fault, slack_ns: float) -> bool:
    """Whether a level of the automatic latch was short by no more than sampling explains."""
    if fault.rule != "auto-latch-fast":
        return False
    lasted, allowed = map(int, re.findall(r"(\d+) ns", fault.message))
    return lasted + slack_ns >= allowed
