"""One-wire pixels by SPI: each bit becomes 4, 8 or 16 bits on MOSI, of which the first are high.

Every such code ends low and no pulse spans two bytes, so a gap between bytes only stretches a low.
"""

from ledwave.backends import Backend, clear, const
from ledwave.backends.nrz import allocate
from ledwave.ports import nrz_kernels

if False:
    from typing import Any

    from ledwave.backends.nrz import Wire
    from ledwave.pixels.curve import Curve

# For each length of code, shortest first: the middle of its range of rates, then the top.
_RATES = (2_780_000, 3_200_000, 5_600_000, 6_400_000, 8_300_000, 9_600_000)
_MODE = const(1)  # in mode 0, some ports pause between bytes or let MOSI rise there


class Route(Backend):
    name = "spi"

    def __init__(self, port: "Any", wire: "Wire", bus: "Any") -> None:
        super().__init__(port, wire.pins)
        if len(wire.pins) > 1:
            raise ValueError("SPI has one data pin; several strips or backup= need PIO")
        self._wire = wire
        self._given = bus
        self._bus: Any = None

    def set_curve(self, curve: "Curve") -> None:
        self._sampler.set_curve(curve)

    def show(self) -> None:
        self._sampler.write(self._levels)
        self._send()

    def _start(self) -> None:
        wire = self._wire
        self._expand = nrz_kernels().expand
        self._bus = self._port.spi().Bus(self._given, data=self._pins["DIN"])
        zero, one, length = self._choose_rate()
        bits = [((1 << high) - 1) << length - high for high in (zero, one)]
        pairs = [first << length | second for first in bits for second in bits]
        self._codes = b"".join([pair.to_bytes(length // 4, "big") for pair in pairs])

        # A reset at each end, in the same write: MOSI may rest high, or have served another device.
        reset = wire.reset_us * self.clock_hz // 8_000_000 + 1
        size = length * wire.size + 2 * reset
        if size > self._bus.largest_transfer:
            most = (self._bus.largest_transfer - 2 * reset) // (3 * length)
            raise ValueError(
                f"a frame takes {size} bytes, and this SPI pauses after "
                + f"{self._bus.largest_transfer}, which would latch it in pieces; use at most "
                + f"{most} pixels, or on Linux raise spidev.bufsiz and SPI_BUFSIZE to {size}"
            )
        self._frame = allocate(size)
        self._body = memoryview(self._frame)[reset:-reset]
        self._levels = allocate(wire.size)
        self._sampler = wire.sampler((0,))
        self._bus.write(bytes(reset))

    def _choose_rate(self) -> "list[int]":
        """Sets the bus up. Returns the high bits of a 0 and of a 1, and the length of a code."""
        obtained = []
        for rate in _RATES:
            self.clock_hz = self._bus.configure(rate, _MODE)
            if not self._bus.steady:
                raise ValueError("this SPI has no exact clock to time pulses by; use hardware SPI")
            obtained.append(self.clock_hz)
            for length in (4, 8, 16):
                ticks = self._wire.ticks(self.clock_hz, length)
                if ticks and ticks[1] < 8:
                    return ticks
        raise ValueError(
            f"this SPI runs at {sorted(set(obtained))} Hz, where no code fits the chip's timing; "
            + "use a bus that reaches 2.44 to 3.2, 4.88 to 6.4 or 7.32 to 9.6 MHz"
        )

    def _darken(self) -> None:
        clear(memoryview(self._levels))
        self._send()

    def _release(self) -> None:
        if self._bus:
            self._bus.release()
        self._bus = self._sampler = None
        self._frame = self._levels = bytearray()
        self._body = memoryview(self._frame)

    def _send(self) -> None:
        self._expand(self._levels, self._body, self._codes)
        self._bus.write(self._frame)
