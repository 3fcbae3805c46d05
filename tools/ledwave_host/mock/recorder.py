"""What the mock's routes share: pin checks, a clock, and waveforms made only when asked for."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ledwave.backends import Backend
from ledwave_host.trace import Signal, Trace

_STILL = np.empty(0, np.int64)


class _NoPins:
    """A port for which any number or pin object will do."""

    PIN_FORMS = "a GPIO number, 0 or more, or a pin object"

    @staticmethod
    def find_pin(pin: Any) -> Any:
        if isinstance(pin, bool | float | tuple | list):
            return None
        return None if isinstance(pin, int) and pin < 0 else pin


class Recorder(Backend):
    """A subclass calls `_record` for each stretch of time."""

    name = "mock"
    device: object = None  # the virtual chips on the pins, which `recorded` keeps fed

    def __init__(self, pins: Sequence[tuple[str, Any]]) -> None:
        super().__init__(_NoPins, pins)
        self.recorded: Callable[[], None] = lambda: None
        self._now_ns = 0
        self._levels = dict.fromkeys(self._pins, 0)
        self._pending: list[tuple[int, int, Callable[[], Mapping[str, Signal]]]] = []

    # Mock pins belong to no board, so drivers on the same numbers do not displace each other.
    def open(self) -> Backend:
        self._start()
        self._is_running = True
        return self

    def close(self) -> None:
        if self._is_running:
            self._is_running = False
            self._darken()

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
