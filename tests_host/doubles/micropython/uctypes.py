"""MicroPython's `uctypes`."""

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current


def addressof(buffer, /):
    _firmware.call()
    if hasattr(buffer, "registers_at"):  # DMA.registers
        return buffer.registers_at
    return _firmware.chip.sram.address_of(buffer)
