"""Tells the signals apart by what they do, in a capture whose channel names say nothing."""

from collections.abc import Mapping

import numpy as np

from ledwave_host.trace import Signal, Times

_STRIP_PERIOD_NS = 800, 3500
_PULSES = 100_000  # enough to show what a wire does
_REGULAR = 0.7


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
    # A grey clock on OE may be busier than CLK.
    for clock in sorted(names, key=lambda name: -len(active[name].edges))[:2]:
        if latch := _latch(active, clock):
            return _panel(active, clock, latch)
    return {}


def _regular(values: Times) -> int:
    """The value that most of them have, or 0."""
    usual = int(np.median(values)) if len(values) > 1 else 0
    return usual if usual and (values == usual).mean() > _REGULAR else 0


def _latch(active: Mapping[str, Signal], clock: str) -> str | None:
    """LAT is brief, and comes after the same number of clocks each time: 16 or more."""
    found = []
    for name, wire in active.items():
        starts, ends = (times[:_PULSES] for times in wire.pulses())
        first, last = np.searchsorted(active[clock].rising, [starts, ends], "right")
        if _regular(np.diff(last)) >= 16 and np.median(last - first) <= 3:
            found.append((float(np.median(ends - starts)), name))
    return min(found)[1] if found else None


def _panel(active: Mapping[str, Signal], clock: str, latch: str) -> dict[str, str]:
    found = {"CLK": clock, "LAT": latch}
    steps = {
        name: float(np.median(np.diff(wire.edges[:_PULSES])))
        for name, wire in active.items()
        if name not in (clock, latch) and len(wire.edges) > 1
    }
    # The pins of a binary address rest for a line or more, where colours follow the clock.
    least = 8 * np.median(np.diff(active[clock].rising[:_PULSES]))
    slow = [n for n in steps if np.quantile(np.diff(active[n].edges[:_PULSES]), 0.25) > least]
    for first in sorted(slow, key=steps.__getitem__):
        lines = active[first].edges[:_PULSES]
        # OE pulses equally often on every line.
        enables = [
            name
            for name in steps
            if name != first and _regular(np.diff(np.searchsorted(active[name].rising, lines)))
        ]
        if enables:
            found["OE"] = enables[0]
            address = [n for n in slow if steps[n] >= steps[first] and n != enables[0]]
            found |= zip("ABCDE", sorted(address, key=steps.__getitem__), strict=False)
            break
    rest = [name for name in active if name not in found.values()]
    return found | dict(zip(("R1", "G1", "B1", "R2", "G2", "B2"), rest, strict=False))
