"""What the HUB75 panel drivers share: size, layout and blit()."""

from ledwave.chips.driver import Driver
from ledwave.chips.hub75 import Hub75
from ledwave.chips.rows import RowDriver
from ledwave.pixels.buffer import byte_view, put
from ledwave.pixels.checks import whole
from ledwave.pixels.source import Source, two_halves

if False:
    from typing import Any


class Panel(Driver):
    def __init__(
        self, pins: Hub75, width: int, height: int, *, rows: str = "binary", **pixels: "Any"
    ) -> None:
        if not isinstance(pins, Hub75):
            raise ValueError(f"pins={pins} is not possible; pass a Hub75")
        if whole("width", width, 16, 4096) % 16:
            raise ValueError(f"width={width} is not a whole number of chips; pass a multiple of 16")
        if whole("height", height, 2, 64) % 2:
            raise ValueError(f"height={height} does not make two halves; pass an even height")
        self._lines = height // 2
        self._positions = width
        self._rows = RowDriver(rows, self._lines, len(pins.address))
        super().__init__(width, height, **pixels)

    @property
    def width(self) -> int:
        return self._width

    @property
    def height(self) -> int:
        return self._count // self._width

    @property
    def clock_hz(self) -> int:
        """The rate of CLK as obtained, which is never above the one asked for."""
        return self._backend.clock_hz

    @property
    def depth(self) -> int:
        """Bits a channel."""
        return len(bin(self._full_scale)) - 2

    def blit(self, pixels: "Any", x: int = 0, y: int = 0, *, width: "int | None" = None) -> None:
        """Copy rows of pixels in the panel's format, with their top left corner at (x, y).

        `width` is that of `pixels`, by default its own attribute or else the panel's width.
        What falls outside the panel is left out.
        """
        if width is None:
            width = getattr(pixels, "width", self._width)
        size = self._format.size
        source, stride = byte_view("pixels", pixels), whole("width", width, 1, 1 << 16) * size
        if len(source) % stride:
            raise ValueError(
                f"{len(source)} bytes are not whole rows of {width} {self.format} pixels; "
                + "pass pixels in the panel's format, and their width"
            )
        left = max(x, 0)
        length = (min(x + stride // size, self._width) - left) * size
        rows = range(max(y, 0), min(y + len(source) // stride, self.height) if length > 0 else 0)
        for row in rows[::-1] if y > 0 else rows:  # so that the panel's own buffer can scroll
            start, to = (row - y) * stride + (left - x) * size, (row * self._width + left) * size
            put(self._bytes, to, source[start : start + length])
        self._changed()

    def _source(self, chips: int) -> Source:
        signals = [(half, channel) for half in (0, 1) for channel in self._channels()]
        runs = two_halves(self._width, self.height, chips)
        return Source(self._bytes, self._format, signals, self._lines, self._positions, runs)
