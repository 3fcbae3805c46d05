"""Decodes a capture of an S-PWM panel for which there is a driver."""

from __future__ import annotations

import numpy as np

from ledwave_host.chips import CHIPS
from ledwave_host.decoder.arrays import with_signals
from ledwave_host.decoder.clock import WORD_BITS, Ticks, rate_of
from ledwave_host.decoder.panel import COLOURS, Known, find_panel, state_rows
from ledwave_host.decoder.result import Decoding, Progress, counted, duration, frequency
from ledwave_host.decoder.rows import ADDRESS
from ledwave_host.decoder.sampling import judge_rate, untie
from ledwave_host.decoder.spwm import registers as fields
from ledwave_host.decoder.spwm.commands import ddr_command, is_double_edged, listing, tally
from ledwave_host.decoder.spwm.identity import identify, model_of
from ledwave_host.decoder.spwm.rules import check
from ledwave_host.decoder.spwm.survey import SpwmSurvey, survey_spwm
from ledwave_host.decoder.spwm.upload import draw, read_upload
from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.spwm.commands import NAMES

_ON_THE_EDGE = 0.88  # of LAT's changes; a few nanoseconds of skew part the rest from the clock
_KEYED_NAMES = {code: NAMES[code] for code in (1, 3, 5, 14)}


def measure(
    result: Decoding, trace: Trace, sample_ns: float, known: Known
) -> tuple[Trace, Ticks | None, SpwmSurvey]:
    """Returns the trace as the chips sample it, its sampling edges, and the measurements."""
    rate = rate_of(trace["CLK"], sample_ns) if "CLK" in trace else None
    ticks, inverted = None, False
    if rate:
        clock, names = trace["CLK"], (*COLOURS, "LAT", "OE")
        judge_rate(result, trace, names, clock, rate, sample_ns)
        double = "LAT" in trace and is_double_edged(trace["LAT"], clock, rate)
        inverted = not double and (known.profile.get("data_edge") == "rising" or _rises_with(trace))
        if inverted:
            trace = with_signals(trace, CLK=Signal(1 - clock.initial, clock.edges))
        ticks = Ticks(trace["CLK"], trace.start_ns - 1 if double else None)
        untie(result, trace, (*names, *ADDRESS), ticks, rate, sample_ns)
        if double and (switch_ns := ddr_command(trace["LAT"], clock)) is not None:
            ticks = Ticks(clock, switch_ns)
    keyed = CHIPS[result.chip].is_keyed if result.chip else None
    found = survey_spwm(trace, ticks, rate, known.rows, keyed)
    found.data_edge = "rising" if inverted else "falling"
    return trace, ticks, found


def _rises_with(trace: Trace) -> bool:
    """Whether LAT changes just as the clock rises, so that the falling edge must sample it."""
    if "LAT" not in trace or len(changes := trace["LAT"].edges) < 16:
        return False
    clock = trace["CLK"]
    rose = clock.level_before(changes + 1) > clock.level_before(changes)
    return bool(rose.mean() > _ON_THE_EDGE)


def decode_spwm(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, progress: Progress
) -> None:
    trace, ticks, found = measure(result, trace, sample_ns, known)
    result.survey = found
    found.kin = identify(result, found)
    found.most_gclks = model_of(result.chip).most_gclks
    found.panel = panel = find_panel(result, known, found.chips, found.lines)
    upload = read_upload(trace, ticks, found.commands, panel) if ticks and panel else None
    _find_grey_word(found, known, upload[0] if upload else np.zeros(1, np.int64))
    _state_serial(result, found)
    _state_scan(result, found)
    if found.keyed:
        result.facts["Grey word"] = f"taken as {found.depth} bits, {found.align}-aligned"
    else:
        _state_mode(result, found)
    _state_registers(result, found)
    result.state("Picture", None, "CLK, LAT, a colour pin, the scan and a VSYNC")
    if panel and upload:
        levels = found.levels or 1
        values = upload[0] >> (WORD_BITS - (levels - 1).bit_length()) * (found.align == "left")
        is_sure = found.all_registers or values.max() < levels
        draw(result, trace, panel, values, upload[1], levels - 1 if is_sure else None)
    check(result, trace, found, ticks, sample_ns, progress)


