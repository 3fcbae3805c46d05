"""The virtual chips' rules in nanoseconds, judged so that sampling cannot break them.

A virtual chip takes each edge's time as exact. Here a limit is broken only when it is passed by
more than a capture can be wrong, and rates are also taken over many periods, which share the error.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ledwave_host.decoder.arrays import blocks, moves
from ledwave_host.decoder.clock import Ticks
from ledwave_host.decoder.result import Decoding, duration, frequency
from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, INFERRED, Fault
from ledwave_host.virtual.rows import DP32020_BLANK_NS

CRYSTAL_ERROR = 1e-3  # between the two clocks; a real pair was seen to differ by 3e-4

_SLACK_SAMPLES = 1.5  # one for the sampling, and a quarter at each end for jitter
_RATE_SPANS = (1, 8, 64, 512)  # periods
_EVEN_SPANS = (1, 32)


def slack_of(sample_ns: float) -> float:
    """The most by which the time between two captured edges is taken to be wrong."""
    return _SLACK_SAMPLES * sample_ns + 1 if sample_ns else 0


class Limits:
    def __init__(self, result: Decoding, trace: Trace, sample_ns: float) -> None:
        self.slack_ns = slack_of(sample_ns)
        self._result = result
        self._trace = trace
        self._judged: set[str] = set()
        self._faults: list[Fault] = []

    def verdict(self, virtual: Iterable[Fault] | None) -> list[Fault]:
        """Merge in the virtual chip's faults, less those of the timing rules judged here."""
        if virtual is not None and not self.slack_ns:
            return sorted(virtual)
        kept = [fault for fault in virtual or () if fault.rule not in self._judged]
        return sorted(kept + self._faults)

    def excuse(self, *rules: str) -> None:
        """Leave out rules about edges that coincide, as any two within one sample seem to."""
        self._judged.update(rules)

    def report(self, rule: str, section: str, message: str, times: Times, values: Times) -> None:
        self._judged.add(rule)
        room = FAULTS_PER_RULE - sum(fault.rule == rule for fault in self._faults)
        for time_ns, value in zip(times[:room].tolist(), values[:room].tolist(), strict=True):
            self._faults.append(Fault(time_ns, rule, message.format(value), section))

    def period(self, rule: str, section: str, name: str, least_ns: float) -> None:
        self._judged.add(rule)
        for span in _RATE_SPANS:
            over = f" over {span} periods" if span > 1 else ""
            message = f"{name} had a period of {{:.5g}} ns{over}; allow {least_ns:g} ns"
            found = False
            for block in blocks(self._trace[name].rising, span):
                spans = block[span:] - block[:-span]
                least = span * least_ns * (1 - CRYSTAL_ERROR) - self.slack_ns
                fast = np.flatnonzero(spans < least)[:FAULTS_PER_RULE]
                self.report(rule, section, message, block[fast + span], spans[fast] / span)
                found |= len(fast) > 0
            if found:
                return

    def even_clock(self, name: str) -> None:
        """A pause of over two periods is a stop, which the virtual chip judges."""
        self._judged.add("clock-uneven")
        for span in _EVEN_SPANS:
            message = f"the clock period changed by {{:+.3g}} ns, over {span} on each side"
            for block in blocks(self._trace[name].rising, 2 * span):
                spans = block[span:] - block[:-span]
                change = spans[span:] - spans[:-span]
                uneven = np.flatnonzero(np.abs(change) > 2 * self.slack_ns + span)
                if len(uneven):
                    periods = np.diff(block)
                    stops = np.append(0, np.cumsum(periods > 2 * np.median(periods)))
                    uneven = uneven[stops[uneven + 2 * span] == stops[uneven]]
                    uneven = uneven[np.diff(uneven, prepend=-3 * span) > 2 * span]
                    times = block[uneven + span]
                    self.report("clock-uneven", INFERRED, message, times, change[uneven] / span)

    def pulses(self, rule: str, section: str, name: str, level: int, least_ns: int) -> None:
        self._judged.add(rule)
        if name not in self._trace:
            return
        message = f"{name} was {('low', 'high')[level]} for {{}} ns; allow {least_ns} ns"
        for starts, ends in pulse_blocks(self._trace[name], level):
            widths = ends - starts
            short = widths + self.slack_ns < least_ns
            self.report(rule, section, message, ends[short], widths[short])

    def setup_hold(self, section: str, names: Sequence[str], ticks: Ticks, margin_ns: int) -> None:
        self._judged.add("setup-hold")
        if self.slack_ns >= margin_ns:
            needed = frequency(1e9 * _SLACK_SAMPLES / (margin_ns / 2 - 1))
            self._result.unchecked.append(
                f"set-up and hold times of {duration(margin_ns)}, which need about {needed}"
            )
            return
        for name in (name for name in names if moves(self._trace, name) and ticks.total):
            message = f"{name} changed {{}} ns from a clock edge; allow {margin_ns} ns"
            for block in blocks(self._trace[name].edges):
                around = (ticks.count(block) + [[-1], [0]]).clip(0, ticks.total - 1)
                gaps = np.abs(ticks.time_of(around) - block).min(axis=0)
                near = gaps + self.slack_ns < margin_ns
                self.report("setup-hold", section, message, block[near], gaps[near])

    def row_driver(self, kind: str | None) -> None:
        self.excuse("row-data-at-clock")
        if kind == "token-b-low":
            self.pulses("row-blank-short", INFERRED, "A", 1, DP32020_BLANK_NS)


def pulse_blocks(wire: Signal, level: int) -> Iterable[tuple[Times, Times]]:
    starts, ends = wire.pulses(level)
    return zip(blocks(starts), blocks(ends), strict=True)
