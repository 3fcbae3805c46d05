"""SPI on MicroPython: machine.SPI, or a caller's SoftSPI."""

import sys

from machine import SPI, Pin

if False:
    from typing import Any

_taken: "list[int]" = []  # the firmware would hand out a bus twice


class Bus:
    """A caller's `bus`, or with None a hardware bus, which takes its pins at once."""

    largest_transfer = 4092 if sys.platform == "esp32" else 1 << 29  # bytes with no pause

    def __init__(
        self, bus: "Any", data: "Any", clock: "Any" = None, readback: "Any" = None
    ) -> None:
        self._number = -1
        self._pins = data, clock
        self._spi = bus or self._make(data, clock, readback)
        self.steady = "Soft" not in repr(self._spi)  # else the rate is only a ceiling

    def configure(self, hz: int, mode: int) -> int:
        """Returns the rate really obtained."""
        self._hz, self._mode = hz, mode
        self._apply()
        if self.steady and sys.platform == "samd":  # which repeats the request, and rounds it up
            return 24_000_000 // min(max(24_000_000 // hz, 1), 256)
        text = repr(self._spi).split("baudrate=")  # no call tells the rate
        return int(text[1].split(",")[0].rstrip(")")) if len(text) > 1 else hz

    def write(self, buffer: "Any") -> None:
        if self._number < 0:  # another device may have changed the settings
            self._apply()
        self._spi.write(buffer)

    def exchange(self, out: "Any", into: "Any") -> None:
        if self._number < 0:
            self._apply()
        self._spi.write_readinto(out, into)

    def release(self) -> None:
        """A caller's bus stays as it is. The pins of our own are left low."""
        if self._number >= 0:
            _taken.remove(self._number)
            self._number = -1
            self._spi.deinit()  # first, since the ESP32's lets the pins float
            for pin in self._pins:
                if pin is not None:
                    pin.init(Pin.OUT, value=0)

    def _apply(self) -> None:
        self._spi.init(baudrate=self._hz, polarity=self._mode >> 1, phase=self._mode & 1)

    def _make(self, data: "Any", clock: "Any", readback: "Any") -> "Any":
        # With no clock pin, only the ESP32 goes without; the others drive a default one.
        # On a SAMD even a refused attempt cuts off the UART or I2C of the same number.
        may_try = sys.platform == "esp32" or clock is not None and sys.platform != "samd"
        for number in (1, 0, 2) if may_try else ():
            if number not in _taken:
                try:
                    spi = _construct(number, data, clock, readback)
                except (OSError, TypeError, ValueError):
                    continue
                _taken.append(number)
                self._number = number
                return spi
        raise ValueError(
            f"no free SPI bus has just data={data}, clock={clock} and readback={readback}; "
            + "use its pins, or make a machine.SPI and pass it as backend="
        )


def _construct(number: int, data: "Any", clock: "Any", readback: "Any") -> "Any":
    if sys.platform != "rp2" or readback is not None:
        return SPI(number, sck=clock, mosi=data, miso=readback)
    # In older builds None means a default MISO, such as GPIO 8, taken from whatever has it.
    from ledwave.rp2 import micropython as rp2

    functions = [(gpio, rp2.read(rp2.GPIO0_CTRL + 8 * gpio)) for gpio in range(0, 32, 4)]
    spi = SPI(number, sck=clock, mosi=data, miso=None)
    for gpio, function in functions:
        if f"miso={gpio})" in repr(spi):
            rp2.write(rp2.GPIO0_CTRL + 8 * gpio, function)
    return spi
