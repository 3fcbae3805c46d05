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
            for pin in self._pins:
                if pin is not None:
                    pin.init(Pin.OUT, value=0)
            self._spi.deinit()

    def _apply(self) -> None:
        self._spi.init(baudrate=self._hz, polarity=self._mode >> 1, phase=self._mode & 1)

    def _make(self, data: "Any", clock: "Any", readback: "Any") -> "Any":
        # With no clock pin, only the ESP32 goes without; the others drive a default one.
        for number in (1, 0, 2) if clock is not None or sys.platform == "esp32" else ():
            if number not in _taken:
                try:
                    spi = SPI(number, sck=clock, mosi=data, miso=readback)
                except (OSError, TypeError, ValueError):
                    continue
                _taken.append(number)
                self._number = number
                return spi
        raise ValueError(
            f"no free SPI bus has just data={data}, clock={clock} and readback={readback}; "
            + "use its pins, or make a machine.SPI and pass it as backend="
        )
