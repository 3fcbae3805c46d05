"""CircuitPython's `pwmio`."""

from ledwave_host.simulator.firmware.pins import Peripheral


class PWMOut(Peripheral):
    duty_cycle = 0
    frequency = 500
