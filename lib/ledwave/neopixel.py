"""Stands in for either firmware's `neopixel`: write `import ledwave.neopixel as neopixel`."""

from ledwave.strip import FL1934
from ledwave.values import number

if False:
    from types import EllipsisType
    from typing import Any

    from ledwave.backend import Pin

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
        pin: "Pin",
        n: int,
        bpp: int = 3,
        timing: int = 1,
        *,
        brightness: float = 1.0,
        auto_write: "bool | EllipsisType" = ...,
        pixel_order: "str | None" = None,
        backup: "Pin" = None,
        gang: "str | None" = None,
        width: "int | None" = None,
        height: "int | None" = None,
        zigzag: bool = False,
        columns: bool = False,
        start: "str | None" = None,
        tiles: "Any" = None,
        serpentine: bool = False,
        rotation: int = 0,
        mirror: "str | None" = None,
        mapping: "Any" = None,
        gamma: float = 1.0,
        color_order: "str | None" = None,
        format: str = "RGB888",
        buffer: "Any" = None,
        max_milliamps: "float | None" = None,
        drive_milliamps: "int | None" = None,
        slew: "str | None" = None,
        backend: "Any" = None,
    ) -> None:
        from ledwave.ports import neopixel_auto_write

        super().__init__(
            pin,
            n,
            backup=backup,
            gang=gang,
            width=width,
            height=height,
            zigzag=zigzag,
            columns=columns,
            start=start,
            tiles=tiles,
            serpentine=serpentine,
            rotation=rotation,
            mirror=mirror,
            mapping=mapping,
            gamma=gamma,
            brightness=_clamped(brightness),
            color_order=color_order,
            format=format,
            buffer=buffer,
            auto_write=neopixel_auto_write() if auto_write is ... else auto_write,
            max_milliamps=max_milliamps,
            drive_milliamps=drive_milliamps,
            slew=slew,
            backend=backend,
            bpp=bpp,
            timing=timing,
            pixel_order=pixel_order,
        )

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._brightness = _clamped(value)
        self._changes += 1
        self._changed()

    def __repr__(self) -> str:
        return repr(self[:])


def _clamped(brightness: "Any") -> float:
    """Fades that are written for `neopixel` count on it to stop at each end."""
    if isinstance(brightness, (int, float)):
        brightness = min(max(brightness, 0), 1)
    return number("brightness", brightness, 0, 1)
