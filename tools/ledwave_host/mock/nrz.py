"""The one-wire waveform as PIO makes it at 125 MHz: all strips at once, then the reset."""

from __future__ import annotations

from functools import partial

import numpy as np

from ledwave.backends.nrz import Wire
from ledwave.pixels.curve import Curve
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal

_TICK_NS = 16
_DUMMY = bytes(3)


class Route(Recorder):
    def __init__(self, wire: Wire) -> None:
        super().__init__(wire.pins)
        self._wire = wire
        self.clock_hz = 10**9 // _TICK_NS
        ticks = wire.ticks(self.clock_hz)
        assert ticks
        self._zero_ns, self._one_ns, self._period_ns = (count * _TICK_NS for count in ticks)
        self._starts = range(0, wire.strips * wire.size, wire.size)
        self._sampler = wire.sampler(self._starts)

    def set_curve(self, curve: Curve) -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        levels = bytearray(self._starts.stop)
        self._sampler.write(levels)
        self._send(bytes(levels))

    def _start(self) -> None:
        self._record(1000 * self._wire.reset_us, dict)

    def _darken(self) -> None:
        self._send(bytes(self._starts.stop))

    def _send(self, levels: bytes) -> None:
        wire = self._wire
        bits = 8 * (wire.size + len(_DUMMY) * wire.backup)
        self._record(bits * self._period_ns + 1000 * wire.reset_us, partial(self._signals, levels))

    def _signals(self, levels: bytes) -> dict[str, Signal]:
        wire = self._wire
        frames = [levels[at : at + wire.size] for at in self._starts]
        frames += [_DUMMY + levels] * wire.backup
        return {name: self._pulses(frame) for name, frame in zip(self._pins, frames, strict=True)}

    def _pulses(self, frame: bytes) -> Signal:
        bits = np.unpackbits(np.frombuffer(frame, np.uint8))
        rises = self._period_ns * np.arange(len(bits), dtype=np.int64)
        falls = rises + np.where(bits, self._one_ns, self._zero_ns)
        return Signal(0, np.column_stack([rises, falls]).ravel())
