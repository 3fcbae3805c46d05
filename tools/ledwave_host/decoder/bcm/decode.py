"""Decodes a capture of SM16238S chips, or of their plain shift-register kin."""

from __future__ import annotations

import numpy as np

from ledwave_host.decoder.arrays import HIGH, LOW, moves, only, pieces, with_signals
from ledwave_host.decoder.bcm.scan import Scan
from ledwave_host.decoder.bcm.survey import BcmSurvey, survey_bcm
from ledwave_host.decoder.clock import WORD_BITS, Ticks, rate_of
from ledwave_host.decoder.limits import Limits
from ledwave_host.decoder.panel import (
    COLOURS,
    Known,
    Panel,
    find_panel,
    note_missing_colours,
    state_rows,
)
from ledwave_host.decoder.result import Decoding, Progress, counted, duration, frequency, moment
from ledwave_host.decoder.rows import ADDRESS
from ledwave_host.decoder.sampling import judge_rate, untie
from ledwave_host.trace import Signal, Trace
from ledwave_host.virtual.base import INFERRED
from ledwave_host.virtual.bcm import serial
from ledwave_host.virtual.bcm.panel import VirtualSM16238S
from ledwave_host.virtual.bcm.rules import CHIPS, FAULTS


def measure(
    result: Decoding, trace: Trace, sample_ns: float, rows: str | None = None
) -> tuple[Ticks | None, BcmSurvey]:
    """Order the edges that share a sample, and return the sampling edges and measurements."""
    rate = rate_of(trace["CLK"], sample_ns) if "CLK" in trace else None
    ticks = None
    if rate:
        ticks = Ticks(trace["CLK"])
        judge_rate(result, trace, COLOURS, trace["CLK"], rate, sample_ns)
        untie(result, trace, (*COLOURS, "LAT"), ticks, rate, sample_ns)
    return ticks, survey_bcm(trace, ticks, rate, rows, sample_ns)


def decode_bcm(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, progress: Progress
) -> None:
    ticks, found = measure(result, trace, sample_ns, known.rows)
    result.survey = found
    found.panel = panel = find_panel(result, known, found.chips, found.lines)
    _state(result, found)
    result.state("Picture", None, "CLK, LAT, OE, the address and a colour pin, over a whole scan")
    if ticks and any(name in trace for name in COLOURS):
        if found.scan and panel:
            _draw(result, trace, ticks, found, found.scan, panel)
        elif len(found.latches) and found.chips:
            _state_outputs(result, trace, ticks, found, found.chips)
    _check(result, trace, ticks, found, sample_ns, progress)


def _state(result: Decoding, found: BcmSurvey) -> None:
    state, scan = result.state, found.scan
    state("Clock", found.rate, "CLK")
    latches = f"{len(found.latches):,}, each with {{}} clocks under LE"
    state("Latches", found.latch_clocks, "CLK and pulses on LAT", latches)
    chain = found.chips and f"{counted(found.chips, 'chip')} a signal, {found.bits} clocks a line"
    state("Chain", chain, "CLK and LAT, over two latches")
    more = f", or more if the panel uses {found.rows.missing}" if found.rows.missing else ""
    state("Scan", found.lines, "the address pins, over a whole pass", "1/{}" + more)
    state_rows(result, found.rows, found.lines)
    if found.blanking_ns is not None:
        result.facts["Blanking"] = f"{duration(max(found.blanking_ns, 0))} from a latch to OE"
    state("Depth", None, "OE, LAT and the address pins, over a whole scan")
    if scan:
        passes = f"{len(scan.weights) // (found.lines or 1)}-pass scans"
        depth = (
            f"{counted(scan.depth, 'bit')}, in {passes}"
            if scan.depth
            else f"{passes}, not in powers of two"
        )
        result.facts["Depth"] = depth + ("" if scan.period_ns else "; no scan was seen to repeat")
        result.facts["Shortest pulse"] = duration(scan.unit_ns)
    if scan and scan.period_ns:
        lit = scan.lightings.lit_ns.sum() / scan.period_ns
        result.facts["Frame"] = f"{frequency(1e9 / scan.period_ns)}, lit {lit:.0%} of the time"

    for write in found.writes:
        text = f"{write.word:04X} with {write.clocks} clocks under LE"
        result.commands.append(f"{moment(write.time_ns)}  write {text}")
    if found.writes:
        result.facts["Writes"] = f"{len(found.writes)}; the datasheet gives no command or meaning"


def _state_outputs(
    result: Decoding, trace: Trace, ticks: Ticks, found: BcmSurvey, chips: int
) -> None:
    ends = ticks.count(found.latches[-1:])
    for name in (name for name in COLOURS if name in trace):
        words = ticks.words(trace[name], ends, chips)[0, ::-1]
        listed = " ".join(f"{word:04X}" for word in words)
        result.facts[f"Last latch, {name}"] = f"{listed} (nearest chip first; bit 0 is OUT0)"


