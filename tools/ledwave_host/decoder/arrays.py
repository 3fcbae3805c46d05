"""Working through long waveforms without copying them whole."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ledwave_host.decoder.result import Progress
from ledwave_host.trace import Signal, Times, Trace

NO_TIMES: Times = np.empty(0, np.int64)
LOW, HIGH = Signal(0, NO_TIMES), Signal(1, NO_TIMES)

_BLOCK = 1 << 18  # edges
_LATCH_BLOCK = 1 << 13  # a virtual chip copies its whole chain at each latch


def blocks(values: Times, overlap: int = 0) -> Iterator[Times]:
    """Split `values` into blocks, of which neighbours share `overlap` values."""
    for start in range(0, len(values) - overlap, _BLOCK):
        yield values[start : start + _BLOCK + overlap]


def pieces(trace: Trace, progress: Progress) -> Iterator[Trace]:
    cuts = {trace.start_ns, trace.end_ns}
    for name, wire in trace.items():
        step = _LATCH_BLOCK if name == "LAT" else _BLOCK
        cuts.update(wire.edges[step::step].tolist())
    for done, (start_ns, end_ns) in enumerate(pairwise(sorted(cuts)), 1):
        yield trace.between(start_ns, end_ns)
        progress(done / (len(cuts) - 1))


def with_signals(trace: Trace, **signals: Signal) -> Trace:
    return Trace({**trace, **signals}, trace.start_ns, trace.end_ns)


def only(trace: Trace, *names: str) -> Trace:
    signals = {name: trace[name] for name in names if name in trace}
    return Trace(signals, trace.start_ns, trace.end_ns)


def moves(trace: Trace, name: str) -> bool:
    return name in trace and len(trace[name].edges) > 0


def commonest(values: Times) -> int | None:
    found, counts = np.unique(values, return_counts=True)
    return int(found[counts.argmax()]) if len(found) else None


def spread_out(count: int, most: int = 50_000) -> Times:
    """Up to `most` indices below `count`, random so as not to alias with the waveform."""
    if count <= most:
        return np.arange(max(count, 0))
    return np.sort(np.random.default_rng(0).integers(0, count, most))
