"""Hand-made SM16238S waveforms, written from the datasheet with no code of the driver's."""

from collections import defaultdict

import numpy as np

from ledwave_host import Signal, Trace

COLOURS = ("R1", "G1", "B1", "R2", "G2", "B2")


class Wires:
    """A controller that moves one pin at a time. Times may be fractions; the trace rounds them."""

    def __init__(self, data=COLOURS, latch="LAT", period=50):
        self.now = 100
        self.period = period
        self._data, self._latch = data, latch
        self._changes = defaultdict(list, {name: [] for name in ("CLK", latch, "OE", *data)})

    def set(self, name, level, wait=0):
        self._changes[name].append((round(self.now), level))
        return self.wait(wait)

    def wait(self, ns):
        self.now += ns
        return self

    def shift(self, bits, under_le=0, setup=None):
        """Send `bits`, [clock] or [clock, signal], with LE high for the last `under_le`."""
        setup = self.period / 2 if setup is None else setup
        for index, levels in enumerate(bits):
            self.wait(self.period / 2 - setup)
            for name, level in zip(
                self._data, np.broadcast_to(levels, len(self._data)), strict=True
            ):
                self.set(name, level)
            self.set(self._latch, len(bits) - index <= under_le, setup)
            self.set("CLK", 1, self.period / 2).set("CLK", 0)
        return self

    def latch(self, ns=40):
        return self.set(self._latch, 1, ns).set(self._latch, 0, 40)

    def send(self, bits, under_le=0):
        return self.shift(bits, under_le).latch()

    def select(self, row):
        for bit, name in enumerate("ABCDE"):
            self.set(name, row >> bit & 1)
        return self.wait(40)

    def pulse(self, ns):
        return self.set("OE", 0, ns).set("OE", 1, 40)

    def scan(self, picture, steps, unit=40, under_le=0):
        """`steps` are (row, plane, units). A function as `unit` gives one pulse for each unit."""
        half = len(picture) // 2
        for row, plane, units in steps:
            both = np.hstack([picture[row], picture[row + half]])
            self.send(both >> plane & 1, under_le).select(row)
            for ns in [unit() for _ in range(units)] if callable(unit) else [units * unit]:
                self.pulse(ns)
        return self

    def trace(self):
        signals = {
            name: Signal.from_levels(*np.reshape(changes, (-1, 2)).T, initial=int(name == "OE"))
            for name, changes in self._changes.items()
        }
        return Trace(signals, 0, round(self.now) + 1)


def word(value, chips=1):
    return [value >> bit & 1 for bit in range(15, -1, -1)] * chips


def by_row(rows, planes):
    return [(row, plane, 1 << plane) for row in range(rows) for plane in planes]


def by_plane(rows, planes):
    """A plane that is named several times is split into equal pulses."""
    planes = list(planes)
    return [(row, p, (1 << p) // planes.count(p)) for p in planes for row in range(rows)]


def noise(depth, width=16, height=8, seed=0):
    return np.random.default_rng(seed).integers(0, 1 << depth, (height, width, 3))


def pieces(trace, count, seed=0):
    """`trace` cut at random, half of the time exactly on an edge."""
    rng = np.random.default_rng(seed)
    edges = [signal.edges for signal in trace.values() if len(signal.edges)]
    on_edges = [rng.choice(edges[n % len(edges)]) for n in range(count // 2)]
    anywhere = rng.integers(trace.start_ns, trace.end_ns, count // 2)
    cuts = sorted(map(int, [trace.start_ns, trace.end_ns, *on_edges, *anywhere]))
    return [trace.between(*cuts[n : n + 2]) for n in range(len(cuts) - 1)]
