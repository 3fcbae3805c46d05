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
from ledwave_host.mock.hub75 import PanelRecorder
from ledwave_host.mock.packer import Packer
from ledwave_host.trace import Signal

if TYPE_CHECKING:
    from ledwave.backends.hub75 import Command

Bytes = NDArray[np.uint8]

_LE = 0x80  # beside the colour bits of a clock's byte


class Route(PanelRecorder):
    _wire: Wire

    def __init__(self, wire: Wire) -> None:
        super().__init__(wire)
        self._period_ns = -(-(10**9) // (wire.clock_hz * wire.edges))  # of a tick
        self.clock_hz = 10**9 // (self._period_ns * wire.edges)
        self._bits = range(len(wire.colors))
        self._packer = Packer(wire.source, self._bits)
        self._upload = bytearray(wire.upload_ticks)
        self._frame = 0
        self._unseen = False

    def set_curve(self, curve: Curve) -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._pack()
        self._next_frame()
        self._unseen = True

    def settle(self) -> None:
        if self._unseen:
            self._next_frame()

    def rewrite(self, frame: int) -> None:
        self._frame = frame
        self._next_frame()

    def _start(self) -> None:
        self._reset_rows()
        self._play(self._wire.startup(), uploads=True, scans=False)

    def _darken(self) -> None:
        self._upload = bytearray(len(self._upload))
        self._next_frame()
        self._next_frame()
        self._reset_rows()

    def _pack(self) -> None:
        self._upload = self._packer.pack()

    def _next_frame(self, uploads: bool = True) -> None:
        """One frame of the picture before, while the present one is uploaded."""
        self._play(self._wire.frames[self._frame % len(self._wire.frames)], uploads, scans=True)
        self._frame += 1
        self._unseen = False

    def _play(self, commands: Sequence[Command], uploads: bool, scans: bool) -> None:
        wire, upload = self._wire, self._upload if uploads else bytearray()
        head = np.concatenate([np.zeros(0, np.uint8), *map(self._command, commands)])
        ticks = len(head) + len(upload) + 2
        cycles = scans * (-(-ticks // wire.cycle_ticks) if wire.endless else wire.repeats)
        ticks = max(ticks, cycles * wire.cycle_ticks)
        self._record(ticks * self._period_ns, partial(self._signals, head, upload, cycles, ticks))

    def _command(self, command: Command) -> Bytes:
        data = np.array(bytearray(command_data(command, self._wire.source.positions, self._bits)))
        data[-command[0] :] |= _LE
        return data

    def _signals(
        self, head: Bytes, upload: bytearray, cycles: int, ticks: int
    ) -> dict[str, Signal]:
        wire, period = self._wire, self._period_ns
        data = np.concatenate([head, np.frombuffer(upload, np.uint8), np.zeros(1, np.uint8)])
        data[len(head) + wire.source.positions - 1 :: wire.source.positions] |= _LE
        times = period * np.arange(len(data))
        masks = {name: 1 << bit for bit, name in enumerate(wire.colors)} | {"LAT": _LE}
        signals = {name: Signal.from_levels(times, data & mask) for name, mask in masks.items()}

        starts = period * np.arange(ticks)
        edges = np.column_stack([starts, starts + period // 2])
        signals["CLK"] = Signal(0, edges.ravel()[1:] if wire.edges == 1 else edges[:, 1])
        if cycles:
            address, row, lengths = np.tile(np.array(wire.scan).T, wire.groups * cycles)
            times = period * (np.cumsum(lengths) - lengths)
            first = np.arange(len(row)) // len(wire.scan) % wire.groups == 0
            signals["OE"] = Signal.from_levels(times, (row == HIGH) | (row == WIDE) & first)
            signals |= self._address(times, address)
        return signals
