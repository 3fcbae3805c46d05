"""Pins and delays on CircuitPython and Blinka."""

import microcontroller
from digitalio import DigitalInOut

if False:
    from typing import Any

PIN_FORMS = "a pin from `board`, or a GPIO number"

sleep_us = microcontroller.delay_us


def find_pin(pin: "Any") -> "Any":
    """The pin in the one form that compares equal to itself, or None. This does not touch it."""
    if type(pin) is int:
        pins = microcontroller.pin  # type: ignore[attr-defined]
        return getattr(pins, f"GPIO{pin}", None) or getattr(pins, f"D{pin}", None)
    return pin if type(pin).__name__ == "Pin" else None  # Blinka has a Pin class for each board


def pio() -> "Any":
    try:
        from ledwave.ports import circuitpython_rp2
    except ImportError:
        return None
    return circuitpython_rp2


def spi() -> "Any":
    try:
        from ledwave.ports import circuitpython_spi
    except ImportError:
        return None
    return circuitpython_spi


def pwm() -> "Any":
    try:
        from ledwave.ports import circuitpython_pwm
    except (ImportError, NotImplementedError, RuntimeError):  # the last two are Blinka's
        return None
    return circuitpython_pwm


def at_exit(function: "Any") -> None:
    """Call `function`, once, when the program ends and before the firmware resets the pins."""
    try:
        import atexit
    except ImportError:
        return
    atexit.unregister(function)
    atexit.register(function)


def output(pin: "Any", level: int) -> "Any":
    """Claim a pin as an output."""
    claimed = DigitalInOut(pin)
    claimed.switch_to_output(bool(level))
    return claimed


def writer(output: "Any") -> "Any":
    def write(level: int) -> None:
        output.value = level

    return write


def input(pin: "Any") -> "Any":
    """Claim a pin as an input."""
    return DigitalInOut(pin)


def read(input: "Any") -> int:
    return int(input.value)


def release_input(input: "Any") -> None:
    input.deinit()


def release(output: "Any", level: int) -> None:
    output.value = level
    output.deinit()
