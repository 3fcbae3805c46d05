"""CircuitPython's `digitalio` (ports/raspberrypi/common-hal/digitalio), push-pull only."""

from enum import Enum

from microcontroller import Pin

from tests_host.doubles.firmware import Firmware

_firmware = Firmware.current
_gpio = _firmware.chip.gpio

Direction = Enum("Direction", "INPUT OUTPUT")
DriveMode = Enum("DriveMode", "PUSH_PULL")
Pull = Enum("Pull", "UP DOWN")


class DigitalInOut:
    __slots__ = ("_pin", "_output", "_pull")

    def __init__(self, pin):
        if not isinstance(pin, Pin):
            raise TypeError(f"pin must be of type Pin, not {type(pin).__name__}")
        pin._claim()
        self._pin, self._output, self._pull = pin, False, None
        _firmware.call()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.deinit()

    def deinit(self):
        _firmware.call()
        if self._pin:
            self._pin._reset()
        self._pin = None

    def switch_to_output(self, value=False, drive_mode=DriveMode.PUSH_PULL):
        number = self._use()
        self._output = True
        _gpio.set_pulls(number, False, False)
        _gpio.set_pad(number, _gpio.pads[number] | 0x30)  # 12 mA
        _gpio.put(number, value)
        _gpio.set_output(number, True)

    def switch_to_input(self, pull=None):
        self._output = False
        self.pull = pull
        _gpio.set_output(self._pin._number, False)

    @property
    def direction(self):
        self._use()
        return Direction.OUTPUT if self._output else Direction.INPUT

    @direction.setter
    def direction(self, direction):
        if Direction(direction) is Direction.OUTPUT:
            self.switch_to_output()
        else:
            self.switch_to_input()

    @property
    def value(self):
        number = self._use()
        return bool(_gpio.inputs(_firmware.chip.now) >> number & 1)

    @value.setter
    def value(self, value):
        number = self._use()
        if not self._output:
            raise AttributeError("Cannot set value when direction is input.")
        _gpio.put(number, value)

    @property
    def pull(self):
        self._use_as_input()
        return self._pull

    @pull.setter
    def pull(self, pull):
        _gpio.set_pulls(self._use_as_input(), pull is Pull.UP, pull is Pull.DOWN)
        self._pull = pull

    def _use(self):
        if not self._pin:
            raise ValueError("Object has been deinitialized and can no longer be used.")
        _firmware.call()
        return self._pin._number

    def _use_as_input(self):
        if self._output:
            raise AttributeError("Pull not used when direction is output.")
        return self._use()
