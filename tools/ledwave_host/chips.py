"""One record for each chip. A new chip of a known family is one more line of `DRIVERS`."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import ledwave
from ledwave_host import sheets, virtual
from ledwave_host.virtual import VirtualDevice

Size = tuple[int, int]

# Any pin numbers will do: a trace names its signals after the connector.
MOCK_PINS = ledwave.Hub75(
    rgb=(0, 1, 2, 3, 4, 5), address=(6, 7, 8, 9, 10), clock=11, latch=12, oe=13
)

_MAX_CHAIN = 1 << 16  # pixels: seconds of waveform, and millions of edges to hold


@dataclass(frozen=True, eq=False)
class Family:
    """Chips that share a protocol, and so a decoder and the planner's options."""

    noun: str
    size: Size  # the default
    pulse: str  # the signal that rises once for each bit
    exports: tuple[str, ...]  # the names in a board's module of the driver's first arguments
    mock_pins: tuple[Any, ...]  # those first arguments, on the mock
    mock_keywords: Mapping[str, int] = field(default_factory=dict)  # and the other pins


SPWM = Family("panel", (128, 64), "CLK", ("HUB75",), (MOCK_PINS,))
BCM = Family("panel", (64, 64), "CLK", ("HUB75",), (MOCK_PINS,))
STRIP = Family("strip", (32, 16), "DIN", ("DATA",), (0,))
CHAIN = Family("chain", (16, 8), "CKI", ("CLOCK", "DATA"), (0, 1), {"latch": 2})
# Shift registers as on/off outputs. They show no picture, so `--chip` does not offer them.
BARE_CHAIN = Family("chain", (16, 1), "CLK", ("CLOCK", "DATA"), (0, 1), {"latch": 2, "oe": 3})


class Chip(NamedTuple):
    name: str  # of its driver in `ledwave`, which is imported when first used
    family: Family
    virtual: Callable[..., VirtualDevice]
    sheet: sheets.Sheet | None  # its own, or a sibling's; None where no figure is known
    is_keyed: bool = False  # an S-PWM chip whose registers go between key words

    @property
    def is_panel(self) -> bool:
        return self.family.noun == "panel"

    def on_mock_pins(self, *arguments: Any, **settings: Any) -> Any:
        """The driver, given the arguments that follow its pins."""
        driver, family = getattr(ledwave, self.name), self.family
        return driver(*family.mock_pins, *arguments, **{**family.mock_keywords, **settings})

    def sized_driver(self, width: int, height: int, **settings: Any) -> Any:
        """On mock pins. A strip or chain runs through the picture row by row from the top left."""
        if self.is_panel:
            return self.on_mock_pins(width, height, **settings)
        if width * height > _MAX_CHAIN:
            raise ValueError(
                f"--size {width}x{height} is {width * height} pixels on one {self.family.noun}; "
                f"use at most {_MAX_CHAIN}"
            )
        return self.on_mock_pins(width * height, **settings)

    def sized_virtual(self, width: int, height: int, **options: Any) -> VirtualDevice:
        """The LEDs that `sized_driver` drives. `options` are a virtual panel's keywords."""
        if self.is_panel:
            return self.virtual(width, height, **options)
        return self.virtual(width * height, width=width)


DRIVERS = {
    chip.name: chip
    for chip in (
        Chip("DP3365S", SPWM, virtual.VirtualDP3365S, sheets.DP3365S),
        Chip("DP3369S", SPWM, virtual.VirtualDP3369S, sheets.DP3369S),
        Chip("DP3364S", SPWM, virtual.VirtualDP3364S, sheets.DP3364S),
        Chip("DP3264S", SPWM, virtual.VirtualDP3264S, sheets.DP3365S),
        Chip("DP3265S", SPWM, virtual.VirtualDP3265S, sheets.DP3365S),
        Chip("FM6373", SPWM, virtual.VirtualFM6373, None, is_keyed=True),
        Chip("ICND2055", SPWM, virtual.VirtualICND2055, None, is_keyed=True),
        Chip("ICND1065L", SPWM, virtual.VirtualICND1065L, None, is_keyed=True),
        Chip("SM16380SH", SPWM, virtual.VirtualSM16380SH, None, is_keyed=True),
        Chip("SM16238S", BCM, virtual.VirtualSM16238S, sheets.SM16238S),
        Chip("FL1934", STRIP, virtual.VirtualFL1934, sheets.FL1934),
        Chip("DM412", CHAIN, virtual.VirtualDM412, sheets.DM412),
        Chip("SM16238SChain", BARE_CHAIN, virtual.VirtualSM16238SChain, sheets.SM16238S),
    )
}
# By the name that `--chip` and profiles use.
CHIPS = {name.lower(): chip for name, chip in DRIVERS.items() if chip.family is not BARE_CHAIN}
