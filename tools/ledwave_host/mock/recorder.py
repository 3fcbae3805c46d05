"""What the mock's recorders share: pin checks, a clock, and waveforms made only when asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ledwave.backend import Backend
from ledwave.setup import find_pins
from ledwave_host.trace import Signal, Trace

_STILL = np.empty(0, np.int64)


class Recorder(Backend):
    """A subclass calls `_record` for each stretch of time.

    Mock pins belong to no board, so drivers on the same numbers do not displace each other.
    """

    name = "mock"
    device: object = None  # the virtual chips on the pins, which `recorded` keeps fed
    frame_s: float  # the least time from one picture to the next

    def __init__(self, pins: Sequence[tuple[str, Any]], encoder: Any) -> None:
        super().__init__([], encoder)
        self.pins = find_pins(pins, _any_pin, "a GPIO number, 0 or more, or a pin object")
        self.recorded: Callable[[], None] = lambda: None
        self._now_ns = 0
        self._levels = dict.fromkeys(self.pins, 0)
        self._pending: list[tuple[int, int, Callable[[], Mapping[str, Signal]]]] = []

    def start(self) -> None:
        """Record what a board sends as its driver is built."""
        raise NotImplementedError

    def settle(self) -> None:
        """Let time pass until the latest picture has been seen."""

    def drain(self) -> list[Trace]:
        """What was recorded since the last call."""
        pending, self._pending = self._pending, []
        return [self._render(*stretch) for stretch in pending]

    def _record(self, duration_ns: int, make: Callable[[], Mapping[str, Signal]]) -> None:
        """`make` returns the signals that move, with times counted from the stretch's start."""
        self._pending.append((self._now_ns, self._now_ns + duration_ns, make))
        self._now_ns += duration_ns
        self.recorded()

    def _render(self, start: int, end: int, make: Callable[[], Mapping[str, Signal]]) -> Trace:
        made, signals = make(), {}
        for name, level in self._levels.items():
            signal = made.get(name, Signal(level, _STILL))
            edges = signal.edges + start
            if signal.initial != level:  # it takes its first level as the stretch begins
                edges = edges[1:] if len(edges) and edges[0] == start else np.append(start, edges)
            signals[name] = Signal(level, edges)
            self._levels[name] = signal.final
        return Trace(signals, start, end)


def _any_pin(pin: Any) -> Any:
    if isinstance(pin, bool | float | tuple | list):
        return None
    return None if isinstance(pin, int) and pin < 0 else pin
