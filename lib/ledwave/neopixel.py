"""Stands in for either firmware's `neopixel`: write `import ledwave.neopixel as neopixel`."""

import sys

from ledwave.chips.fl1934 import FL1934
from ledwave.pixels.checks import number

if False:
    from typing import Any

RGB = "RGB"
GRB = "GRB"
BGR = "BGR"
# So that a program which names these is told why they cannot work.
RGBW = "RGBW"
GRBW = "GRBW"


class NeoPixel(FL1934):
    """An FL1934 with the arguments and defaults of this firmware's own class."""

    def __init__(
        self,
        pin: "Any",
        n: int,
        bpp: int = 3,
        timing: int = 1,
        *,
        brightness: float = 1.0,
        auto_write: bool = sys.implementation.name != "micropython",
        **settings: "Any",
    ) -> None:
        settings.update(brightness=_clamped(brightness), auto_write=auto_write)
        super().__init__(pin, n, bpp=bpp, timing=timing, **settings)

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._brightness = _clamped(value)
        self._curve_changed()

    def __repr__(self) -> str:
        return repr(self[:])


def _clamped(brightness: "Any") -> float:
    """Fades that are written for `neopixel` count on it to stop at each end."""
    if isinstance(brightness, (int, float)):
        brightness = min(max(brightness, 0), 1)
    return number("brightness", brightness, 0, 1)
