"""Decodes a capture of a DP3365S or DP3369S panel."""

from __future__ import annotations

import numpy as np

from ledwave_host.decoder.clock import WORD_BITS, Ticks, rate_of
from ledwave_host.decoder.panel import COLOURS, Known, find_panel, state_rows
from ledwave_host.decoder.result import Decoding, Progress, counted, duration, frequency
from ledwave_host.decoder.rows import ADDRESS
from ledwave_host.decoder.sampling import judge_rate, untie
from ledwave_host.decoder.spwm import registers as fields
from ledwave_host.decoder.spwm.commands import ddr_command, is_double_edged, listing, tally
from ledwave_host.decoder.spwm.rules import check
from ledwave_host.decoder.spwm.survey import SpwmSurvey, survey_spwm
from ledwave_host.decoder.spwm.upload import draw, read_upload
from ledwave_host.trace import Trace


def measure(
    result: Decoding, trace: Trace, sample_ns: float, rows: str | None = None
) -> tuple[Ticks | None, SpwmSurvey]:
    """Order the edges that share a sample, and return the sampling edges and measurements."""
    rate = rate_of(trace["CLK"], sample_ns) if "CLK" in trace else None
    ticks = None
    if rate:
        clock, names = trace["CLK"], (*COLOURS, "LAT", "OE")
        judge_rate(result, trace, names, clock, rate, sample_ns)
        double = "LAT" in trace and is_double_edged(trace["LAT"], clock, rate)
        ticks = Ticks(clock, trace.start_ns - 1 if double else None)
        untie(result, trace, (*names, *ADDRESS), ticks, rate, sample_ns)
        if double and (switch_ns := ddr_command(trace["LAT"], clock)) is not None:
            ticks = Ticks(clock, switch_ns)
    return ticks, survey_spwm(trace, ticks, rate, rows)


def decode_spwm(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, progress: Progress
) -> None:
    ticks, found = measure(result, trace, sample_ns, known.rows)
    result.survey = found
    if not result.chip:  # only the DP3365S has this register
        result.chip = "dp3365s" if fields.LONG_LINE.address in found.registers else "dp3369s"
    found.panel = find_panel(result, known, found.chips, found.lines)
    _state_serial(result, found)
    _state_scan(result, found)
    _state_registers(result, found)
    result.state("Picture", None, "CLK, LAT, a colour pin, the scan and a VSYNC")
    if ticks and found.panel and (upload := read_upload(trace, ticks, found.commands, found.panel)):
        full_scale = max((found.line_length or 0) * (found.groups or 0) - 1, 0)
        is_sure = found.all_registers or upload[0].max() <= full_scale
        draw(result, trace, found.panel, *upload, full_scale if is_sure else None)
    check(result, trace, found, ticks, sample_ns, progress)


def _state_serial(result: Decoding, found: SpwmSurvey) -> None:
    state = result.state
    state("Clock", found.rate, "CLK")
    if len(found.commands.times):
        result.facts["Data"] = "on both clock edges (DDR)" if found.ddr else "on rising edges (SDR)"
        result.facts["Begins"] = "at start-up" if found.from_start else "with the panel running"
    state("Commands", tally(found.commands) or None, "CLK and pulses on LAT")
    result.commands = listing(found.commands, found.sent)
    chain = (
        found.chips
        and f"{counted(found.chips, 'chip')} a signal, {WORD_BITS * found.chips} outputs"
    )
    state("Chain", chain, "CLK and LAT, over two latches")


def _state_scan(result: Decoding, found: SpwmSurvey) -> None:
    state, rows = result.state, found.rows
    state("Scan", found.lines, "register 0x02, a whole frame, or all address pins", "1/{}")
    state_rows(result, rows, found.lines)
    state("Groups", found.groups, "register 0x03, or the scan and two W12 pulses")
    if (
        found.groups
        and found.lines
        and found.cycle_pulses not in (None, found.groups * found.lines)
    ):
        result.notes.append(
            f"W12 comes every {found.cycle_pulses} ROW pulses, where groups x lines is "
            f"{found.groups * found.lines}."
        )
    line = found.line_ns and duration(found.line_ns)
    state("Line period", f"{found.line_clocks} clocks, {line}" if found.line_clocks else line, "OE")
    widths = (f"{width} clocks x {count:,}" for width, count in found.widths.most_common(6))
    state("ROW widths", ", ".join(widths) or None, "CLK and OE")
    state("Row change", found.row_change_clocks, "CLK, OE and A", "{} clocks before ROW")

    frame = found.frame_ns and f"{frequency(1e9 / found.frame_ns)}, {found.frame_clocks:,} clocks"
    if frame and found.frame_ns and found.frame_pulses and found.lines:
        refresh = frequency(1e9 * found.frame_pulses / found.lines / found.frame_ns)
        frame += f", {found.frame_pulses:,} ROW pulses; refresh {refresh}"
    state("Frame", frame, "two VSYNCs")

    mode, written = found.mode, found.register(fields.MODE)
    basis = [f"register 0x0C reads as {written} (inferred)"] if written else []
    basis += [f"the waveform fits {', '.join(map(str, sorted(found.modes)))}"] * bool(found.modes)
    likely = "probably " if written != mode and len(found.modes) > 1 else ""
    text = mode and f"{likely}{mode}, {fields.MODES[mode]}: {'; '.join(basis)}"
    state("PWM mode", text, "register 0x0C, or OE and a whole frame")
    if written and written != mode:
        result.notes.append(
            f"The rules checked are those of mode {written}, as register 0x0C reads. Sibling chips "
            "number the modes in other ways, so the rules of the grey cycle count as inferred."
        )
    if found.line_length and found.groups:
        levels = found.line_length * found.groups
        result.facts["Grey levels"] = f"{levels:,} ({np.log2(levels):.3g} bits)"


def _state_registers(result: Decoding, found: SpwmSurvey) -> None:
    result.registers = [fields.explain(at, pins) for at, pins in found.registers.items()]
    if not found.registers:
        result.state("Registers", None, "CLK, LAT, a colour pin and a WR_CFG")
    elif not found.all_registers:
        result.notes.append(
            "The registers did not come round, so there may be more. Controllers write one a "
            "frame: record 30 frames, or the start-up."
        )
    for name, words in found.writes.words.items():
        distinct = np.unique(words[:, -1])
        addresses, counts = np.unique(distinct >> 8, return_counts=True)
        if changing := ", ".join(f"0x{at:02X}" for at in addresses[counts > 1]):
            result.notes.append(f"On {name}, {changing} took several values; the last is shown.")
            break
    if uneven := uneven_signals(found):
        result.notes.append(
            f"The chips on {', '.join(uneven)} differ from the nearest one of their colour, whose "
            "registers are shown."
        )


def uneven_signals(found: SpwmSurvey) -> list[str]:
    words = found.writes.words
    return [
        name
        for name, sent in words.items()
        if (sent != words.get(f"{name[0]}1", sent)[:, -1:]).any()
    ]