def _find_grey_word(found: SpwmSurvey, known: Known, words: Times) -> None:
    """No known register holds a keyed chip's depth: it is the usual one, or what the words need."""
    found.align = known.profile.get("align", "right")
    if not found.keyed:
        return
    depths = [keyed.depth for name in found.kin if (keyed := model_of(name).keyed)]
    used = int(np.bitwise_or.reduce(words, axis=None))
    from_top = WORD_BITS + 1 - (used & -used).bit_length() if used else 0
    if "align" not in known.profile and from_top <= max(depths) < used.bit_length():
        found.align = "left"
    needed = from_top if found.align == "left" else used.bit_length()
    found.depth = known.profile.get("depth") or max(min(depths), needed)


def _state_serial(result: Decoding, found: SpwmSurvey) -> None:
    state = result.state
    state("Clock", found.rate, "CLK")
    if len(found.commands.times):
        single = "on rising edges (SDR)"
        if found.data_edge == "rising":
            single = "on falling edges (SDR), as it changes on the rising ones"
        result.facts["Data"] = "on both clock edges (DDR)" if found.ddr else single
        result.facts["Begins"] = "at start-up" if found.from_start else "with the panel running"
    names = _KEYED_NAMES if found.keyed else NAMES
    state("Commands", tally(found.commands, names) or None, "CLK and pulses on LAT")
    result.commands = listing(found.commands, found.sent, names)
    chain = (
        found.chips
        and f"{counted(found.chips, 'chip')} a signal, {WORD_BITS * found.chips} outputs"
    )
    state("Chain", chain, "CLK and LAT, over two latches")


def _state_scan(result: Decoding, found: SpwmSurvey) -> None:
    state, rows = result.state, found.rows
    state("Scan", found.lines, "register 0x02, a whole frame, or all address pins", "1/{}")
    state_rows(result, rows, found.lines)
    needs = "the scan and two W12 pulses"
    state("Groups", found.groups, needs if found.keyed else f"register 0x03, or {needs}")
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
    needs = "CLK, OE and A, with a new row for each ROW pulse"
    state("Row change", found.row_change_clocks, needs, "{} clocks before ROW")

    frame = found.frame_ns and f"{frequency(1e9 / found.frame_ns)}, {found.frame_clocks:,} clocks"
    if frame and found.frame_ns and found.frame_pulses and found.lines:
        refresh = frequency(1e9 * found.frame_pulses / found.lines / found.frame_ns)
        frame += f", {found.frame_pulses:,} ROW pulses; refresh {refresh}"
    state("Frame", frame, "two VSYNCs")


def _state_mode(result: Decoding, found: SpwmSurvey) -> None:
    mode, written = found.mode, found.register(fields.MODE)
    basis = [f"register 0x0C reads as {written} (inferred)"] if written else []
    basis += [f"the waveform fits {', '.join(map(str, sorted(found.modes)))}"] * bool(found.modes)
    likely = "probably " if written != mode and len(found.modes) > 1 else ""
    text = mode and f"{likely}{mode}, {fields.MODES[mode]}: {'; '.join(basis)}"
    result.state("PWM mode", text, "register 0x0C, or OE and a whole frame")
    if written and written != mode:
        result.notes.append(
            f"The rules checked are those of mode {written}, as register 0x0C reads. Sibling chips "
            "number the modes in other ways, so the rules of the grey cycle count as inferred."
        )
    if levels := found.levels:
        result.facts["Grey levels"] = f"{levels:,} ({np.log2(levels):.3g} bits)"


def _state_registers(result: Decoding, found: SpwmSurvey) -> None:
    result.registers = [
        fields.explain(at, pins, found.keyed) for at, pins in found.registers.items()
    ]
    if not found.registers:
        result.state("Registers", None, "CLK, LAT, a colour pin and a WR_CFG")
    elif not found.all_registers:
        result.notes.append(
            "The registers did not come round, so there may be more. Controllers write one a "
            f"frame: record {60 if found.keyed else 30} frames, or the start-up."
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
