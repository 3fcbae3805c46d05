"""What every RGB driver has: pixels, brightness and gamma, show() and deinit()."""

from ledwave.pixels import Curve, PixelBuffer
from ledwave.values import number

if False:
    from collections.abc import Callable
    from typing import Any, Self

    from ledwave.backend import Backend
    from ledwave.setup import Picture


class Driver(PixelBuffer):
    _inverted = False
    _shift = 0  # of a level within the chip's word
    _duty: float = 1  # for the limiter: the share of the time for which the LEDs can be lit

    def __init__(self, picture: "Picture", backend: "Backend", full_scale: int) -> None:
        super().__init__(picture.width, picture.format, picture.buffer, picture.pixels)
        self.auto_write = picture.auto_write
        self._order: Any = picture.color_order
        self._gamma = picture.gamma
        self._brightness = picture.brightness
        self._limiter = picture.limiter
        self._backend = backend
        self._full_scale = full_scale
        # A count, since a callback can change a setting while show() is applying the last change.
        self._changes, self._applied = 0, -1
        self._dimming: float = 1  # of the encoder's curve

    @property
    def backend(self) -> str:
        """How the pins are driven: "pio", "spi", "bitbang" or "mock"."""
        return self._backend.name

    @property
    def color_order(self) -> "Any":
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
        self._changes += 1
        self._changed()

    @property
    def gamma(self) -> float:
        return self._gamma

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._gamma = number("gamma", value, 0.1, 10)
        self._changes += 1
        self._changed()

    def show(self) -> None:
        """Hand the picture over whole. The buffer may be drawn on as soon as this returns."""
        self._backend.guard.call(Driver._show, self)

    def blit(self, pixels: "Any", x: int = 0, y: int = 0, *, width: "int | None" = None) -> None:
        """Copy rows of pixels in the driver's format, with their top left corner at (x, y).

        `width` is that of `pixels`, by default its own attribute or else the driver's width.
        What falls outside the picture is left out.
        """
        from ledwave.blit import blit

        blit(self._bytes, self._width, self._format, pixels, x, y, width)
        self._changed()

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

    def _show(self) -> None:
        backend, limiter = self._backend, self._limiter
        backend.check_open()
        if backend.is_stale():
            self._applied = -1
            self._backend = backend = backend.restart()
        changes = self._changes
        if limiter and changes != self._applied:
            share = self._duty * backend.shorten(self._brightness)
            limiter.set_curve(self._curve(1, False), share)
        dimming = limiter.dimming() if limiter else 1
        if changes != self._applied or dimming != self._dimming:
            self._applied = -1  # in case Ctrl-C cuts the new table short
            backend.encoder.set_curve(self._curve(dimming))
            self._dimming, self._applied = dimming, changes
        backend.show()

    def _call(self, action: "Callable[[], object]") -> None:
        """Use the backend, as soon as no other call does."""

        def checked(_: object) -> None:
            self._backend.check_open()
            action()

        self._backend.guard.call(checked, None)

    def _curve(self, dimming: float, as_sent: bool = True) -> Curve:
        brightness = min(self._brightness / self._backend.shorten(self._brightness), 1)
        invert, shift = as_sent and self._inverted, as_sent * self._shift
        return Curve(self._full_scale, brightness, self._gamma, invert, dimming, shift)
