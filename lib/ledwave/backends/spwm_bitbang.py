"""S-PWM by bit-banging. show() uploads, then scans one frame; between calls all is dark."""

from ledwave.backends import clear
from ledwave.backends.hub75 import command_data, write_bits
from ledwave.backends.hub75_bitbang import Connector
from ledwave.backends.spwm import HIGH, WIDE
from ledwave.ports import packer_class

if False:
    from collections.abc import Sequence

    from ledwave.backends.hub75 import Command
    from ledwave.pixels.curve import Curve


class Route(Connector):
    _frame = 0
    _is_cut = False
    _level = 0  # of the clock, in DDR

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._resynchronize()
        self._is_cut = True
        try:
            self._send_frame(True)
            for _ in range(self._wire.repeats):
                self._scan()
        except BaseException:  # a line's light ends only as the clock goes on
            self._oe(0)
            self._latch(0)
            self._tick(2 * self._wire.cycle_ticks // (self._wire.groups * self._wire.lines))
            raise
        self._is_cut = False

    def rewrite(self, frame: int) -> None:
        """Send a frame's register at once. No upload has begun, so it needs no VSYNC."""
        self._send(self._wire.frames[frame][1:])

    def _start(self) -> None:
        wire, packer = self._wire, packer_class()
        self._line = bytearray(16 * wire.source.positions)
        self._packer = packer(wire.source, self._bits, 1)
        self._careful |= wire.edges == 2
        self._claim(0)
        self._select(wire.rows.reset())
        self._send(wire.startup())

    def _darken(self) -> None:
        # The chips light only on ROW pulses. Black in both banks guards against stray ones.
        self._oe(0)
        self._latch(0)
        self._resynchronize()
        self._is_cut = True
        clear(memoryview(self._line))
        self._send_frame(False)
        self._send_frame(False)
        self._select(self._wire.rows.reset())

    def _release(self) -> None:
        self._line, self._packer = bytearray(), None

    def _resynchronize(self) -> None:
        """Ctrl-C can leave half an upload behind, or turn one command into another."""
        if self._is_cut:
            self._send(self._wire.startup())

    def _send_frame(self, packs: bool) -> None:
        wire, data = self._wire, memoryview(self._line)
        for line in range(wire.source.lines):
            if packs:
                self._packer.write(self._line, 0, line)
            for at in range(0, len(data), wire.source.positions):
                self._shift(data[at : at + wire.source.positions], 1)
        self._send(wire.frames[self._frame])
        self._frame = (self._frame + 1) % len(wire.frames)

    def _send(self, commands: "Sequence[Command]") -> None:
        for command in commands:
            self._shift(command_data(command, self._wire.source.positions, self._bits), command[0])

    def _scan(self) -> None:
        for group in range(self._wire.groups):
            for address, row, ticks in self._wire.scan:
                write_bits(self._address, address)
                self._oe(row == HIGH or row == WIDE and group == 0)
                self._tick(ticks)

    def _tick(self, ticks: int) -> None:
        if self._wire.edges == 1:
            return super()._tick(ticks)
        for _ in range(ticks):
            self._port.sleep_us(self._half_period_us)
            self._level ^= 1
            self._clock(self._level)
        return None
