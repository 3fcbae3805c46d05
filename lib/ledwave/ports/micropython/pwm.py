"""An enable pin with hardware PWM, on MicroPython. See `chain.dimmer.EnablePin`."""

if False:
    from typing import Any

    from ledwave.backend import Pin


class PwmPin:
    def __init__(self, pin: "Pin") -> None:
        self._pin = pin

    def claim(self) -> None:
        self._pin.init(self._pin.OUT, value=1)

    def write(self, level: int) -> None:
        self._pin.value(level)

    def start_pwm(self, hz: int) -> int:
        from machine import PWM

        self._pwm: Any = PWM(self._pin, freq=hz, duty_u16=0xFFFF)
        return int(self._pwm.freq())

    def set_high(self, duty: int) -> None:
        self._pwm.duty_u16(duty)

    def stop_pwm(self) -> None:
        self.claim()  # first, since a stopped PWM may rest low
        if "slice" not in repr(self._pwm):  # an RP2 would freeze the slice's other pin too
            self._pwm.deinit()
