"""Checks an S-PWM capture with the virtual chips, which may have to join it in mid-frame."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ledwave_host.chips import CHIPS
from ledwave_host.decoder.arrays import LOW, only, pieces, with_signals
from ledwave_host.decoder.clock import WORD_BITS, Ticks
from ledwave_host.decoder.limits import Limits
from ledwave_host.decoder.panel import COLOURS, MOST_LINES
from ledwave_host.decoder.result import Decoding, Progress
from ledwave_host.decoder.rows import ADDRESS
from ledwave_host.decoder.spwm import registers as fields
from ledwave_host.decoder.spwm.identity import model_of
from ledwave_host.decoder.spwm.survey import SpwmSurvey
from ledwave_host.trace import Signal, Trace
from ledwave_host.virtual.base import INFERRED, Fault
from ledwave_host.virtual.spwm.commands import DATA_LATCH, VSYNC, WR_CFG, Words
from ledwave_host.virtual.spwm.panel import FCLK_MAX_HZ, SETUP_HOLD_NS, VirtualSpwmPanel
from ledwave_host.virtual.spwm.registers import ASYNCHRONOUS, FREE_RUNNING, HIGH_REFRESH

# The rules that cannot be checked without the lines, the grey cycle or the levels.
_NEED_LINES = {"upload-too-long", "upload-partial", "write-in-upload"}
_NEED_CYCLE = {"w12-missing", "w12-misplaced", "row-surplus", "cycle-cut-short", "group-cut-short"}
_NEED_LEVELS = {"grey-overflow", "too-many-levels"}


def check(
    result: Decoding,
    trace: Trace,
    found: SpwmSurvey,
    ticks: Ticks | None,
    sample_ns: float,
    progress: Progress,
) -> None:
    limits = Limits(result, trace, sample_ns)
    limits.row_driver(found.rows.kind)
    if ticks:
        sections = model_of(result.chip).sections
        limits.period("clock-too-fast", sections["clock-too-fast"], "CLK", 1e9 / FCLK_MAX_HZ)
        limits.even_clock("CLK")
        names = (*COLOURS, "LAT", "OE")
        limits.setup_hold(sections["setup-hold"], names, ticks, SETUP_HOLD_NS)
    else:
        result.unchecked.append("all rules that count clocks, which need CLK")
    result.faults = limits.verdict(_play(result, trace, found, progress) if ticks else None)


def _play(result: Decoding, trace: Trace, found: SpwmSurvey, progress: Progress) -> list[Fault]:
    panel, rows = found.panel, found.rows.kind
    chips = panel.chips if panel else found.chips or 1
    lines = panel.lines if panel else found.lines or 1
    address = ADDRESS if rows and (lines <= 32 or rows.startswith("token")) else ""
    data = list(found.sent.words) or [name for name in COLOURS if name in trace]
    virtual = CHIPS[result.chip].virtual(
        WORD_BITS * chips,
        2 * lines,
        rows=rows if rows and address else "token",
        rext_ohms=panel.keys.get("rext_ohms") if panel and not found.keyed else None,
        starts_in_ddr=found.starts_in_ddr and not found.keyed,
        align=found.align,
        depth=found.depth,
    )
    assert isinstance(virtual, VirtualSpwmPanel)
    virtual.skip_frames()  # the picture is read from the uploads, which a short capture has too
    trace = only(trace, "CLK", "LAT", "OE", *data, *address)
    latch = _whole_commands(trace.get("LAT", LOW), found, chips)
    trace = with_signals(trace, LAT=latch, OE=trace.get("OE", LOW))

    joins = not (found.from_start and found.writes.words)
    if joins:
        syncs = found.commands.at(VSYNC)
        lit = len(found.pulses) > 0 and (len(syncs) < 2 or found.pulses[0] < syncs[1])
        slot = _first_slot(found) if lit and not found.from_start else None
        virtual.start_mid_frame(_earlier_writes(found, chips), slot)
    for piece in pieces(trace, progress):
        virtual.feed(piece)
        virtual.commands.clear()

    open_rules = _open_rules(result, found, joins=joins)
    first_sync = min(found.commands.at(VSYNC)[:1].tolist(), default=0) if joins else None
    opened_ns = (first_sync or trace.end_ns) if joins else 0  # before it, any pass may be the first
    # Where the waveform belies register 0x0C, the chip is a sibling, whose cycle is not known.
    is_sibling = found.register(fields.MODE) not in (None, found.mode)
    inferred = {"row-broken", *_NEED_CYCLE} if is_sibling else set()
    return [
        replace(fault, section=INFERRED) if fault.rule in inferred else fault
        for fault in virtual.faults
        if fault.rule not in open_rules
        and not (fault.time_ns == first_sync and fault.rule in ("upload-partial", "upload-missing"))
        and not (found.keyed and fault.rule == "w12-missing" and fault.time_ns < opened_ns)
    ]


def _whole_commands(latch: Signal, found: SpwmSurvey, chips: int) -> Signal:
    """LE without a pulse or a register write that began before the capture."""
    commands = found.commands
    cut = len(commands.codes) and commands.codes[0] == WR_CFG
    cut = cut and commands.ends[0] < WORD_BITS * chips
    if found.keyed:
        cut = np.append(np.isin(commands.codes, [VSYNC, DATA_LATCH]), True).argmax()
    return Signal(0, latch.edges[latch.initial + 2 * int(cut) :])


def _earlier_writes(found: SpwmSurvey, chips: int) -> list[Words]:
    """The registers before the capture: as first seen in it, or else as its waveform suggests."""
    shape = len(COLOURS), chips
    present = np.array([name in found.writes.words or not found.writes.words for name in COLOURS])
    guesses = {
        fields.LINES.address: (found.lines or MOST_LINES) - 1,
        fields.GROUPS.address: (found.groups or 128) - 1,
        fields.LINE_LENGTH.address: 0,
        fields.MODE.address: (found.mode or (FREE_RUNNING if found.unbroken else HIGH_REFRESH)) - 1
        << 6,
    }
    words = [
        np.broadcast_to(present[:, None] * (at << 8 | value), shape)
        for at, value in guesses.items()
        if at == fields.LINES.address or not found.keyed
    ]
    seen = np.zeros((len(found.writes.times), len(COLOURS), 1), np.int64)
    for name, sent in found.writes.words.items():
        seen[:, COLOURS.index(name), 0] = sent[:, -1]
    words += [np.broadcast_to(write, shape) for write in seen[:256][::-1]]
    return [each.astype(np.uint16) for each in words]


def _first_slot(found: SpwmSurvey) -> int:
    """The first ROW pulse's slot in its grey cycle, counted back from the first W12 or VSYNC."""
    if len(found.wide):
        return -int(found.wide[0])
    syncs, is_endless = found.commands.at(VSYNC), found.unbroken and not found.keyed
    if not len(syncs) or (found.mode or (FREE_RUNNING if is_endless else 0)) == FREE_RUNNING:
        return 1
    before, lines = int(np.searchsorted(found.pulses, syncs[0])), found.lines or 1
    return (-before % lines or lines) if found.mode == ASYNCHRONOUS else -before


