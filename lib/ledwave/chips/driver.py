"""What every RGB driver has: pixels, brightness and gamma, show() and deinit()."""

from ledwave.pixels.buffer import PixelBuffer
from ledwave.pixels.checks import choice, number
from ledwave.pixels.curve import Curve

if False:
    from collections.abc import Sequence
    from typing import Any, Self

    from ledwave.backends import Backend


class Driver(PixelBuffer):
    """A subclass checks its own settings, then calls `_connect` with its backend."""

    _full_scale: int
    _dimming: "float | None"  # of the backend's curve; None when that is out of date
    _inverted = False
    _limiter: "Any" = None
    _backend: "Backend"

    def __init__(
        self,
        width: int,
        height: int,
        *,
        gamma: float = 2.2,
        brightness: float = 1.0,
        color_order: str = "RGB",
        format: str = "RGB888",
        buffer: "Any" = None,
        auto_write: bool = False,
        max_milliamps: "float | None" = None,
    ) -> None:
        self._order = choice("color_order", color_order, "RGB RBG GRB GBR BRG BGR".split())
        self._gamma = _checked_gamma(gamma)
        self._brightness = number("brightness", brightness, 0, 1)
        super().__init__(width, height, format, buffer)
        self.auto_write = auto_write
        self._max_milliamps = max_milliamps

    @property
    def backend(self) -> str:
        """How the pins are driven: "pio", "spi", "bitbang" or "mock"."""
        return self._backend.name

    @property
    def color_order(self) -> str:
        return self._order

    @property
    def full_scale(self) -> int:
        """The chip's grey level for white at full brightness."""
        return self._full_scale

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._brightness = number("brightness", value, 0, 1)
        self._curve_changed()

    @property
    def gamma(self) -> float:
        return self._gamma

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._gamma = _checked_gamma(value)
        self._curve_changed()

    def show(self) -> None:
        """Hand the picture over whole. The buffer may be drawn on as soon as this returns."""
        backend = self._backend
        backend.check_open()
        dimming = self._limited() if self._limiter else 1
        if dimming != self._dimming:
            self._dimming = None  # in case Ctrl-C cuts the new table short
            backend.set_curve(self._curve(self._inverted, dimming))
            self._dimming = dimming
        backend.show()

    def write(self) -> None:
        """The same as show()."""
        self.show()

    def deinit(self) -> None:
        """Go dark, and free the pins and all else that was claimed."""
        self._backend.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.deinit()

    def _connect(self, backend: "Backend", full_scale: int) -> None:
        self._backend = backend
        self._full_scale = full_scale
        self._dimming = None
        if self._max_milliamps is not None:
            from ledwave.chips.limiter import Limiter

            per_channel, idle = self._currents
            self._limiter = Limiter(self._max_milliamps, self._bytes, self._format, idle)
            self._limit(per_channel)
        self._backend = backend.open()

    def _draws(self, per_channel: "Sequence[float]", idle: float) -> None:
        """The mA of one pixel's red, green and blue at full scale, and of all chips when dark."""
        if self._max_milliamps is not None:
            self._currents = per_channel, idle

    def _limit(self, per_channel: "Sequence[float]") -> None:
        self._limiter.per_level = [milliamps / self._full_scale for milliamps in per_channel]

    def _limited(self) -> float:
        if self._dimming is None:
            self._limiter.set_curve(self._curve(False, 1), self._dim_by_timing())
        dimming: float = self._limiter.dimming()
        return dimming

    def _curve(self, invert: bool, dimming: float) -> Curve:
        brightness = min(self._brightness / self._dim_by_timing(), 1)
        return Curve(self._full_scale, brightness, self._gamma, invert, dimming)

    def _dim_by_timing(self) -> float:
        """Dim as far as costs no grey levels. Returns the share of the light that is left."""
        return 1

    def _channels(self) -> "list[int]":
        """The colour channel that the R, G and B outputs each show."""
        return ["RGB".index(letter) for letter in self._order]

    def _curve_changed(self) -> None:
        self._dimming = None
        self._changed()


def _checked_gamma(gamma: float) -> float:
    return number("gamma", gamma, 0.1, 10)
