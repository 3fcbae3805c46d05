"""A HUB75 connector driven by the CPU. `clock_hz` is a ceiling: the interpreter sets the pace."""

from ledwave.backends import Backend
from ledwave.backends.hub75 import write_bits

if False:
    from collections.abc import Sequence
    from typing import Any


class Connector(Backend):
    name = "bitbang"

    def __init__(self, port: "Any", wire: "Any") -> None:
        super().__init__(port, wire.pins)
        self.clock_hz = wire.clock_hz
        self._half_period_us = -(-500_000 // wire.clock_hz) if wire.clock_hz < 1_000_000 else 0
        self._careful = bool(self._half_period_us)  # every tick must go through `_tick`
        self._wire = wire
        self._bits: Sequence[int] = range(len(wire.colors))

    def _claim(self, oe_dark: int) -> None:
        """OE goes dark, and LE low, before the clock can move."""
        self._oe, self._latch = self._output("OE", oe_dark), self._output("LAT")
        write = {name: self._output(name) for name in self._pins if name not in ("OE", "LAT")}
        self._clock = write["CLK"]
        self._colors = [write[name] for name in self._wire.colors]
        self._address = [write[name] for name in self._wire.address]

    def _select(self, steps: "Sequence[int]") -> None:
        for levels in steps:
            write_bits(self._address, levels)

    def _shift(self, data: "Any", high: int) -> None:
        """Clock `data` out, with LE high for the last `high` clocks."""
        last, left, clock, slow = -1, len(data), self._clock, self._careful
        for byte in data:
            if byte != last:
                write_bits(self._colors, byte)
                last = byte
            if left == high:
                self._latch(1)
            left -= 1
            if slow:
                self._tick(1)
            else:
                clock(1)
                clock(0)
        self._latch(0)

    def _tick(self, clocks: int) -> None:
        clock, pause = self._clock, self._half_period_us
        for _ in range(clocks):
            for level in (1, 0):
                if pause:
                    self._port.sleep_us(pause)
                clock(level)
