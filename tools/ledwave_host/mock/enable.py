"""A recorded pin with PWM, for the library's `Dimmer`."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np

from ledwave_host.trace import Signal

_WRITE_NS = 1000
_SETTLING_PERIODS = 4


class EnablePin:
    """As on an RP2, a period starts high and a new duty waits for the next one."""

    def __init__(self, wait: Callable[[int], None]) -> None:
        """`wait` records that many ns, and tells `advance`."""
        self._wait = wait
        self._period_ns = self._high_ns = 1  # a steady level is a duty of all or nothing
        self._phase_ns = 0

    def advance(self, duration_ns: int) -> Callable[[], Signal]:
        """Let time pass. Returns what makes the waveform of that stretch."""
        make = partial(_waveform, self._period_ns, self._high_ns, self._phase_ns, duration_ns)
        self._phase_ns = (self._phase_ns + duration_ns) % self._period_ns
        return make

    def settle(self) -> None:
        if self._period_ns > 1:
            self._wait(_SETTLING_PERIODS * self._period_ns - self._phase_ns)

    def claim(self) -> None:
        self.write(1)

    def write(self, level: int) -> None:
        self._period_ns, self._high_ns, self._phase_ns = 1, int(level), 0
        self._wait(_WRITE_NS)

    def start_pwm(self, hz: int) -> int:
        self._period_ns = self._high_ns = round(1e9 / hz)
        return hz

    def stop_pwm(self) -> None:
        self.write(1)

    def set_high(self, duty: int) -> None:
        self._wait(self._period_ns - self._phase_ns)
        self._high_ns = round(self._period_ns * duty / 0xFFFF)


def _waveform(period_ns: int, high_ns: int, phase_ns: int, duration_ns: int) -> Signal:
    edges = np.empty(0, np.int64)
    if 0 < high_ns < period_ns:
        starts = np.arange(-phase_ns, duration_ns, period_ns)
        edges = np.column_stack([starts, starts + high_ns]).ravel()
    return Signal(int(phase_ns < high_ns), edges[(edges > 0) & (edges < duration_ns)])
