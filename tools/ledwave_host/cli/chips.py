"""The chips that `--chip` can name. A new chip is one more row of `CHIPS`."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ledwave import DM412, DP3365S, DP3369S, FL1934, SM16238S
from ledwave_host import (
    VirtualDM412,
    VirtualDP3365S,
    VirtualDP3369S,
    VirtualFL1934,
    VirtualSM16238S,
)
from ledwave_host.profiles import MOCK_PINS
from ledwave_host.virtual import VirtualDevice

Size = tuple[int, int]

_MAX_CHAIN = 1 << 16  # pixels: seconds of waveform, and millions of edges to hold


class Chip(NamedTuple):
    driver: Callable[..., Any]  # takes a width, a height and the driver's keywords
    virtual: Callable[[int, int], VirtualDevice]  # takes a width and a height
    noun: str
    size: Size  # the default
    pulse: str  # the signal that rises once for each bit
    exports: tuple[str, ...]  # of a board's module: the driver's first arguments
    has_depth: bool = False


def _panel(driver: Callable[..., Any], virtual: Callable[[int, int], VirtualDevice]) -> Chip:
    on_pins = partial(driver, MOCK_PINS)
    return Chip(on_pins, virtual, "panel", (128, 64), "CLK", ("HUB75",), has_depth=True)


def _chain(
    driver: Callable[..., Any],
    virtual: Callable[..., VirtualDevice],
    noun: str,
    size: Size,
    pulse: str,
    *exports: str,
) -> Chip:
    """Pixels on one wire, which runs through the picture row by row from the top left."""

    def driver_in_rows(width: int, height: int, **settings: Any) -> Any:
        if width * height > _MAX_CHAIN:
            raise ValueError(
                f"--size {width}x{height} is {width * height} pixels on one {noun}; "
                f"use at most {_MAX_CHAIN}"
            )
        return driver(width * height, **settings)

    def virtual_in_rows(width: int, height: int) -> VirtualDevice:
        return virtual(width * height, width=width)

    return Chip(driver_in_rows, virtual_in_rows, noun, size, pulse, exports)


CHIPS = {
    "dp3365s": _panel(DP3365S, VirtualDP3365S),
    "dp3369s": _panel(DP3369S, VirtualDP3369S),
    "sm16238s": _panel(SM16238S, VirtualSM16238S)._replace(size=(64, 64)),
    "fl1934": _chain(partial(FL1934, 0), VirtualFL1934, "strip", (32, 16), "DIN", "DATA"),
    "dm412": _chain(
        partial(DM412, 0, 1, latch=2), VirtualDM412, "chain", (16, 8), "CKI", "CLOCK", "DATA"
    ),
}
