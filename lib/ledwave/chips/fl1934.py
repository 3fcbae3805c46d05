"""FL1934: a pixel of three 14 mA outputs on one 800 kHz wire, with a backup input.

Timing and currents are its datasheet's. The order R, G, B and the backup's dummy word are the
TM1934's, whose sheet has the figures that this one lacks.
"""

from ledwave.backends import const, create
from ledwave.backends.nrz import Wire
from ledwave.chips.driver import Driver
from ledwave.pixels.checks import choice, whole

if False:
    from typing import Any

# Least, aim and most, in ns.
_T0H = (310, 360, 410)
_T1H = (650, 750, 1000)
_PERIOD = (1250, 1350, 2500)
_RESET_US = const(300)  # over 200

_OUTPUT_MA = const(14)
_IDLE_MA = 1.2


class FL1934(Driver):
    """A strip of `n` pixels on a pin, or one on each of up to 8 pins. Draw, then call show()."""

    # As `neopixel` has them.
    bpp = 3
    ORDER = (0, 1, 2, 3)

    __setitem__ = Driver.__setitem__  # found 6 us sooner here than two classes up

    def __init__(
        self,
        pin: "Any",
        n: int,
        *,
        backup: "Any" = None,
        gang: "str | None" = None,
        width: "int | None" = None,
        zigzag: bool = False,
        gamma: float = 1.0,
        backend: "Any" = None,
        bpp: int = 3,
        timing: int = 1,
        pixel_order: "str | None" = None,
        **pixels: "Any",
    ) -> None:
        choice("bpp", bpp, (3,), "needs a white output, which the FL1934 lacks")
        choice("timing", timing, (1,), "is not the FL1934's 800 kHz")
        if pixel_order is not None:
            pixels["color_order"] = choice(
                "pixel_order", pixel_order, (pixels.get("color_order", pixel_order),), "conflicts"
            )
        pins = _named(pin, backup)
        strips = len(pins) - (backup is not None)
        whole("n", n, 1, 100_000)
        if width is None:
            choice("zigzag", zigzag, (False,), "needs width=")
            width = n
        elif n % whole("width", width, 1, n):
            raise ValueError(f"width={width} leaves part of a row; pass a divisor of n={n}")
        super().__init__(width, strips * n // width, gamma=gamma, **pixels)
        self.pin = pin
        self.n = self._count

        channels = self._ganged(gang)
        self._draws([_OUTPUT_MA * channels.count(c) for c in range(3)], _IDLE_MA * self._count)
        wire = Wire(
            pins,
            self._bytes,
            self._format,
            channels,
            strips=strips,
            width=width,
            rows=n // width,
            zigzag=zigzag,
            windows=(_T0H, _T1H, _PERIOD),
            reset_us=_RESET_US,
        )
        routes = "pio", "bitbang", "spi"
        self._connect(create("nrz", routes, backend, wire, fall_back=len(pins) == 1), 255)

    @property
    def buf(self) -> "Any":
        return self._buffer

    @property
    def byteorder(self) -> str:
        return self._order

    def _ganged(self, gang: "Any") -> "list[int]":
        """The colour channel of each output. Joined outputs follow the first that is named."""
        channels = self._channels()
        if gang is not None:
            choice("gang", gang, "RG RB GR GB BR BG RGB RBG GRB GBR BRG BGR".split())
            for letter in gang:
                channels["RGB".index(letter)] = channels["RGB".index(gang[0])]
        return channels


def _named(pin: "Any", backup: "Any") -> "list[tuple[str, Any]]":
    pins = list(pin) if isinstance(pin, (tuple, list, range)) else [pin]
    if not 1 <= len(pins) <= (8 if backup is None else 1):
        raise ValueError(f"{len(pins)} pins are not possible; pass 1 to 8, or one with backup=")
    if len(pins) > 1:
        return [(f"DIN{strip}", one) for strip, one in enumerate(pins)]
    return [("DIN", pins[0])] + ([] if backup is None else [("FDIN", backup)])
