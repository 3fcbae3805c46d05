"""S-PWM by bit-banging. show() uploads, then scans one grey cycle; between calls all is dark."""

from ledwave.backends import Backend, clear
from ledwave.backends.spwm import HIGH, WIDE, command_data, out_of_memory
from ledwave.ports import packer_class

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backends.spwm import Command, Wire
    from ledwave.pixels.curve import Curve


class Route(Backend):
    name = "bitbang"

    def __init__(self, port: "Any", wire: "Wire") -> None:
        super().__init__(port, wire.pins)
        self.clock_hz = wire.clock_hz  # a ceiling: the interpreter sets the pace
        self._half_period_us = -(-500_000 // wire.clock_hz) if wire.clock_hz < 1_000_000 else 0
        self._wire = wire
        self._bits = range(len(wire.colors))
        self._frame = 0

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._packer.write(self._upload, 0)
        self._send_frame()
        self._scan()

    def _start(self) -> None:
        wire, packer = self._wire, packer_class()
        try:
            self._upload = bytearray(wire.upload_clocks)
            self._packer = packer(wire.source, self._bits, wire.source.lines)
        except MemoryError:
            raise out_of_memory(wire.upload_clocks + packer.memory(wire.source))
        write = {name: self._output(name) for name in self._pins}
        self._clock, self._latch, self._row = write["CLK"], write["LAT"], write["OE"]
        self._colors = [write[name] for name in wire.colors]
        self._address = [write[name] for name in wire.address]
        self._send(wire.startup)

    def _darken(self) -> None:
        # The chips light only on ROW pulses. Black in both banks guards against stray ones.
        self._row(0)
        self._latch(0)
        clear(memoryview(self._upload))
        self._send_frame()
        self._send_frame()

    def _release(self) -> None:
        self._upload, self._packer = bytearray(), None

    def _send_frame(self) -> None:
        wire, upload = self._wire, memoryview(self._upload)
        for at in range(0, len(upload), wire.source.positions):
            self._shift(upload[at : at + wire.source.positions], 1)
        self._send(wire.frames[self._frame])
        self._frame = (self._frame + 1) % len(wire.frames)

    def _send(self, commands: "Sequence[Command]") -> None:
        for command in commands:
            self._shift(command_data(command, self._wire.source.positions, self._bits), command[0])

    def _shift(self, data: "Any", high: int) -> None:
        """Clock `data` out, with LE high for the last `high` clocks."""
        last, low = -1, len(data) - high
        for index, byte in enumerate(data):
            if byte != last:
                _write_bits(self._colors, byte)
                last = byte
            if index == low:
                self._latch(1)
            self._tick(1)
        self._latch(0)

    def _scan(self) -> None:
        for group in range(self._wire.groups):
            for address, row, clocks in self._wire.scan:
                _write_bits(self._address, address)
                self._row(row == HIGH or row == WIDE and group == 0)
                self._tick(clocks)

    def _tick(self, clocks: int) -> None:
        clock, pause = self._clock, self._half_period_us
        for _ in range(clocks):
            for level in (1, 0):
                if pause:
                    self._port.sleep_us(pause)
                clock(level)


def _write_bits(outputs: "Sequence[Any]", bits: int) -> None:
    for write in outputs:
        write(bits & 1)
        bits >>= 1
