"""SPI on CircuitPython and Blinka. The bus-device package locks and sets up each transfer."""

# Its stub gives __exit__ no arguments, hence the ignores below.
from adafruit_bus_device.spi_device import SPIDevice

from ledwave.ports.circuitpython.pins import claim, free

if False:
    from typing import Any


class Bus:
    """A caller's `bus`, or with None a hardware bus, which takes its pins at once."""

    def __init__(
        self, bus: "Any", data: "Any", clock: "Any" = None, readback: "Any" = None
    ) -> None:
        self._data = data
        self._spi = inner = bus or _make(data, clock, readback)
        self.steady = True  # `configure` clears this if the rate is only a ceiling
        while hasattr(inner, "_spi"):  # Blinka's wrappers, round Linux's device
            inner = inner._spi
        self.largest_transfer: int = getattr(inner, "chunk_size", 1 << 29)  # bytes with no pause

    def configure(self, hz: int, mode: int) -> int:
        """Returns the rate really obtained. Linux does not tell, and repeats the request."""
        self._device = SPIDevice(self._spi, None, baudrate=hz, polarity=mode >> 1, phase=mode & 1)
        with self._device as spi:  # type: ignore[call-arg]
            try:
                return int(spi.frequency)
            except (AttributeError, NotImplementedError):
                self.steady = False
                return hz

    def write(self, buffer: "Any") -> None:
        with self._device as spi:  # type: ignore[call-arg]
            spi.write(buffer)

    def exchange(self, out: "Any", into: "Any") -> None:
        with self._device as spi:  # type: ignore[call-arg]
            spi.write_readinto(out, into)

    def release(self) -> None:
        """A caller's bus stays as it is."""
        free(self._data)


def _make(data: "Any", clock: "Any", readback: "Any") -> "Any":
    try:
        from busio import SPI

        if clock is None:
            import board

            pins: Any = board
            if data == pins.MOSI:
                clock = pins.SCK
        if clock is not None:
            return claim(data, SPI, clock, data, readback)
    except (AttributeError, ImportError, OSError, RuntimeError, ValueError):
        pass
    raise ValueError(
        f"no free SPI bus has just data={data}, clock={clock} and readback={readback}; "
        + "use its pins, or make a busio.SPI and pass it as backend="
    )
