"""A shift register's waveform: an even clock, with the data changing as it falls."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ledwave.chain import pio_setup
from ledwave.chain.dimmer import Dimmer
from ledwave.chain.setup import Protocol
from ledwave_host.mock.enable import EnablePin
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal, Times

if TYPE_CHECKING:
    from ledwave.backend import Bytes, Write

Bits = NDArray[np.uint8]


class ChainRecorder(Recorder):
    _dimmer: Dimmer | None = None

    def __init__(self, protocol: Protocol, cpu_hz: int | None) -> None:
        super().__init__(protocol.pins, protocol.encoder())
        self._protocol = protocol
        resting = dict(protocol.resting) | {protocol.enable: 1}
        self._levels = {name: resting[name] for name in self.pins if name != protocol.readback}
        self._enable = EnablePin(lambda duration_ns: self._record(duration_ns, dict))
        self._period_ns = -(-(10**9) // protocol.clock_hz)
        self.clock_hz = 10**9 // self._period_ns
        shift_s = 8 * protocol.size / self.clock_hz
        if cpu_hz and "pio" in protocol.backends:
            divider, cycles, frame_cycles = pio_setup.timing(protocol, cpu_hz)
            self.clock_hz = cpu_hz // (divider * cycles)
            self._period_ns, shift_s = round(1e9 / self.clock_hz), frame_cycles * divider / cpu_hz
        self.frame_s = shift_s + (2 * protocol.pulses + 1) * protocol.latch_us / 1e6
        self.frame: bytearray = bytearray(protocol.size)

    def show(self) -> None:
        self.encoder.write(self.frame)
        self.send(self.frame)

    def send(self, frame: Bytes) -> None:
        self.frame[:] = frame
        self._deliver(frame, self._protocol.latch_clocks, 0)

    def write_registers(self, writes: Sequence[Write]) -> None:
        for word, clocks, zeros in writes:
            self._deliver(word.to_bytes(2) * (len(self.frame) // 2), clocks, zeros)

    def dim(self, share: float) -> None:
        if self._dimmer:
            self._dimmer.set(share)

    def _deliver(self, data: Bytes, clocks: int, zeros: int) -> None:
        protocol, level_ns = self._protocol, 1000 * self._protocol.latch_us
        bits = np.pad(_bits_of(data), (zeros, 0))
        self._shift(bits[: len(bits) - clocks])
        if self._dimmer:
            self._dimmer.blank(True)
        if clocks:
            self._shift(bits[-clocks:], latching=True)
            self.wait(protocol.latch_us)
        else:
            latch = Signal(protocol.latch_idle, level_ns * np.arange(1, 2 * protocol.pulses + 1))
            self._record(level_ns * (2 * protocol.pulses + 1), lambda: {protocol.latch: latch})
        if self._dimmer:
            self._dimmer.blank(False)

    def exchange(self, out: Bytes, into: bytearray) -> None:
        device: Any = self.device
        if not hasattr(device, "output"):
            raise ValueError("this mock has no chain to read; pass one, as in MockBackend(chain)")
        rising = self._shift(_bits_of(out))
        into[:] = np.packbits(device.output().level_before(rising)).tobytes()

    def wait(self, microseconds: int) -> None:
        self._record(1000 * microseconds, dict)

    def settle(self) -> None:
        self._enable.settle()

    def start(self) -> None:
        protocol = self._protocol
        if protocol.enable:
            self._dimmer = Dimmer(self._enable, protocol.enable, self.wait, *protocol.dimming)
        self._darken()

    def _darken(self) -> None:
        self.dim(0)
        self.send(bytes([self._protocol.dark]) * self._protocol.size)

    def _record(self, duration_ns: int, make: Callable[[], Mapping[str, Signal]]) -> None:
        name, enable = self._protocol.enable, self._enable.advance(duration_ns)
        super()._record(duration_ns, lambda: {**make(), name: enable()})

    def _shift(self, bits: Bits, latching: bool = False) -> Times:
        """Returns when the clock rises."""
        period, start = self._period_ns, self._now_ns
        falls = period * np.arange(1, len(bits) + 2)
        rises = falls[:-1] + period // 2
        self._record(int(falls[-1]) + period, partial(self._signals, bits, falls, rises, latching))
        return start + rises

    def _signals(self, bits: Bits, falls: Times, rises: Times, latching: bool) -> dict[str, Signal]:
        protocol = self._protocol
        times = np.sort(np.concatenate([falls, rises]))
        clock = np.append(np.tile([0, 1], len(rises)), protocol.clock_idle)
        signals = {
            protocol.clock: Signal.from_levels(times, clock, protocol.clock_idle),
            protocol.data: Signal.from_levels(falls, np.append(bits, 0)),
        }
        if latching:
            signals[protocol.latch] = Signal(protocol.latch_idle, falls[[0, -1]])
        return signals


def _bits_of(data: Bytes) -> Bits:
    return np.unpackbits(np.frombuffer(data, np.uint8))
