"""CircuitPython's `pwmio` (ports/raspberrypi/common-hal/pwmio/PWMOut.c), at a fixed frequency."""

from operator import index

from microcontroller import Pin

from tests_host.doubles.chip import gpio, pwm
from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_chip = _firmware.chip
_live = []


class PWMOut:
    __slots__ = ("_pin", "_slice", "_channel", "_asked_hz", "_duty")

    def __init__(self, pin, *, duty_cycle=0, frequency=500):
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        if not 0 < index(frequency) <= _chip.sys_hz // 2:
            raise ValueError("Invalid frequency")
        self._slice, self._channel = pwm.output_of(_chip, pin._number)
        for other in self._sharers():
            if other._channel == self._channel or other._asked_hz != frequency:
                raise RuntimeError("Conflicting settings for shared resource")
        pin._claim()
        self._pin, self._asked_hz = pin, frequency
        _live.append(self)
        if frequency <= _chip.sys_hz >> 16:
            self._slice.set_period(min(round((_chip.sys_hz >> 12) / frequency), 4095), pwm.TOP_MAX)
        else:
            self._slice.set_period(16, min(_chip.sys_hz // frequency - 1, pwm.TOP_MAX))
        self.duty_cycle = duty_cycle
        self._slice.enable(True)
        _chip.gpio.set_function(pin._number, gpio.PWM)

    def deinit(self):
        _firmware.call()
        if self in _live:
            _live.remove(self)
            self._slice.enable(bool(self._sharers()))
            self._pin._reset()

    @property
    def frequency(self):
        return int(self._use().hz)

    @property
    def duty_cycle(self):
        self._use()
        return self._duty

    @duty_cycle.setter
    def duty_cycle(self, duty):
        top = self._use().top
        if not 0 <= index(duty) <= 65535:
            raise ValueError("duty_cycle must be 0-65535")
        count = top + 1 if duty == 65535 else (duty * top + pwm.TOP_MAX // 2) // pwm.TOP_MAX
        self._duty = duty
        self._slice.set_compare(self._channel, max(count, bool(duty)))

    def _sharers(self):
        return [other for other in _live if other._slice is self._slice]

    def _use(self):
        if self not in _live:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        _firmware.call()
        return self._slice


def _finalize():
    while _live:
        _live[-1].deinit()


_firmware.resets.append(_finalize)
