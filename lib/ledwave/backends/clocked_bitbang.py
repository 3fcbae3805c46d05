"""Shift registers by bit-banging, on any pins. `clock_hz` is a ceiling."""

from ledwave.backends.clocked import Chain

if False:
    from typing import Any


class Route(Chain):
    name = "bitbang"

    def exchange(self, out: "Any", into: "Any") -> None:
        clock, data, port = self._clock, self._data, self._port
        pause = self._pause_us()
        for at, byte in enumerate(out):
            value = 0
            for bit in (7, 6, 5, 4, 3, 2, 1, 0):
                clock(0)
                data(byte >> bit & 1)
                if pause:
                    port.sleep_us(pause)
                if into:
                    value |= port.read(self._input) << bit
                clock(1)
                if pause:
                    port.sleep_us(pause)
            if into:
                into[at] = value
        clock(self._wire.clock_idle)
        data(0)

    def _claim(self) -> None:
        wire = self._wire
        write = {name: self._output(name, level) for name, level in wire.resting}
        self._clock, self._data, self._latch = (
            write[wire.clock],
            write[wire.data],
            write[wire.latch],
        )
        if wire.readback:
            self._input = self._port.input(self._pins[wire.readback])

    def _shift(self, data: "Any") -> None:
        self.exchange(data, None)

    def _shift_bits(self, value: int, count: int) -> None:
        pause = self._pause_us()
        for bit in range(count - 1, -1, -1):
            self._clock(0)
            self._data(value >> bit & 1)
            self._port.sleep_us(pause)
            self._clock(1)
            self._port.sleep_us(pause)
        self._clock(self._wire.clock_idle)
        self._data(0)

    def _pause_us(self) -> int:
        return -(-500_000 // self.clock_hz) if self.clock_hz < 1_000_000 else 0
