"""A shift-register panel's waveform as PIO makes it: each line shifts while the last is lit."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from ledwave.backends.bcm import Timing, Wire
from ledwave.pixels.curve import Curve
from ledwave_host.mock.hub75 import PanelRecorder
from ledwave_host.mock.packer import Packer
from ledwave_host.trace import Signal, Times

if TYPE_CHECKING:
    from ledwave.chips.sm16238s_facts import Write


class Route(PanelRecorder):
    _wire: Wire

    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self._levels["OE"] = 1
        self._period_ns = -(-(10**9) // wire.clock_hz)
        self.clock_hz = 10**9 // self._period_ns
        self.timing = Timing(wire, 10**9, self._period_ns, 2 * self._period_ns)
        self._packer = Packer(wire.source, range(len(wire.colors)), wire.planes)
        self._frame = bytearray(wire.size)
        self._paused = self._unseen = False

    def shorten(self, brightness: float) -> float:
        return self.timing.shorten(brightness)

    def set_curve(self, curve: Curve) -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._frame = self._packer.pack()
        self.refresh()
        self._unseen = True

    def refresh(self) -> None:
        if self._paused:
            return
        wire, timing, period = self._wire, self.timing, self._period_ns
        pulses = np.array([timing.pulse(length) for length in wire.lengths]) * timing.divider
        lit, dark = pulses.repeat(wire.source.lines, axis=0).T
        settle, step = timing.blanking * timing.divider, timing.step * timing.divider
        shift = period * (wire.source.positions - wire.latch_clocks)
        steps = np.array([wire.rows.select(line) for line in range(wire.source.lines)])
        change = step * (steps.shape[1] - 1) + period * (2 + wire.latch_clocks)

        latched = np.cumsum(np.maximum(shift, np.append(0, settle + lit + dark)[:-1]) + change)
        step_times = (latched - change)[:, None] + step * np.arange(steps.shape[1])
        on = latched + settle
        frame = bytes(self._frame)

        def signals() -> dict[str, Signal]:
            return (
                self._shifts(frame, np.append(0, latched[:-1]), latched, wire.latch_clocks)
                | self._address(step_times.ravel(), np.tile(steps.ravel(), len(wire.lengths)))
                | {"OE": Signal(1, np.column_stack([on, on + lit]).ravel())}
            )

        self._record(int(on[-1] + lit[-1] + dark[-1]) + 1, signals)

    def pause(self, paused: bool) -> bool:
        before, self._paused = self._paused, paused
        self._unseen |= before
        return before

    def write_registers(self, writes: Sequence[Write]) -> None:
        for write in writes:
            data = self._wire.write_data(write)
            end = self._period_ns * (len(data) + 2)
            make = partial(self._shifts, data, np.array([0]), np.array([end]), write[1])
            self._record(end + self._period_ns, make)

    def settle(self) -> None:
        if self._unseen and self._is_running:
            self._unseen = False
            self.refresh()
            self.refresh()

    def _start(self) -> None:
        self._reset_rows()
        self.write_registers(self._wire.startup)
        self.refresh()

    def _darken(self) -> None:
        self.write_registers([(0, self._wire.latch_clocks, 0)])
        self._reset_rows()

    def _shifts(self, data: bytes, starts: Times, latched: Times, high: int) -> dict[str, Signal]:
        """Equal lines of data. The last `high` clocks of each wait for LE, which ends `latched`."""
        period, count = self._period_ns, len(data) // len(starts)
        times = starts[:, None] + period * np.arange(count)
        rise = latched - period * (high + 1)
        times[:, count - high :] = rise[:, None] + period * np.arange(high)
        clocks = np.column_stack([times.ravel() + period // 2, times.ravel() + period])
        levels = np.frombuffer(data, np.uint8)
        return {
            name: Signal.from_levels(times.ravel(), levels >> bit & 1, self._levels[name])
            for bit, name in enumerate(self._wire.colors)
        } | {
            "CLK": Signal(0, clocks.ravel()),
            "LAT": Signal(0, np.column_stack([rise, latched]).ravel()),
        }
