"""Tells the signals apart by what they do, in a capture whose channel names say nothing."""

from collections.abc import Mapping

import numpy as np

from ledwave_host.trace import Signal, Times, Trace

_STRIP_PERIOD_NS = 800, 3500
_PULSES = 100_000  # enough to show what a wire does
_REGULAR = 0.7
_WORD_BITS = 16
_COLOURS = "R1", "G1", "B1", "R2", "G2", "B2"


def is_strip(wire: Signal) -> bool:
    """Whether a pixel's worth of pulses or more come evenly, at about a strip's bit rate."""
    periods = np.diff(wire.rising[:_PULSES])
    if len(periods) < 23:
        return False
    usual = np.median(periods)
    even = (np.abs(periods - usual) < usual / 3).mean() > 0.8
    return bool(even and _STRIP_PERIOD_NS[0] <= usual <= _STRIP_PERIOD_NS[1])


def identify(active: Mapping[str, Signal]) -> dict[str, str]:
    """The channel of each signal; empty if the wires are neither strips nor a panel."""
    names = list(active)
    if len(names) == 1:
        return {"DIN" if is_strip(active[names[0]]) else "CLK": names[0]}
    if all(map(is_strip, active.values())):
        return {f"DIN{number}": name for number, name in enumerate(names)}
    busy = sorted(names, key=lambda name: -len(active[name].edges))[:2]
    edges = active[busy[0]].edges
    middle = Trace(active, 0, 0).between(edges[len(edges) // 20], edges[-len(edges) // 20])
    # The ends may be noise. And a grey clock on OE may be busier than CLK, but fills no words.
    pairs = [(clock, *seen) for clock in busy if (seen := _latch(middle, clock))]
    if not pairs:
        return {}
    clock, latch, _ = min(pairs, key=lambda pair: pair[2] % _WORD_BITS > 1)
    found = {"CLK": clock, "LAT": latch} | _scan(middle, clock, latch)
    rest = [name for name in names if name not in found.values()]
    if len(rest) > len(_COLOURS):
        rest = [name for name in rest if len(middle[name].edges)]
    return found | dict(zip(_COLOURS, rest if len(rest) <= len(_COLOURS) else (), strict=False))


def _regular(values: Times) -> int:
    """The value that most of them have, or 0."""
    usual = int(np.median(values)) if len(values) > 1 else 0
    return usual if usual and (values == usual).mean() > _REGULAR else 0


def _latch(trace: Trace, clock: str) -> tuple[str, int] | None:
    """LAT is brief, and comes after the same number of clocks each time. Returns that too."""
    found = []
    for name, wire in trace.items():
        starts, ends = (times[:_PULSES] for times in wire.pulses())
        first, last = np.searchsorted(trace[clock].rising, [starts, ends], "right")
        if (bits := _regular(np.diff(last))) >= _WORD_BITS and np.median(last - first) <= 3:
            found.append((float(np.median(ends - starts)), name, bits))
    return min(found)[1:] if found else None


def _scan(trace: Trace, clock: str, latch: str) -> dict[str, str]:
    """OE and a binary address, if they show."""
    spans = {
        name: np.diff(wire.edges[:_PULSES])
        for name, wire in trace.items()
        if name not in (clock, latch) and len(wire.edges) > 1
    }
    steps = {name: 1 / len(trace[name].edges) for name in spans}  # the mean time between edges
    # Address pins rest for a line or more, where colours follow the clock.
    least = 8 * np.median(np.diff(trace[clock].rising[:_PULSES]))
    slow = sorted((n for n in spans if np.quantile(spans[n], 0.25) > least), key=steps.__getitem__)
    for first in slow:
        lines = trace[first].edges[:_PULSES]
        for name in steps:
            # OE pulses equally often on every line, or else slowly and evenly.
            rising = trace[name].rising
            periods = np.diff(rising[:_PULSES])
            is_even = len(periods) and _regular(np.rint(8 * periods / np.median(periods)))
            is_row = is_even and np.median(periods) > least and steps[name] < steps[first]
            if name != first and (is_row or _regular(np.diff(np.searchsorted(rising, lines)))):
                address = [n for n in slow if steps[n] >= steps[first] and n != name]
                return {"OE": name} | dict(zip("ABCDE", address, strict=False))
    return {}
