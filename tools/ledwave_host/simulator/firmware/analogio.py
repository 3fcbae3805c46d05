"""CircuitPython's `analogio`. An input rests at half scale."""

from ledwave_host.simulator.firmware.pins import Peripheral


class AnalogIn(Peripheral):
    value = 0x8000
    reference_voltage = 3.3
