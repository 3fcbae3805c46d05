"""Hardware PWM on CircuitPython and Blinka."""

from pwmio import PWMOut

from ledwave.ports.circuitpython import claim

if False:
    from typing import Any


class Pwm:
    """Starts with the pin high."""

    def __init__(self, pin: "Any", hz: int) -> None:
        self._pwm = claim(pin, PWMOut, pin, frequency=hz, duty_cycle=0xFFFF)
        self.hz = int(self._pwm.frequency)

    def set_high(self, duty: int) -> None:
        """Out of 65535. It may take until the next period."""
        self._pwm.duty_cycle = duty

    def release(self) -> None:
        self._pwm.deinit()
