"""A shift register's waveform: an even clock, with the data changing as it falls."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ledwave.backends.clocked import Wire
from ledwave.backends.dimmer import Dimmer
from ledwave.pixels.curve import Curve
from ledwave.ports.plain_sampler import Sampler
from ledwave_host.mock.enable import EnablePin
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Times

Bits = NDArray[np.uint8]


class Route(Recorder):
    dimmer: Dimmer | None = None

    def __init__(self, wire: Wire) -> None:
        super().__init__(wire.pins)
        self._wire = wire
        resting = dict(wire.resting) | {wire.enable: 1}
        self._levels = {name: resting[name] for name in self._pins if name != wire.readback}
        self._enable = EnablePin(lambda duration_ns: self._record(duration_ns, dict))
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
        self.frame[:] = frame
        self.command(frame, self._wire.latch_clocks, 0)

    def command(self, data: bytes | bytearray, clocks: int, zeros: int) -> None:
        wire, level_ns = self._wire, 1000 * self._wire.latch_us
        bits = np.pad(_bits_of(data), (zeros, 0))
        self._shift(bits[: len(bits) - clocks])
        if self.dimmer:
            self.dimmer.blank(True)
        if clocks:
            self._shift(bits[-clocks:], latching=True)
            self.pause(wire.latch_us)
        else:
            latch = Signal(wire.latch_idle, level_ns * np.arange(1, 2 * wire.pulses + 1))
            self._record(level_ns * (2 * wire.pulses + 1), lambda: {wire.latch: latch})
        if self.dimmer:
            self.dimmer.blank(False)

    def exchange(self, out: bytes | bytearray, into: bytearray) -> None:
        device: Any = self.device
        if not hasattr(device, "output"):
            raise ValueError("this mock has no chain to read; pass one, as in MockBackend(chain)")
        rising = self._shift(_bits_of(out))
        into[:] = np.packbits(device.output().level_before(rising)).tobytes()

    def pause(self, microseconds: int) -> None:
        self._record(1000 * microseconds, dict)

    def settle(self) -> None:
        self._enable.settle()

    def _start(self) -> None:
        wire = self._wire
        if wire.enable:
            self.dimmer = Dimmer(self._enable, wire.enable, self._pins[wire.enable], *wire.dimming)
        self._darken()

    def _darken(self) -> None:
        if self.dimmer:
            self.dimmer.set(0)
        self.send(bytes([self._wire.dark]) * self._wire.size)

    def _record(self, duration_ns: int, make: Callable[[], Mapping[str, Signal]]) -> None:
        name, enable = self._wire.enable, self._enable.advance(duration_ns)
        super()._record(duration_ns, lambda: {**make(), name: enable()})

    def _shift(self, bits: Bits, latching: bool = False) -> Times:
        """Returns when the clock rises."""
        period, start = self._period_ns, self._now_ns
        falls = period * np.arange(1, len(bits) + 2)
        rises = falls[:-1] + period // 2
        self._record(int(falls[-1]) + period, partial(self._signals, bits, falls, rises, latching))
        return start + rises

    def _signals(self, bits: Bits, falls: Times, rises: Times, latching: bool) -> dict[str, Signal]:
        wire = self._wire
        times = np.sort(np.concatenate([falls, rises]))
        clock = np.append(np.tile([0, 1], len(rises)), wire.clock_idle)
        signals = {
            wire.clock: Signal.from_levels(times, clock, wire.clock_idle),
            wire.data: Signal.from_levels(falls, np.append(bits, 0)),
        }
        if latching:
            signals[wire.latch] = Signal(wire.latch_idle, falls[[0, -1]])
        return signals


def _bits_of(data: bytes | bytearray) -> Bits:
    return np.unpackbits(np.frombuffer(data, np.uint8))