def _draw(
    result: Decoding, trace: Trace, ticks: Ticks, found: BcmSurvey, scan: Scan, panel: Panel
) -> None:
    shown = scan.lightings.line < panel.lines
    line, weights = scan.lightings.line[shown], scan.weights[shown]
    ends = ticks.count(found.latches[scan.lightings.latch[shown]])
    sums = np.zeros((len(COLOURS), panel.lines, WORD_BITS * panel.chips))
    for signal, name in enumerate(COLOURS):
        if name in trace:
            bits = ticks.bits(trace[name], ends, sums.shape[2])
            np.add.at(sums[signal], line, bits * weights[:, None])
    full_scale = round(np.bincount(line, weights).max())
    result.picture = panel.picture(np.rint(sums).astype(np.int64), full_scale)
    result.facts["Picture"] = f"{panel.keys['width']}x{panel.keys['height']}, from the last scan"
    note_missing_colours(result, trace)


def _check(
    result: Decoding,
    trace: Trace,
    ticks: Ticks | None,
    found: BcmSurvey,
    sample_ns: float,
    progress: Progress,
) -> None:
    limits, advice = Limits(result, trace, sample_ns), Limits(result, trace, sample_ns)
    limits.row_driver(found.rows.kind)
    limits.excuse("change-at-clock")
    limits.pulses("oe-too-short", FAULTS["oe-too-short"], "OE", 0, serial.OE_PULSE_NS)
    advice.pulses("le-too-short", INFERRED, "LAT", 1, serial.LE_PULSE_NS)
    virtual = None
    if ticks:
        limits.period("clock-too-fast", FAULTS["clock-too-fast"], "CLK", serial.CLOCK_PERIOD_NS)
        advice.setup_hold(INFERRED, (*COLOURS, "LAT"), ticks, serial.SETUP_HOLD_NS)
        for level in 0, 1:
            advice.pulses("clock-pulse-short", INFERRED, "CLK", level, serial.CLOCK_PULSE_NS)
        if (found.chips or 1) > 1:
            advice.period("chain-too-fast", INFERRED, "CLK", serial.CHAIN_PERIOD_NS)
    if ticks and (found.chips or found.panel):
        virtual = _play(result, trace, found, round(limits.slack_ns), progress)
    else:
        result.unchecked.append("the data and the blanking, which need CLK and two latches")
    faults = virtual.faults if virtual else None
    if faults and not any(moves(trace, name) for name in ADDRESS):  # a bare chain may stay lit
        faults = [fault for fault in faults if fault.rule not in ("row-held", "left-lit")]
    result.faults = limits.verdict(faults)
    result.warnings = advice.verdict(virtual.warnings if virtual else None)


def _play(
    result: Decoding, trace: Trace, found: BcmSurvey, slack_ns: int, progress: Progress
) -> VirtualSM16238S:
    panel = found.panel
    chips = panel.chips if panel else found.chips or 1
    lines = panel.lines if panel else found.lines or 32
    rows = found.rows.kind or "binary"
    if "OE" not in trace:
        result.unchecked.append("the blanking and the pulse widths, which need OE")
    if not found.rows.kind:
        result.unchecked.append("row changes, which need the address pins")
    virtual = VirtualSM16238S(
        WORD_BITS * chips,
        2 * lines,
        chip=_sibling(result, found),
        rows="token" if lines > 32 and not rows.startswith("token") else rows,
        steady_clock=False,
    )
    enable = _narrowed(trace.get("OE", HIGH), slack_ns)
    trace = only(trace, "CLK", "LAT", *COLOURS, *(ADDRESS if found.rows.kind else ""))
    enable = Trace({"OE": enable}, 0, 0).between(trace.start_ns, trace.end_ns)["OE"]
    for piece in pieces(with_signals(trace, LAT=trace.get("LAT", LOW), OE=enable), progress):
        virtual.feed(piece)
        virtual.frames.clear()
    return virtual


def _sibling(result: Decoding, found: BcmSurvey) -> str:
    """The chip for which these commands are known, since each sibling has its own."""
    clocks = {write.clocks for write in found.writes}
    for name, chip in CHIPS.items():
        if clocks <= set(chip.writes) and (found.latch_clocks or 0) in chip.latches:
            if name != "sm16238s":
                result.notes.append(
                    f"The commands suit the {name.upper()}, and are checked as such. The SM16238S "
                    "datasheet has none: on that chip, they may set any gain."
                )
            return name
    return "sm16238s"


def _narrowed(enable: Signal, slack_ns: int) -> Signal:
    """Shorten each OE pulse by the sampling error, so that only a sure overlap is a fault."""
    if not slack_ns:
        return enable
    inward = np.where(np.arange(len(enable.edges)) % 2 == enable.initial, -slack_ns, slack_ns)
    edges = enable.edges + inward
    crossed = np.flatnonzero(np.diff(edges) <= 0)  # pulses too short to be sure of at any moment
    return Signal(enable.initial, np.delete(edges, np.append(crossed, crossed + 1)))