def _open_rules(result: Decoding, found: SpwmSurvey, *, joins: bool) -> set[str]:
    """The rules that this capture cannot show to be broken. The user is told of them."""
    rules: set[str] = set()

    def unless(known: object, left_open: set[str], what: str) -> None:
        if not known:
            rules.update(left_open)
            result.unchecked.append(what)

    unless(len(found.commands.times), set(), "the commands, of which the capture has none")
    unless(len(found.pulses), set(), "ROW and the grey cycle, which need pulses on OE")
    unless(found.rows.kind, set(), "row changes, which need the address pins")
    if joins:
        rules.add("unconfigured")
        unless(found.lines, _NEED_LINES, "the length of uploads, which needs the scan")
    if joins and found.keyed:
        unless(found.lines, _NEED_CYCLE, "the wide ROW pulse, which needs the scan")
        unless(found.sent.words, {"write-not-keyed"}, "the key words, which need a colour pin")
    elif joins:
        if len(found.pulses):
            unless(found.lines and found.groups, _NEED_CYCLE, "W12, which needs scan and groups")
            unless(
                found.register(fields.MODE) or found.modes,
                {"row-broken", *_NEED_CYCLE} - {"w12-misplaced"},
                "the PWM mode's rules",
            )
        whole = found.all_registers or found.register(fields.LONG_LINE) is not None
        what = "full scale and the least line period, which need all the registers"
        unless(whole and found.line_length and found.groups, _NEED_LEVELS, what)
    return rules
