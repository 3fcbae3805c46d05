"""Measures a shift-register panel's controller. A figure that the capture lacks is None."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from ledwave_host.decoder.arrays import HIGH, NO_TIMES, commonest, moves
from ledwave_host.decoder.bcm.scan import Scan, last_scan, merge
from ledwave_host.decoder.clock import WORD_BITS, Rate, Ticks
from ledwave_host.decoder.limits import slack_of
from ledwave_host.decoder.panel import COLOURS, MOST_CHIPS, Panel
from ledwave_host.decoder.rows import Rows, find_rows
from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.bcm.serial import LONGEST_LATCH, RegisterWrite

_MOST_WRITES = 1000


@dataclass
class BcmSurvey:
    rate: Rate | None
    latches: Times = field(default_factory=lambda: NO_TIMES)  # when LE fell
    latch_clocks: int | None = None
    bits: int | None = None  # between two latches
    writes: list[RegisterWrite] = field(default_factory=list)
    writes_differ: bool = False  # between chips
    rows: Rows = Rows()
    lines: int | None = None
    blanking_ns: float | None = None  # from a latch to its light
    scan: Scan | None = None
    panel: Panel | None = None

    @property
    def chips(self) -> int | None:
        chips = round((self.bits or 0) / WORD_BITS)
        return chips if 1 <= chips <= MOST_CHIPS else None


def survey_bcm(
    trace: Trace, ticks: Ticks | None, rate: Rate | None, rows: str | None, sample_ns: float
) -> BcmSurvey:
    found = BcmSurvey(rate)
    if "LAT" in trace:
        found.latches = trace["LAT"].pulses()[1]
        if ticks:
            _read_serial(found, trace, ticks)
    starts, ends = trace.get("OE", HIGH).pulses(0)
    marks = (starts + ends + 1) // 2
    found.rows = find_rows(trace, marks if "OE" in trace else found.latches + 1, rows)
    found.lines = found.rows.lines

    # From its middle: sampling can put LE's fall after a short pulse that really followed it.
    rose, fell = trace.get("LAT", HIGH).pulses()
    middles = (rose[np.searchsorted(fell, found.latches)] + found.latches) // 2
    latch = np.searchsorted(middles, marks) - 1
    fresh = (latch >= 0) & (np.diff(latch, prepend=-1) > 0)
    if fresh.any():
        waits = starts[fresh] - found.latches[latch[fresh]]
        found.blanking_ns = float(waits[waits <= np.median(waits) + 2 * sample_ns].mean())
    line = found.rows.numbers
    if found.lines and line is not None and fresh.any():
        shown = (latch >= 0) & (line >= 0)
        lightings = merge(starts[shown], ends[shown], latch[shown], line[shown])
        found.scan = last_scan(lightings, found.lines, slack_of(sample_ns))
    return found


def _read_serial(found: BcmSurvey, trace: Trace, ticks: Ticks) -> None:
    starts, ends = trace["LAT"].pulses()
    counts = ticks.count(ends)
    clocks, gaps = counts - ticks.count(starts), np.diff(counts)
    latching = clocks <= LONGEST_LATCH
    found.latches, found.latch_clocks = ends[latching], commonest(clocks[latching])
    found.bits = commonest(gaps[gaps > 0]) or commonest(counts[counts % WORD_BITS == 0])

    chips = found.chips or 1
    chosen = np.flatnonzero(~latching & (counts >= WORD_BITS * chips))[:_MOST_WRITES]
    live = [name for name in COLOURS if moves(trace, name)]
    if live and len(chosen):
        words = np.hstack([ticks.words(trace[name], counts[chosen], chips) for name in live])
        found.writes_differ = bool(np.ptp(words, axis=1).any())
        columns = np.column_stack([ends[chosen], clocks[chosen], words[:, chips - 1]])
        found.writes = [RegisterWrite(*write) for write in columns.tolist()]
