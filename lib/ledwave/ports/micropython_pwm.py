"""Hardware PWM on MicroPython."""

from machine import PWM, Pin

if False:
    from typing import Any


class Pwm:
    """Starts with the pin high."""

    def __init__(self, pin: "Any", hz: int) -> None:
        self._pin = pin
        self._pwm: Any = PWM(pin, freq=hz, duty_u16=0xFFFF)
        self.hz: int = self._pwm.freq()

    def set_high(self, duty: int) -> None:
        """Out of 65535. It may take until the next period."""
        self._pwm.duty_u16(duty)

    def release(self) -> None:
        self._pin.init(Pin.OUT, value=1)  # first, since a stopped PWM may rest low
        if "slice" not in repr(self._pwm):  # an RP2 would freeze the slice's other pin too
            self._pwm.deinit()
