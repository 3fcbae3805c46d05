"""One input of an FL1934: pulses become bits, and a long low ends a packet of them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Signal, Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, Report

# The timing table and its two notes. Limits are inclusive.
T0H_NS = 310, 410
T1H_NS = 650, 1000
PERIOD_NS = 1250, 2500
GAP_MAX_NS = 50_000
RESET_NS = 200_000  # 12.3: a reset is longer than this

THRESHOLD_NS = (T0H_NS[1] + T1H_NS[0]) // 2  # inferred: midway between the windows
_PIXEL_BITS = 24
_NEVER_ROSE = -(1 << 62)


class Packet(NamedTuple):
    """The whole pixels that came before a reset, indexed [pixel, colour]."""

    time_ns: int
    pixels: NDArray[np.uint8]


class Receiver:
    """Decodes and checks one wire. It must be fed consecutive parts."""

    def __init__(self, name: str, report: Report) -> None:
        self._name = name
        self._report = report
        self._bits = np.empty(0, np.bool_)  # since the last reset
        self._rose = _NEVER_ROSE
        self._fell: int | None = None
        self._rises: Times = np.array([_NEVER_ROSE])  # the part's, after the one before

    def feed(self, part: Trace) -> list[Packet]:
        wire = part[self._name]
        if self._fell is None:  # Nothing is known of the time before the trace.
            self._fell = part.start_ns
            if wire.initial:
                wire = Signal(0, np.setxor1d(wire.edges, [part.start_ns]))
        self._rises = rises = np.append(self._rose, wire.rising)
        falls = np.append(self._fell, wire.falling)
        self._rose, self._fell = int(rises[-1]), int(falls[-1])

        high_starts, low_starts = rises[1 - wire.initial :], falls[wire.initial :]
        resets = _outlasting(RESET_NS, low_starts, wire.rising, part)
        stuck = _outlasting(PERIOD_NS[1], high_starts, wire.falling, part)
        for time_ns in stuck[:FAULTS_PER_RULE]:
            self._report(int(time_ns), "idle-high", f"{self._name} stays high; it must rest low")

        highs = wire.falling - high_starts[: len(wire.falling)]
        is_bit = highs <= PERIOD_NS[1]
        bit_ends, highs = wire.falling[is_bit], highs[is_bit]
        outside = ~(_within(highs, T0H_NS) | _within(highs, T1H_NS))
        message = "was high for {} ns; a 0 is 310 to 410 ns, and a 1 is 650 to 1000 ns"
        self._report_each("high-time", outside, bit_ends, highs, message)

        known = len(self._bits)
        packet_starts = np.append(0, known + np.searchsorted(bit_ends, resets))
        bit_numbers = known + np.searchsorted(bit_ends, wire.rising, "right")
        places = bit_numbers - packet_starts[np.searchsorted(resets, wire.rising)]
        self._check_spacing(wire.rising - low_starts[: len(wire.rising)], places)

        bits = np.append(self._bits, highs > THRESHOLD_NS)
        *ended, self._bits = np.split(bits, packet_starts[1:])
        pairs = zip(resets.tolist(), ended, strict=True)
        return [self._packet(time_ns, bits) for time_ns, bits in pairs if len(bits)]

    def silence_before(self, time_ns: int) -> int:
        """The time since the wire last rose, at a moment in the latest part."""
        return time_ns - int(self._rises[np.searchsorted(self._rises, time_ns) - 1])

    def _check_spacing(self, lows: Times, places: Times) -> None:
        """Judge each rise by the low before it, and by its bit's place in the packet."""
        times, periods = self._rises[1:], np.diff(self._rises)
        first = self._rises[:-1] == _NEVER_ROSE
        no_reset, paused = lows <= RESET_NS, lows > GAP_MAX_NS
        fast = periods < PERIOD_NS[0]
        slow = (periods > PERIOD_NS[1]) & (places % 8 > 0) & ~paused
        message = "was low for only {} ns before its first pulse; a reset is over 200000 ns"
        self._report_each("reset-missing", first & no_reset, times, lows, message)
        message = "was low for {} ns; a pause is at most 50000 ns, and a reset over 200000 ns"
        self._report_each("gap-ambiguous", ~first & paused & no_reset, times, lows, message)
        message = "had a bit period of {} ns; allow at least 1250 ns"
        self._report_each("bit-too-short", fast, times, periods, message)
        message = "had a bit period of {} ns inside a byte; allow at most 2500 ns"
        self._report_each("bit-too-long", slow, times, periods, message)

    def _packet(self, time_ns: int, bits: NDArray[np.bool_]) -> Packet:
        spare = len(bits) % _PIXEL_BITS
        if spare:
            message = f"{self._name} was reset after {spare} of a pixel's 24 bits"
            self._report(time_ns, "partial-pixel", message)
        return Packet(time_ns, np.packbits(bits[: len(bits) - spare]).reshape(-1, 3))

    def _report_each(
        self, rule: str, broken: NDArray[np.bool_], times: Times, values: Times, message: str
    ) -> None:
        for index in np.flatnonzero(broken)[:FAULTS_PER_RULE]:
            self._report(int(times[index]), rule, f"{self._name} {message.format(values[index])}")


def _within(values: Times, window: tuple[int, int]) -> NDArray[np.bool_]:
    return (window[0] <= values) & (values <= window[1])


def _outlasting(limit_ns: int, starts: Times, ends: Times, part: Trace) -> Times:
    """The moments in `part` at which a level passed `limit_ns`. The last may have no end yet."""
    due = starts + limit_ns
    passed: Times = due[(np.append(ends, part.end_ns)[: len(due)] > due) & (due >= part.start_ns)]
    return passed
