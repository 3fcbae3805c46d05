"""A device's input pins, which remember their levels from one part of a trace to the next."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ledwave_host.trace import Signal, Trace

_LOW = Signal(0, np.empty(0, np.int64))


class Inputs:
    """Picks a device's signals out of each part. An absent optional signal is low."""

    def __init__(self, required: Sequence[str], optional: Sequence[str]) -> None:
        self._required = required
        self._names = (*required, *optional)
        self._levels: dict[str, int] = {}
        self._end_ns: int | None = None

    def follow(self, trace: Trace) -> Trace:
        """`trace`, made to start where and as the part before it ended."""
        missing = [name for name in self._required if name not in trace.signals]
        if missing:
            raise ValueError(
                f"the trace has no {', '.join(missing)}, only {', '.join(trace)}; "
                f"record at least {', '.join(self._required)}"
            )
        start_ns = trace.start_ns if self._end_ns is None else self._end_ns
        if trace.start_ns < start_ns:
            raise ValueError(
                f"the trace starts at {trace.start_ns} ns, but {start_ns} ns have been fed "
                f"already; feed only the rest: trace.between({start_ns}, trace.end_ns)"
            )
        signals = {}
        for name in self._names:
            signal = trace.signals.get(name, _LOW)
            level = self._levels.get(name, signal.initial)
            if level != signal.initial:
                signal = Signal(level, np.insert(signal.edges, 0, trace.start_ns))
            signals[name] = signal
            self._levels[name] = signal.final
        self._end_ns = trace.end_ns
        return Trace(signals, start_ns, trace.end_ns)
