"""Shift registers on an SPI bus, with the latch on a plain pin."""

from ledwave.backends.clocked import Chain

if False:
    from typing import Any

    from ledwave.backends.clocked import Wire


class Route(Chain):
    name = "spi"
    _bus: "Any" = None

    def __init__(self, port: "Any", wire: "Wire", bus: "Any") -> None:
        super().__init__(port, wire)
        if wire.latch == wire.data:
            raise ValueError(
                "SPI cannot pulse the data with the clock still, as the automatic latch needs; "
                + 'pass latch=, or backend="pio" or "bitbang"'
            )
        self._given = bus

    def exchange(self, out: "Any", into: "Any") -> None:
        self._bus.exchange(out, into)

    def _claim(self) -> None:
        wire, pins = self._wire, self._pins
        self._bus = self._port.spi().Bus(
            self._given, pins[wire.data], pins[wire.clock], pins.get(wire.readback)
        )
        self._latch = self._output(wire.latch, wire.latch_idle)
        for quarters in (4, 3, 2):  # some firmwares take the nearest rate, even if it is higher
            self.clock_hz = self._bus.configure(wire.clock_hz * quarters // 4, 3 * wire.clock_idle)
            if self.clock_hz <= wire.clock_hz:
                return
        raise ValueError(
            f"clock_hz={wire.clock_hz} is below this SPI bus's {self.clock_hz}; "
            + 'pass a higher one, or backend="bitbang"'
        )

    def _shift(self, data: "Any") -> None:
        self._bus.write(data)

    def _release(self) -> None:
        super()._release()
        if self._bus:
            self._bus.release()
