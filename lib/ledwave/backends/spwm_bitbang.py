"""S-PWM by bit-banging. show() uploads, then scans one grey cycle; between calls all is dark."""

from ledwave.backends import clear
from ledwave.backends.hub75 import command_data, out_of_memory
from ledwave.backends.hub75_bitbang import Connector, write_bits
from ledwave.backends.spwm import HIGH, WIDE
from ledwave.ports import packer_class

if False:
    from collections.abc import Sequence

    from ledwave.backends.hub75 import Command
    from ledwave.pixels.curve import Curve


class Route(Connector):
    _frame = 0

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
            raise out_of_memory(wire.upload_clocks + packer.memory(wire.source), "a smaller panel")
        self._claim(0)
        self._send(wire.startup)

    def _darken(self) -> None:
        # The chips light only on ROW pulses. Black in both banks guards against stray ones.
        self._oe(0)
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

    def _scan(self) -> None:
        for group in range(self._wire.groups):
            for address, row, clocks in self._wire.scan:
                write_bits(self._address, address)
                self._oe(row == HIGH or row == WIDE and group == 0)
                self._tick(clocks)
