"""The S-PWM waveform as PIO makes it: an even clock, and ROW running through uploads."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from ledwave.backends.hub75 import command_data
from ledwave.backends.spwm import HIGH, WIDE, Wire
from ledwave.pixels.curve import Curve
from ledwave.ports.plain import Packer
from ledwave_host.mock.recorder import Recorder
from ledwave_host.trace import Signal

if TYPE_CHECKING:
    from ledwave.backends.hub75 import Command

Bytes = NDArray[np.uint8]

_LE = 0x80  # beside the colour bits of a clock's byte


class Route(Recorder):
    def __init__(self, wire: Wire) -> None:
        super().__init__(wire.pins)
        self._wire = wire
        self._period_ns = -(-(10**9) // wire.clock_hz)
        self.clock_hz = 10**9 // self._period_ns
        self._bits = range(len(wire.colors))
        self._packer = Packer(wire.source, self._bits, wire.source.lines)
        self._upload = bytearray(wire.upload_clocks)
        self._frame = 0
        self._unseen = False

    def set_curve(self, curve: Curve) -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._upload = bytearray(len(self._upload))
        self._packer.write(self._upload, 0)
        self._next_frame()
        self._unseen = True

    def settle(self) -> None:
        if self._unseen:
            self._next_frame()

    def _start(self) -> None:
        self._play(self._wire.startup, scans=False)

    def _darken(self) -> None:
        self._upload = bytearray(len(self._upload))
        self._next_frame()
        self._next_frame()

    def _next_frame(self) -> None:
        """One grey cycle of the picture before, while the present one is uploaded."""
        self._play(self._wire.frames[self._frame % len(self._wire.frames)], scans=True)
        self._frame += 1
        self._unseen = False

    def _play(self, commands: Sequence[Command], scans: bool) -> None:
        head = np.concatenate([self._command(command) for command in commands])
        clocks = max(len(head) + len(self._upload) + 1, self._wire.cycle_clocks * scans)
        make = partial(self._signals, head, self._upload, scans, clocks)
        self._record(clocks * self._period_ns, make)

    def _command(self, command: Command) -> Bytes:
        data = np.array(bytearray(command_data(command, self._wire.source.positions, self._bits)))
        data[-command[0] :] |= _LE
        return data

    def _signals(
        self, head: Bytes, upload: bytearray, scans: bool, clocks: int
    ) -> dict[str, Signal]:
        wire, period = self._wire, self._period_ns
        data = np.concatenate([head, np.frombuffer(upload, np.uint8), np.zeros(1, np.uint8)])
        data[len(head) + wire.source.positions - 1 :: wire.source.positions] |= _LE
        times = period * np.arange(len(data))
        masks = {name: 1 << bit for bit, name in enumerate(wire.colors)} | {"LAT": _LE}
        signals = {name: Signal.from_levels(times, data & mask) for name, mask in masks.items()}

        falls = period * np.arange(clocks)
        signals["CLK"] = Signal(0, np.column_stack([falls, falls + period // 2]).ravel()[1:])
        if scans:
            address, row, lengths = np.tile(np.array(wire.scan).T, wire.groups)
            times = period * (np.cumsum(lengths) - lengths)
            wide = (row == WIDE) & (np.arange(len(row)) < len(wire.scan))
            signals["OE"] = Signal.from_levels(times, (row == HIGH) | wide)
            for bit, name in enumerate(wire.address):
                signals[name] = Signal.from_levels(times, address >> bit & 1)
        return signals
