"""Pins and delays on CircuitPython and Blinka."""

import microcontroller
from digitalio import DigitalInOut

if False:
    from typing import Any

PIN_FORMS = "a pin from `board`, or a GPIO number"

sleep_us = microcontroller.delay_us

# (pin, what holds it). Ctrl-C comes after any method call, so a claim is noted as it is made.
_claims: "list[tuple[Any, Any]]" = []
_at_exit: "list[Any]" = []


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
    if function not in _at_exit:  # unregister() would not give back the entry's heap
        atexit.register(function)
        _at_exit.append(function)


def claim(pin: "Any", kind: "Any", *arguments: "Any", **keywords: "Any") -> "Any":
    """Make an object that holds `pin`, in place of any earlier one of ours."""
    free(pin)
    _claims.append((pin, kind(*arguments, **keywords)))
    return _claims[-1][1]


def free(pin: "Any") -> None:
    """Give back whatever was claimed for a pin, which then floats."""
    for index, (held, holder) in enumerate(_claims):
        if held is pin:
            holder.deinit()
            del _claims[index]
            return


def output(pin: "Any", level: int) -> "Any":
    """Claim a pin as an output."""
    claimed = input(pin)
    claimed.switch_to_output(bool(level))
    return claimed


def writer(output: "Any") -> "Any":
    def write(level: int) -> None:
        output.value = level

    return write


def input(pin: "Any") -> "Any":
    """Claim a pin as an input."""
    return claim(pin, DigitalInOut, pin)


def read(input: "Any") -> int:
    return int(input.value)
