"""CircuitPython's `microcontroller` (ports/raspberrypi/common-hal/microcontroller)."""

from operator import index
from types import SimpleNamespace

from tests_host.doubles.chip import gpio
from tests_host.doubles.firmware import USER, Firmware

_firmware = Firmware.current
_gpio = _firmware.chip.gpio


class Pin:
    __slots__ = ("_number",)

    def __init__(self, number):
        self._number = number

    def __repr__(self):
        # The firmware prefers a pin's name in `board`, so this says nothing of its number.
        return f"board.PIN_{chr(ord('A') + self._number // 6)}{'UVWXYZ'[self._number % 6]}"

    def _claim(self):
        if self._number in _firmware.pins:
            raise ValueError(f"GPIO{self._number} in use")
        _firmware.pins[self._number] = USER
        self._connect_as_input()

    def _reset(self):
        """Leave it floating, with its pad switched off."""
        _firmware.pins.pop(self._number, None)
        self._connect_as_input()
        pad = _gpio.pads[self._number] & ~(gpio.INPUT_ENABLE | gpio.PULL_UP | gpio.PULL_DOWN)
        _gpio.set_pad(self._number, pad | gpio.OUTPUT_DISABLE)

    def _connect_as_input(self):
        _gpio.set_output(self._number, False)
        _gpio.put(self._number, 0)
        _gpio.set_function(self._number, gpio.SIO)


pin = SimpleNamespace(**{f"GPIO{number}": Pin(number) for number in range(gpio.COUNT)})
cpu = type("Processor", (), {"frequency": property(lambda _: _firmware.chip.sys_hz)})()


def delay_us(delay, /):
    _firmware.call()
    _firmware.sleep(index(delay) / 1e6)


def disable_interrupts():
    _firmware.enable_interrupts(False)


def enable_interrupts():
    _firmware.enable_interrupts(True)


def _reset_pins():
    for each in vars(pin).values():
        if _firmware.pins.get(each._number) == USER:
            each._reset()


_firmware.resets.append(_reset_pins)
