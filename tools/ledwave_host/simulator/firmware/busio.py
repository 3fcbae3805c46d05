"""CircuitPython's `busio`."""

from ledwave_host.simulator.firmware.buses import I2C, SPI, UART

__all__ = ["I2C", "SPI", "UART"]
