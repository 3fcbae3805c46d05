"""Pins and delays on MicroPython."""

from time import sleep_us as sleep_us

from machine import Pin

if False:
    from typing import Any

PIN_FORMS = "a GPIO number of this board, or a machine.Pin"


def find_pin(pin: "Any") -> "Any":
    """The pin in the one form that compares equal to itself, or None. This does not touch it."""
    try:
        return None if isinstance(pin, bool) else Pin(pin)
    except (TypeError, ValueError):
        return None


def pio() -> "Any":
    try:
        from ledwave.ports import micropython_rp2
    except ImportError:
        return None
    return micropython_rp2


def at_exit(function: "Any") -> None:
    """MicroPython has no such hook."""


class Output:
    def __init__(self, pin: "Any", level: int) -> None:
        pin.init(Pin.OUT, value=level)
        self.write = pin.value
        self._level = level

    def release(self) -> None:
        """Nothing owns a pin here, so it can stay driven."""
        self.write(self._level)
