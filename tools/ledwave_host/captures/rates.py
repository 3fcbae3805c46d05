"""Sample rates and time units as files write them, and the rate of a file that states none."""

import math
import re
from collections.abc import Iterable

import numpy as np

from ledwave_host.captures import limits
from ledwave_host.trace import Signal, Times

NO_RATE = "it does not state its sample rate; pass it, as in --rate 100MHz"

UNITS_NS = {
    name: ns
    for ns, short, prefix in (
        (1e9, "s", ""),
        (1e6, "ms", "milli"),
        (1e3, "us µs μs", "micro"),
        (1.0, "ns", "nano"),
        (1e-3, "ps", "pico"),
        (1e-6, "fs", "femto"),
    )
    for name in (*short.split(), *(prefix + word for word in ("sec", "second", "seconds")))
}
_RATE = re.compile(r"([0-9]{1,15}(?:[.,][0-9]{1,15})?(?:e\+?[0-9]{1,2})?)\s*([kmg]?)", re.I | re.A)
_EDGES_TRIED = 10_000
_PULSES_TO_TELL, _PULSES_TRIED = 100, 1_000_000
_FINEST_GRID_NS = 2.4  # any times lie within rounding of a grid of 2 ns


def parse_rate(text: str) -> float | None:
    """The rate with which `text` starts, such as "24 MHz" or "1,5M". None for none, or for 0."""
    found = _RATE.match(text.strip())
    if not found or re.match(r"[., ]?[0-9]", text.strip()[found.end(1) :]):  # digits in groups
        return None
    rate_hz = float(found[1].replace(",", ".")) * 1000.0 ** " kmg".index(found[2].lower() or " ")
    return rate_hz if 1 <= rate_hz <= limits.RATE_HZ else None


def estimate_period(signals: Iterable[Signal]) -> float:
    """The coarsest grid on which the edges lie, or 0 if they lie on none."""
    # Edges from all over: a clock may stay in step with the analyser for a long time.
    parts = [
        (s.edges[:_EDGES_TRIED], s.edges[:: len(s.edges) // _EDGES_TRIED + 1]) for s in signals
    ]
    times = np.unique(np.concatenate([edges for part in parts for edges in part]))
    if len(times) < 3:
        return 0.0
    gaps = np.unique(np.diff(times))
    whole = int(np.gcd.reduce(gaps))
    if whole > 1:
        return float(whole)
    # A period such as 41.67 ns leaves each time rounded. The shortest gap is some whole periods.
    for periods in range(1, min(64, int((gaps[0] + 1) / _FINEST_GRID_NS)) + 1):
        if period := _fit(times, gaps[:256].tolist(), periods):
            return period
    return 0.0


def keeps_time(signals: Iterable[Signal], grid_ns: float) -> bool:
    """Whether the busiest signal is too steady to have been sampled on this grid.

    An analyser's clock drifts against the controller's, so it sees some pulses, and some periods,
    one sample longer or shorter than the rest.
    """
    starts, ends = max(signals, key=lambda signal: len(signal.edges)).pulses()
    if len(starts) < _PULSES_TO_TELL:
        return False
    starts, ends = starts[:_PULSES_TRIED], ends[:_PULSES_TRIED]
    for spans in ends - starts, np.diff(starts):
        steps = np.rint(spans / grid_ns)
        if not (np.abs(steps - np.quantile(steps, 0.5, method="lower")) == 1).any():
            return True
    return False


def _fit(times: Times, gaps: list[int], periods: int) -> float | None:
    """The period of which `gaps[0]` holds `periods`, if every gap is within 1 ns of a multiple."""
    low, high = max(_FINEST_GRID_NS, (gaps[0] - 1) / periods), (gaps[0] + 1) / periods
    longest = gaps[0]
    for gap in gaps:
        fewest, most = math.ceil((gap - 1) / high - 1e-9), math.floor((gap + 1) / low + 1e-9)
        if fewest > most:
            return None
        if fewest < most:
            break  # This gap is too long to count its periods.
        low, high, longest = max(low, (gap - 1) / most), min(high, (gap + 1) / most), gap
    steps = np.diff(times)
    period = (low + high) / 2
    for reach in (1, 2, 4):  # Each better period counts longer steps correctly.
        counts = np.rint(steps / period)
        is_sure = counts <= round(reach * longest / period)
        period = min(max(float(steps[is_sure].sum() / counts[is_sure].sum()), low), high)
    return period
