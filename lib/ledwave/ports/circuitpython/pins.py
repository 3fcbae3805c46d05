"""Claiming pins on CircuitPython and Blinka, where only one object at a time may hold a pin."""

import microcontroller
from digitalio import DigitalInOut

from ledwave.backend import close_all

if False:
    from collections.abc import Callable, Sequence
    from typing import Any

    from ledwave.backend import Held, Pin, Writer

# (pin, what holds it). Ctrl-C comes after any method call, so a claim is noted as it is made.
claims: "list[tuple[Pin, Any]]" = []

try:
    import atexit
except ImportError:
    pass
else:
    atexit.register(close_all)  # which runs before the firmware resets the pins


def cpu_hz() -> int:
    return microcontroller.cpu.frequency


def hold(pins: "Sequence[Pin]", held: "Held") -> None:
    held += [(free, pin) for pin in reversed(pins)]


def claim(pin: "Pin", kind: "Any", *arguments: "Any", **keywords: "Any") -> "Any":
    """Make an object that holds `pin`, in place of any earlier one of ours."""
    free(pin)
    claims.append((pin, kind(*arguments, **keywords)))
    return claims[-1][1]


def free(pin: "Pin") -> None:
    """Give back whatever was claimed for a pin, which then floats."""
    for index, (held, holder) in enumerate(claims):
        if held is pin:
            holder.deinit()
            del claims[index]
            return


def output(pin: "Pin", level: int) -> "Writer":
    claimed = claim(pin, DigitalInOut, pin)
    claimed.switch_to_output(bool(level))

    def write(level: int) -> None:
        claimed.value = level

    return write


def input(pin: "Pin") -> "Callable[[], int]":
    claimed = claim(pin, DigitalInOut, pin)
    return lambda: int(claimed.value)
