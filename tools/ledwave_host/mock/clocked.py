"""A shift register's waveform: an even clock, with the data changing as it falls."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ledwave.backends.clocked import Wire
from ledwave.pixels.curve import Curve
from ledwave.ports.plain_sampler import Sampler
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Times


class Route(Recorder):
    def __init__(self, wire: Wire) -> None:
        super().__init__(wire.pins)
        self._wire = wire
        self._levels = {
            name: dict(wire.resting)[name] for name in self._pins if name != wire.readback
        }
        self._period_ns = -(-(10**9) // wire.clock_hz)
        self.clock_hz = 10**9 // self._period_ns
        self._sampler = wire.source and Sampler(*wire.source)
        self.frame = bytearray(wire.size)

    def set_curve(self, curve: Curve) -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        self._sampler.write(self.frame)
        self.send(self.frame)

    def send(self, frame: bytes | bytearray) -> None:
        wire, level_ns = self._wire, 1000 * self._wire.latch_us
        self.frame[:] = frame
        self._shift(frame)
        latch = Signal(wire.latch_idle, level_ns * np.arange(1, 2 * wire.pulses + 1))
        self._record(level_ns * (2 * wire.pulses + 1), lambda: {wire.latch: latch})

    def exchange(self, out: bytes | bytearray, into: bytearray) -> None:
        device: Any = self.device
        if not hasattr(device, "output"):
            raise ValueError("this mock has no chain to read; pass one, as in MockBackend(chain)")
        rising = self._shift(out)
        into[:] = np.packbits(device.output().level_before(rising)).tobytes()

    def pause(self, microseconds: int) -> None:
        self._record(1000 * microseconds, dict)

    def _start(self) -> None:
        self._darken()

    def _darken(self) -> None:
        self.send(bytes([self._wire.dark]) * self._wire.size)

    def _shift(self, data: bytes | bytearray) -> Times:
        """Returns when the clock rises."""
        period, start = self._period_ns, self._now_ns
        falls = period * np.arange(1, 8 * len(data) + 2)
        rises = falls[:-1] + period // 2
        self._record(int(falls[-1]) + period, partial(self._signals, bytes(data), falls, rises))
        return start + rises

    def _signals(self, data: bytes, falls: Times, rises: Times) -> dict[str, Signal]:
        wire = self._wire
        bits = np.append(np.unpackbits(np.frombuffer(data, np.uint8)), 0)
        times = np.sort(np.concatenate([falls, rises]))
        clock = np.append(np.tile([0, 1], len(rises)), wire.clock_idle)
        return {
            wire.clock: Signal.from_levels(times, clock, wire.clock_idle),
            wire.data: Signal.from_levels(falls, bits),
        }
