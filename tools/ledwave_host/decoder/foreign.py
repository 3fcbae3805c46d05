"""Measures a panel for which there is no driver: its chips take a grey clock, or are unknown."""

from __future__ import annotations

import numpy as np

from ledwave_host.decoder.arrays import LOW, commonest, moves
from ledwave_host.decoder.clock import WORD_BITS, Ticks, rate_of
from ledwave_host.decoder.family import Foreign, pulses_a_line
from ledwave_host.decoder.panel import COLOURS, Known, find_panel, state_rows
from ledwave_host.decoder.result import Decoding, Register, counted, duration, frequency
from ledwave_host.decoder.rows import ADDRESS, Rows, find_rows
from ledwave_host.decoder.sampling import judge_rate, untie
from ledwave_host.decoder.spwm.commands import (
    Commands,
    chain_length,
    lines_uploaded,
    listing,
    read_commands,
    read_writes,
    tally,
)
from ledwave_host.decoder.spwm.upload import draw, read_upload
from ledwave_host.trace import Trace
from ledwave_host.virtual.spwm.commands import DATA_LATCH, NAMES, PRE_ACT, VSYNC

# By the grey clocks a line that open drivers send them.
_CHIPS = {
    138: "ICN2053, ICND2153 and FM6353",
    74: "FM6363",
    78: "FM6363",
    131: "SM16380SC",
    257: "MBI5153",
    513: "MBI5153",
}
_SHARED = {code: NAMES[code] for code in (DATA_LATCH, VSYNC, PRE_ACT)}
_LINES_COMMAND = 4  # its word has lines - 1 in bits 13:8


def decode_foreign(
    result: Decoding, trace: Trace, sample_ns: float, known: Known, family: Foreign
) -> None:
    is_grey = family is Foreign.GREY_CLOCK
    result.identity = f"{family.value}; ledwave has no driver for it"
    result.unchecked.append("all rules, as there is no virtual chip for this family")
    rate = rate_of(trace["CLK"], sample_ns) if "CLK" in trace else None
    ticks = Ticks(trace.get("CLK", LOW))
    if rate:
        judge_rate(result, trace, (*COLOURS, "LAT"), ticks.wire, rate, sample_ns)
        untie(result, trace, (*COLOURS, "LAT"), ticks, rate, sample_ns)
    result.state("Clock", rate, "CLK")
    commands = read_commands(trace.get("LAT", LOW) if rate else LOW, ticks, longest=1 << 30)
    names = _SHARED if is_grey else {}
    result.state("Commands", tally(commands, names) or None, "CLK and pulses on LAT")
    chips = chain_length(commands, ticks, None)
    chain = chips and f"{counted(chips, 'chip')} a signal, {WORD_BITS * chips} outputs"
    result.state("Chain", chain, "CLK and LAT, over two latches")
    written = _state_writes(result, trace, ticks, commands, chips or 1, names)

    rows = _rows(trace, known)
    lines = None if rows.missing else rows.lines
    if is_grey:
        lines = lines_uploaded(commands) or lines or written
    result.state("Scan", lines, "a whole frame, or all address pins", "1/{}")
    state_rows(result, rows, lines)
    if not is_grey:
        result.state("Picture", None, "a known family of chips")
        return
    panel = find_panel(result, known, chips, lines)
    result.state("Size", panel and panel.keys, "the chain and the scan", "{0[width]}x{0[height]}")
    _state_rates(result, trace, commands, lines, sample_ns)
    result.state("Picture", None, "CLK, LAT, a colour pin, the scan and a VSYNC")
    if panel and (upload := read_upload(trace, ticks, commands, panel)):
        draw(result, trace, panel, *upload, None)


def _state_writes(
    result: Decoding,
    trace: Trace,
    ticks: Ticks,
    commands: Commands,
    chips: int,
    names: dict[int, str],
) -> int | None:
    """LE's length chooses the register. Returns the lines that the registers ask for."""
    whole = np.diff(commands.ends, prepend=0) >= WORD_BITS * chips
    chosen = whole & ~np.isin(commands.codes, [0, DATA_LATCH, *names])
    writes = read_writes(trace, commands, ticks, chips, chosen)
    result.commands = listing(commands, writes, names)
    codes = commands.codes[np.searchsorted(commands.times, writes.times)].tolist()
    lines = None
    for code, last in {code: number for number, code in enumerate(codes)}.items():
        sent = {name[0]: int(words[last, -1]) for name, words in reversed(writes.words.items())}
        meaning = "no known meaning"
        if names and sent and code == _LINES_COMMAND:
            lines = (next(iter(sent.values())) >> 8 & 0x3F) + 1
            meaning = f"lines: {lines} [inferred from open drivers]"
        if sent:
            values = tuple(f"{sent[pin]:04X}" if pin in sent else "----" for pin in "RGB")
            result.registers.append(Register(f"LE {code}", values, [meaning]))
    if not result.registers:
        result.state("Registers", None, "CLK, LAT and a colour pin, from the start-up")
    return lines


def _rows(trace: Trace, known: Known) -> Rows:
    """A line is lit at the OE pulse midway between two changes of address."""
    pulses = trace.get("OE", LOW).rising
    changes = [trace[name].edges for name in ADDRESS if moves(trace, name)]
    if not changes:
        return Rows(known.rows)
    firsts = np.unique(np.searchsorted(pulses, np.concatenate(changes)))
    return find_rows(trace, pulses[(firsts[1:] + firsts[:-1]) // 2], known.rows)


def _state_rates(
    result: Decoding, trace: Trace, commands: Commands, lines: int | None, sample_ns: float
) -> None:
    counts = pulses_a_line(trace)
    count, clock = commonest(counts), rate_of(trace["OE"], sample_ns)
    text = clock and frequency(clock.hz)
    if text and count:
        text += f", {count} a line on {(counts == count).sum():,} of {len(counts):,} lines"
    result.state("Grey clock", text, "pulses on OE")
    if count in _CHIPS:
        result.notes.append(f"Open drivers send {count} grey clocks a line to the {_CHIPS[count]}.")
    periods = np.diff(trace["OE"].rising[::count]) if count else counts
    line_ns = float(periods[periods < 3 * np.median(periods)].mean()) if len(periods) else None
    result.state("Line period", line_ns and duration(line_ns), "OE and A")
    refresh = frequency(1e9 / line_ns / lines) if line_ns and lines else None
    result.state("Refresh", refresh, "OE, A and the scan")

    syncs = commands.at(VSYNC)
    uploads = np.diff(np.searchsorted(commands.at(DATA_LATCH), syncs)) > 0
    frames = np.diff(syncs)[uploads] if uploads.any() else np.diff(syncs)
    result.state("Frame", frequency(1e9 / np.median(frames)) if len(frames) else None, "two VSYNCs")
