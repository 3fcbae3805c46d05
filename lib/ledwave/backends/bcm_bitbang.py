"""Shift-register panels by bit-banging. refresh() is one scan; between calls all is dark."""

from ledwave.backends.hub75 import out_of_memory
from ledwave.backends.hub75_bitbang import Connector
from ledwave.ports import forget_set_up, packer_class

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.chips.sm16238s_facts import Write
    from ledwave.pixels.curve import Curve


class Route(Connector):
    timing: "Any" = None
    _buffers = 1
    _paused = False

    def shorten(self, brightness: float) -> float:
        return 1  # the interpreter cannot time a shorter pulse

    def set_curve(self, curve: "Curve") -> None:
        self._packer.set_curve(curve)

    def show(self) -> None:
        self._packer.write(self._frames[0], 0)
        self.refresh()

    def refresh(self) -> None:
        wire, frame, at = self._wire, memoryview(self._frames[0]), 0
        positions, oe, sleep_us = wire.source.positions, self._oe, self._port.sleep_us
        pulse_us, blanking_us = -(-(wire.pulse_ns or 50_000) // 1000), wire.blanking_ns // 1000
        try:
            for length in () if self._paused else wire.lengths:
                for line in range(wire.source.lines):
                    self._select(wire.rows.select(line))
                    self._send_line(frame[at : at + positions])
                    at += positions
                    sleep_us(blanking_us)
                    # Equal pulses keep the planes in proportion, whatever a call costs.
                    for _ in range(length):
                        oe(0)
                        sleep_us(pulse_us)
                        oe(1)
                    sleep_us(blanking_us)
        finally:
            oe(1)
            self._latch(0)

    def pause(self, paused: bool) -> bool:
        """Returns whether it was paused before."""
        before, self._paused = self._paused, paused
        return before

    def write_registers(self, writes: "Sequence[Write]") -> None:
        for write in writes:
            self._shift(self._wire.write_data(write), write[1])
            if not write[1]:
                self._pulse_latch()

    def _start(self) -> None:
        wire, packer = self._wire, packer_class(True)
        try:
            self._frames = [bytearray(wire.size) for _ in range(self._buffers)]
            self._prepare()
            forget_set_up()  # so that the set-up code and the packer need not share a small heap
            self._packer = packer(wire.source, self._bits, wire.lines, wire.planes)
        except MemoryError:
            self._frames = []
            needed = self._buffers * wire.size + packer.memory(wire.source)
            raise out_of_memory(needed, "a lower depth or split, or a smaller panel")
        self._claim(1)
        self._select(wire.rows.reset())
        Route.write_registers(self, wire.startup)

    def _prepare(self) -> None:
        """What a subclass can set up before a pin is touched."""

    def _darken(self) -> None:
        """Zeros in the latches keep the panel dark even if OE then floats."""
        self._oe(1)
        self._latch(0)
        self._send_line(bytes(self._wire.source.positions))
        self._select(self._wire.rows.reset())

    def _release(self) -> None:
        self._frames, self._packer = [], None

    def _send_line(self, data: "Any") -> None:
        self._shift(data, self._wire.latch_clocks)
        if not self._wire.latch_clocks:
            self._pulse_latch()

    def _pulse_latch(self) -> None:
        self._latch(1)
        self._latch(0)
