"""Adafruit MatrixPortal M4. All its panel pins are on port B of the SAMD51."""

import sys

from ledwave import Hub75


def _port_b(number: int) -> object:
    name = f"PB{number:02}"
    if sys.implementation.name == "circuitpython":  # which takes neither a name nor a number
        return getattr(__import__("microcontroller").pin, name)
    return name


HUB75 = Hub75(
    rgb=[_port_b(number) for number in (0, 1, 2, 3, 4, 5)],
    address=[_port_b(number) for number in (7, 8, 9, 15, 13)],
    clock=_port_b(6),
    latch=_port_b(14),
    oe=_port_b(12),
)
