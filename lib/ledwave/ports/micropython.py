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


def spi() -> "Any":
    try:
        from ledwave.ports import micropython_spi
    except ImportError:
        return None
    return micropython_spi


def pwm() -> "Any":
    try:
        from ledwave.ports import micropython_pwm
    except ImportError:
        return None
    return micropython_pwm


def at_exit(function: "Any") -> None:
    """MicroPython has no such hook."""


def output(pin: "Any", level: int) -> "Any":
    """Claim a pin as an output."""
    pin.init(Pin.OUT, value=level)
    return pin


def writer(output: "Any") -> "Any":
    return output.value


def input(pin: "Any") -> "Any":
    """Claim a pin as an input."""
    pin.init(Pin.IN)
    return pin


def read(input: "Any") -> int:
    level: int = input.value()
    return level


def free(pin: "Any") -> None:
    """Nothing owns a pin here, so it can stay driven."""
