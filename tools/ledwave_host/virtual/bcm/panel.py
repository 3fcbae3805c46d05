"""A virtual panel of SM16238S chips, which have no PWM: an LED's level is the time it was lit."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import Frame, VirtualDevice
from ledwave_host.virtual.bcm.rules import Findings
from ledwave_host.virtual.bcm.scans import Lightings, ScanFinder
from ledwave_host.virtual.bcm.serial import WORD_BITS, Chains, Outputs, bits_of
from ledwave_host.virtual.clock import Counts
from ledwave_host.virtual.inputs import Inputs
from ledwave_host.virtual.leds import Leds
from ledwave_host.virtual.rows import NO_ROW, row_driver
from ledwave_host.virtual.wiring import Wiring

_HELD_NS = 10_000_000  # inferred: a scanned LED is driven harder than it can bear for long
_BLOCK = 2048  # lightings added up at once, to bound the memory
_NEVER = np.iinfo(np.int64).max


class _Shown(NamedTuple):
    scan: Lightings
    frame: Frame
    duration_ns: float


class VirtualSM16238S(VirtualDevice):
    """A HUB75 panel of SM16238S chips, or of one of the siblings that `chip` names.

    `light` and `image()` are relative to `full_scale`, so shorter OE pulses do not dim them.
    """

    def __init__(
        self,
        width: int,
        height: int,
        *,
        chip: str = "sm16238s",
        wiring: Wiring | None = None,
        rows: str = "binary",
        color_order: str = "RGB",
        signals: int = 6,
        stray_tokens: Collection[int] = (),
        steady_clock: bool = True,
    ) -> None:
        """`steady_clock=False` counts OE pulses in place of timing them, for a bit-banged trace."""
        self._wiring = leds = Leds(width, height, wiring, color_order, signals)
        self._rows = row_driver(rows, leds.rows, stray_tokens, self._add_fault)
        super().__init__(width, height)
        self._inputs = Inputs(("CLK", "LAT", "OE"), (*leds.signals, *self._rows.signals))
        self._findings = Findings(self.faults)
        self._chains = Chains(
            leds.signals, "LAT", leds.chips, chip, self._findings, may_start_in_row=True
        )
        self._finder = ScanFinder(leds.rows, timed=steady_clock)
        self.warnings = self._findings.warnings
        self.commands = self._chains.commands
        self.is_lit = False
        self._row: int | None = None
        self._open: Lightings | None = None  # the pulse in progress at the end of the trace
        self._total_ns = np.zeros((leds.rows, len(leds.signals), leds.chips, WORD_BITS))
        self._enabled_ns = np.zeros(leds.rows)
        self._dark_since: dict[int, int] = {}
        self._longest_dark_ns = 0
        self._settled: _Shown | None = None
        self._likely: list[_Shown] = []

    @property
    def tokens(self) -> tuple[int, ...]:
        """The stages of the row driver's shift register that hold a token."""
        return self._rows.tokens

    @property
    def full_scale(self) -> int:
        """The time for which the latest scan enabled a row, in shortest pulses; 0 before one."""
        return self._last.frame.full_scale if self._last else 0

    @property
    def light(self) -> NDArray[np.float64]:
        """The latest scan's. While none has been found, the mean of all finished pulses."""
        if self._last:
            return super().light
        return np.divide(self._pixels(self._total_ns), max(self._enabled_ns.max(), 1))

    @property
    def lit_ns(self) -> Times:
        """Each LED's lit time in the latest scan, indexed [y, x, colour]."""
        if not self._last:
            return self._pixels(np.zeros_like(self._total_ns))
        return self._pixels(self._add_up(self._last.scan, self._last.scan.lit_ns))

    @property
    def total_lit_ns(self) -> Times:
        """Each LED's lit time in the whole trace, indexed [y, x, colour]."""
        ongoing = self._add_up(self._open, self._open.lit_ns) if self._open else 0
        return self._pixels(self._total_ns + ongoing)

    @property
    def shortest_pulse_ns(self) -> int:
        """The shortest OE pulse of the latest scan; 0 before one."""
        return int(self._last.scan.shortest_ns.min()) if self._last else 0

    @property
    def scan_hz(self) -> float:
        """The rate of the latest scan, with any pause before it; 0 before one."""
        return 1e9 / self._last.duration_ns if self._last else 0.0

    @property
    def lit_share(self) -> float:
        """The share of the latest scan for which OE was active."""
        return int(self._last.scan.lit_ns.sum()) / self._last.duration_ns if self._last else 0.0

    @property
    def longest_dark_ns(self) -> int:
        """The longest time in the whole trace between two OE pulses on the same row."""
        return self._longest_dark_ns

    @property
    def latched(self) -> NDArray[np.bool_]:
        """The latches, indexed [signal, output]: R1 to B2, and from OUT0 of the nearest chip."""
        return bits_of(self._chains.latched).reshape(len(self._wiring.signals), -1).astype(bool)

    @property
    def _last(self) -> _Shown | None:
        return self._likely[-1] if self._likely else self._settled

    def feed(self, trace: Trace) -> Self:
        """Play the next part of the waveform. It may be cut anywhere."""
        if not trace.signals:
            return self
        part = self._inputs.follow(trace)
        outputs = self._chains.feed(part)
        row_times, rows = self._rows.feed(part)
        self._check_blanking(part, row_times, rows)

        pulses = self._pulses(part, outputs, row_times, rows)
        ongoing = (pulses.end_ns == part.end_ns) & (part["OE"].final == 0)
        self._open, ended = pulses[ongoing], pulses[~ongoing]
        self.is_lit = bool(self._open.words.any())
        self._check_held(ended, self._open)
        self._total_ns += self._add_up(ended, ended.lit_ns)
        self._enabled_ns += self._for_each_row(ended, ended.lit_ns)
        self._measure_darkness(ended)
        self._show_scans(*self._finder.feed(ended[ended.latch > 0]))
        return self

    def _pulses(self, part: Trace, outputs: Outputs, row_times: Times, rows: Counts) -> Lightings:
        """The OE pulses, cut wherever the row or the outputs change under them."""
        changes = np.concatenate([part["OE"].edges, row_times, outputs.times])
        times = np.unique(changes)
        row = rows[np.searchsorted(row_times, times, "right") - 1]
        row = np.where(part["OE"].level_before(times + 1), NO_ROW, row)
        state = np.searchsorted(outputs.times, times, "right") - 1
        latch, words = outputs.latches[state], outputs.words[state]
        if self._open:
            times = np.append(self._open.start_ns, times)
            row, latch = np.append(self._open.row, row), np.append(self._open.latch, latch)
            words = np.concatenate([self._open.words, words])
        differs = (np.diff(row) != 0) | (np.diff(latch) != 0)
        begins = np.append(True, differs | (words[1:] != words[:-1]).any(axis=(1, 2)))
        start = times[begins]
        end = np.append(start[1:], part.end_ns)
        lit = end - start
        spans = Lightings(
            start, end, lit, lit, np.ones_like(lit), row[begins], latch[begins], words[begins]
        )
        return spans[spans.row != NO_ROW]

    def _check_blanking(self, part: Trace, row_times: Times, rows: Counts) -> None:
        enable, latch, report = part["OE"], part["LAT"], self._findings.report_where
        before = np.append(rows[0] if self._row is None else self._row, rows[:-1])
        self._row = int(rows[-1])
        lit = enable.level_before(row_times + 1) == 0
        message = "the row went from {} to {} with OE low"
        report(lit & (rows != before), row_times, "row-change-while-lit", message, before, rows)

        times = np.union1d(latch.rising, enable.falling)
        overlap = latch.level_before(times + 1) > enable.level_before(times + 1)
        report(overlap, times, "latch-while-lit", "LAT was high with OE low")

    def _check_held(self, ended: Lightings, ongoing: Lightings) -> None:
        self._findings.withdraw("left-lit")
        for pulses, rule, message in (
            (ended, "row-held", f"row {{}} was lit for {{}} ns; allow {_HELD_NS} ns"),
            (ongoing, "left-lit", "the trace ends with row {} lit, as it has been for {} ns"),
        ):
            held = (pulses.lit_ns > _HELD_NS) & pulses.words.any(axis=(1, 2))
            self._findings.report_where(
                held, pulses.start_ns + _HELD_NS, rule, message, pulses.row, pulses.lit_ns
            )

    def _measure_darkness(self, pulses: Lightings) -> None:
        pulses = pulses[pulses.latch > 0]
        for row in np.unique(pulses.row).tolist():
            mine = pulses.row == row
            since = np.append(self._dark_since.get(row, _NEVER), pulses.end_ns[mine])
            longest = int((pulses.start_ns[mine] - since[:-1]).max())
            self._longest_dark_ns = max(self._longest_dark_ns, longest)
            self._dark_since[row] = since[-1]

    def _show_scans(self, settled: list[Lightings], likely: list[Lightings]) -> None:
        """Add the new scans' frames, and take back any that the longer trace has disproved."""
        scans, shown = [*settled, *likely], []
        for scan, old in zip(scans, self._likely, strict=False):
            if _span(scan) != _span(old.scan):
                break
            shown.append(old)
        disproved = [old.frame for old in self._likely[len(shown) :]]
        while self.frames and self.frames[-1] in disproved:
            self.frames.pop()
        last = shown[-1] if shown else self._settled
        if last:
            self._latest = last.frame
        else:
            self._go_dark()
        for scan in scans[len(shown) :]:
            last = self._show_scan(scan, last)
            shown.append(last)
        if settled:
            self._settled = shown[len(settled) - 1]
        self._likely = shown[len(settled) :]

    def _show_scan(self, scan: Lightings, previous: _Shown | None) -> _Shown:
        weights = self._finder.weights(scan)
        levels = self._pixels(self._add_up(scan, weights)).astype(np.int32)
        start_ns, end_ns = _span(scan)
        self._show(end_ns, levels, round(self._for_each_row(scan, weights).max()))
        if previous and scan.latch[0] - previous.scan.latch[-1] <= 1:
            return _Shown(scan, self._latest, end_ns - previous.frame.time_ns)
        # With no scan just before it, the gap ahead of its first pulse is taken to be a usual one.
        gaps = scan.start_ns[1:] - scan.end_ns[:-1]
        usual_ns = float(np.median(gaps)) if len(gaps) else 0
        return _Shown(scan, self._latest, end_ns - start_ns + usual_ns)

    def _for_each_row(self, lightings: Lightings, weights: NDArray[Any]) -> NDArray[np.float64]:
        return self._rows.spread(np.bincount(lightings.row, weights, self._rows.selections))

    def _add_up(self, lightings: Lightings, weights: NDArray[Any]) -> NDArray[np.float64]:
        """The sum of the weights of each output's lightings, as [row, signal, chip, output]."""
        sums = np.zeros((self._rows.selections, *self._total_ns.shape[1:]))
        for first in range(0, len(lightings), _BLOCK):
            block = slice(first, first + _BLOCK)
            rows, bits = lightings.row[block], bits_of(lightings.words[block])
            for row in np.unique(rows):
                mine = rows == row
                sums[row] += np.einsum("n,nsco->sco", weights[block][mine], bits[mine])
        return self._rows.spread(sums)

    def _pixels(self, sums: NDArray[np.float64]) -> Times:
        return self._wiring.pixels(np.rint(sums).astype(np.int64).transpose(0, 3, 1, 2))


def _span(scan: Lightings) -> tuple[int, int]:
    return int(scan.start_ns[0]), int(scan.end_ns[-1])
