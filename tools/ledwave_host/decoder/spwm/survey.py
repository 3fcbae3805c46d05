"""Measures an S-PWM controller from its pins. A figure that the capture lacks is None."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from ledwave_host.decoder.arrays import LOW, NO_TIMES, commonest, moves
from ledwave_host.decoder.clock import Rate, Ticks
from ledwave_host.decoder.panel import COLOURS, MOST_LINES, Panel
from ledwave_host.decoder.rows import ADDRESS, Rows, find_rows
from ledwave_host.decoder.spwm import registers as fields
from ledwave_host.decoder.spwm.commands import (
    Commands,
    Writes,
    chain_length,
    lines_uploaded,
    read_commands,
    read_writes,
)
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.spwm.commands import DATA_LATCH, PRE_ACT, VSYNC, WR_CFG
from ledwave_host.virtual.spwm.edges import DDR, SDR
from ledwave_host.virtual.spwm.registers import ESSENTIAL

_WIDE = 8  # clocks: midway between W4 and W12 (11.6)
_KEYS = 0x00AA, 0x01AA, 0x0055, 0x0155


@dataclass
class SpwmSurvey:
    rate: Rate | None
    ddr: bool = False
    starts_in_ddr: bool = False
    data_edge: str = "falling"
    has_keys: bool | None = None  # round each register write, as the commands show
    keyed: bool = False  # as the chip's name says, or else the commands
    kin: list[str] = field(default_factory=list)  # the chips that it may be
    most_gclks: int = 1024  # that the chip counts in a line
    depth: int | None = None  # of a keyed chip's grey word
    align: str = "right"
    commands: Commands = Commands(NO_TIMES, NO_TIMES, NO_TIMES)
    sent: Writes = field(default_factory=lambda: Writes(NO_TIMES, {}))  # every WR_CFG
    writes: Writes = field(default_factory=lambda: Writes(NO_TIMES, {}))  # those that set registers
    chips: int | None = None
    registers: dict[int, fields.Pins] = field(default_factory=dict)  # in the order written
    all_registers: bool = False
    from_start: bool = False  # whether the capture has the controller's start-up
    sdr: bool | None = None

    pulses: Times = field(default_factory=lambda: NO_TIMES)  # when ROW rose
    wide: Times = field(default_factory=lambda: NO_TIMES)  # which of those were W12
    widths: Counter[int] = field(default_factory=Counter)  # of ROW, in clocks
    line_ns: float | None = None
    line_clocks: int | None = None
    row_change_clocks: int | None = None
    unbroken: bool = False  # ROW never rests
    rows: Rows = Rows()
    lines: int | None = None
    cycle_pulses: int | None = None  # from W12 to W12
    groups: int | None = None

    frame_ns: float | None = None
    frame_clocks: int | None = None
    frame_pulses: int | None = None
    frame_writes: int | None = None
    modes: tuple[int, ...] = ()  # those that the waveform fits, the likeliest first
    panel: Panel | None = None

    def register(self, which: fields.Field) -> int | None:
        return None if self.keyed and which != fields.LINES else fields.read(self.registers, which)

    @property
    def mode(self) -> int | None:
        """Sibling chips number the modes differently, so the waveform overrules the register."""
        written = self.register(fields.MODE)
        return written if written in self.modes or not self.modes else self.modes[0]

    @property
    def line_length(self) -> int | None:
        length = self.register(fields.LINE_LENGTH)
        return length and length + (self.register(fields.LONG_LINE) or 0)

    @property
    def levels(self) -> int | None:
        if self.depth:
            return 1 << self.depth
        return min(self.line_length or 0, self.most_gclks) * (self.groups or 0) or None


def survey_spwm(
    trace: Trace, ticks: Ticks | None, rate: Rate | None, rows: str | None, keyed: bool | None
) -> SpwmSurvey:
    found = SpwmSurvey(rate, ddr=bool(ticks and ticks.double), keyed=bool(keyed))
    found.starts_in_ddr = bool(ticks and ticks.starts_double)
    found.pulses = np.ascontiguousarray(trace.get("OE", LOW).rising)
    if ticks and "LAT" in trace:
        _read_serial(found, trace, ticks, keyed)
    if len(found.pulses):
        _measure_lines(found, trace, ticks)
    # Mid-pulse, an address that changes together with ROW has settled.
    starts, ends = trace.get("OE", LOW).pulses()
    found.rows = find_rows(trace, (starts + ends + 1) // 2, rows)
    _count_lines(found)
    if ticks:
        _measure_frames(found, ticks)
    return found


def _read_serial(found: SpwmSurvey, trace: Trace, ticks: Ticks, keyed: bool | None) -> None:
    found.commands = commands = read_commands(trace["LAT"], ticks)
    data = next((trace[name] for name in COLOURS if moves(trace, name)), None)
    found.chips = chain_length(commands, ticks, data)
    found.sent = sent = read_writes(
        trace, commands, ticks, found.chips or 1, commands.codes == WR_CFG
    )
    found.has_keys = _has_keys(commands, sent)
    found.keyed = bool(found.has_keys) if keyed is None else keyed
    before = np.append(PRE_ACT, commands.codes)[np.searchsorted(commands.times, sent.times)]
    found.writes = writes = sent.only(_after_keys(sent) if found.keyed else before == PRE_ACT)
    by_signal = {name: writes.values(name) for name in writes.words}
    by_pin = [by_signal.get(f"{pin}2", {}) | by_signal.get(f"{pin}1", {}) for pin in "RGB"]
    order = dict.fromkeys(address for values in by_signal.values() for address in values)
    found.registers = {at: tuple(values.get(at) for values in by_pin) for at in order}
    found.registers = {at: pins for at, pins in found.registers.items() if set(pins) != {None}}

    found.from_start = _has_start_up(found)
    found.sdr = True if len(commands.at(SDR)) else False if found.from_start else None
    if by_signal:
        addresses = next(iter(writes.words.values()))[:, -1] >> 8
        came_round = len(addresses) > len(set(addresses.tolist())) and addresses[0] in addresses[2:]
        found.all_registers = bool(came_round) or (
            found.from_start and DATA_LATCH in commands.codes
        )


def _has_keys(commands: Commands, sent: Writes) -> bool | None:
    """Without a colour pin, five WR_CFGs in a row are taken for a register and its keys."""
    for words in sent.words.values():
        pairs = words[:-1, -1] << 16 | words[1:, -1]
        if np.isin(pairs, [_KEYS[0] << 16 | _KEYS[1], _KEYS[2] << 16 | _KEYS[3]]).any():
            return True
    if not len(sent.times):
        return None
    in_a_row = np.convolve(commands.codes == WR_CFG, np.ones(5, np.int64)).max()
    return bool(not sent.words and in_a_row == 5)


def _after_keys(sent: Writes) -> NDArray[np.bool_]:
    found = np.zeros(len(sent.times), np.bool_)
    for words in sent.words.values():
        found[2:] |= (words[:-2, -1] == _KEYS[0]) & (words[1:-1, -1] == _KEYS[1])
    return found


def _has_start_up(found: SpwmSurvey) -> bool:
    commands = found.commands
    lit_ns = found.pulses[0] if len(found.pulses) else np.inf
    early = commands.codes[commands.times < lit_ns].tolist()
    if early and early[0] in (SDR, DDR):  # 11.3: sent once, after power-on
        return len(commands.at(early[0])) <= 2
    uploaded = early.index(DATA_LATCH) if DATA_LATCH in early else len(early)
    # Several frames with neither ROW nor an upload, or an upload shown before any ROW.
    syncs = early[:uploaded].count(VSYNC)
    is_shown = VSYNC in early[uploaded:] and (syncs > 1 or not found.keyed)
    if not (is_shown or (len(found.pulses) and syncs > 2)):
        return False
    before = found.writes.times <= commands.times[min(uploaded, len(early) - 1)]
    words = found.writes.words.values()
    essential = {fields.LINES.address} if found.keyed else ESSENTIAL
    return early[0] != WR_CFG and any(essential <= set(w[before, -1] >> 8) for w in words)


def _measure_lines(found: SpwmSurvey, trace: Trace, ticks: Ticks | None) -> None:
    starts, ends = trace["OE"].pulses()
    periods = np.diff(found.pulses)
    if ticks is None:
        if len(periods):
            found.line_ns = float(np.median(periods))
            found.wide = np.flatnonzero(ends - starts > 2 * np.median(ends - starts))
        return
    counts = ticks.clocks(found.pulses)
    widths = ticks.clocks(ends) - counts[: len(ends)]
    found.widths, found.wide = Counter(widths.tolist()), np.flatnonzero(widths > _WIDE)
    found.line_clocks = commonest(np.diff(counts))
    if found.line_clocks is None:
        return
    usual = np.diff(counts) == found.line_clocks
    found.line_ns, found.unbroken = float(periods[usual].mean()), bool(usual.all())

    leads = np.full(len(usual), -1)  # from each line's first address change to its ROW
    for name in (name for name in ADDRESS if moves(trace, name)):
        changes = np.append(ticks.clocks(trace[name].edges), np.iinfo(np.int64).max)
        first = changes[np.searchsorted(changes, counts[:-1], "right")]
        leads = np.maximum(leads, counts[1:] - first)
    # A shift-register row driver's data changes before its clock, but on only two lines a pass.
    values, times = np.unique(leads[usual & (leads >= 0)], return_counts=True)
    regular = values[times * 2 * MOST_LINES >= usual.sum()]
    found.row_change_clocks = int(regular.max()) if len(regular) else None


def _count_lines(found: SpwmSurvey) -> None:
    commands, rows = found.commands, found.rows
    found.lines = (
        found.register(fields.LINES)
        or lines_uploaded(commands)
        or (None if rows.missing else rows.lines)
    )
    found.cycle_pulses = commonest(np.diff(found.wide))
    found.groups = found.register(fields.GROUPS)
    if not found.groups and found.cycle_pulses and found.lines:
        groups, spare = divmod(found.cycle_pulses, found.lines)
        found.groups = None if spare or (groups > 128 and not found.keyed) else groups


def _measure_frames(found: SpwmSurvey, ticks: Ticks) -> None:
    commands = found.commands
    syncs = commands.at(VSYNC)
    firsts = np.searchsorted(found.pulses, syncs)
    pulses = np.diff(firsts)
    shown = pulses > 0
    if not len(found.pulses):  # the first upload of all has no picture to show meanwhile
        shown = np.diff(np.searchsorted(commands.at(DATA_LATCH), syncs)) > 0
        shown[np.flatnonzero(shown)[: int(found.from_start)]] = False
    if not shown.any():
        return
    clocks = np.diff(ticks.clocks(syncs))[shown]
    found.frame_clocks = commonest(clocks)
    found.frame_ns = float(np.diff(syncs)[shown][clocks == found.frame_clocks].mean())
    found.frame_writes = commonest(np.diff(np.searchsorted(commands.at(WR_CFG), syncs))[shown])
    found.frame_pulses = commonest(pulses[shown]) or None
    cycle = found.groups * found.lines if found.groups and found.lines else found.cycle_pulses
    if not found.frame_pulses or not cycle or found.keyed:
        return

    # 11.7: in modes 1 and 4 VSYNC starts a cycle, and in mode 2 ROW never rests.
    endless = (2,) if found.unbroken else ()
    cycles, spare = divmod(found.frame_pulses, cycle)
    if not spare and np.isin(firsts[:-1][shown], found.wide).mean() > 0.5:
        found.modes = (1, *endless, 3, 4) if cycles == 1 else (4, 3, *endless)
    else:
        whole_groups = found.frame_pulses % (found.lines or 1) == 0
        found.modes = (*endless, 3) if whole_groups else endless
