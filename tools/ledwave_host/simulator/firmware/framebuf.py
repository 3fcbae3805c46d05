"""MicroPython's `framebuf`: the same bytes for everything but the shapes of the letters."""

from __future__ import annotations

from collections.abc import Sequence
from operator import index
from typing import Any

import numpy as np

from ledwave_host.simulator.firmware import font, shapes
from ledwave_host.simulator.firmware.surface import GS2_HMSB as GS2_HMSB
from ledwave_host.simulator.firmware.surface import GS4_HMSB as GS4_HMSB
from ledwave_host.simulator.firmware.surface import GS8 as GS8
from ledwave_host.simulator.firmware.surface import MONO_HLSB as MONO_HLSB
from ledwave_host.simulator.firmware.surface import MONO_HMSB as MONO_HMSB
from ledwave_host.simulator.firmware.surface import MONO_VLSB as MONO_VLSB
from ledwave_host.simulator.firmware.surface import RGB565 as RGB565
from ledwave_host.simulator.firmware.surface import Surface as _Surface

MVLSB = MONO_VLSB

_QUADRANTS = ((1, -1), (-1, -1), (-1, 1), (1, 1))  # in the order of an ellipse's mask bits


class FrameBuffer:
    """No method calls another, since subclasses replace them. None takes keywords."""

    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None, /
    ) -> None:
        self.__surface = _Surface(buffer, width, height, format, stride)
        if self.__surface.bytes.readonly:
            raise TypeError("a FrameBuffer needs a buffer that can be written; pass a bytearray")

    def __buffer__(self, flags: int) -> memoryview:
        return self.__surface.bytes[:]

    def fill(self, color: int, /) -> None:
        self.__fill(0, 0, self.__surface.width, self.__surface.height, color)

    def fill_rect(self, x: int, y: int, width: int, height: int, color: int, /) -> None:
        self.__fill(x, y, width, height, color)

    def pixel(self, x: int, y: int, color: int | None = None, /) -> int | None:
        if self.__surface.contains(index(x), index(y)):
            if color is None:
                return int(self.__surface.get(x, y))
            self.__surface.set(x, y, index(color))
        return None

    def hline(self, x: int, y: int, width: int, color: int, /) -> None:
        self.__fill(x, y, width, 1, color)

    def vline(self, x: int, y: int, height: int, color: int, /) -> None:
        self.__fill(x, y, 1, height, color)

    def rect(
        self, x: int, y: int, width: int, height: int, color: int, fill: bool = False, /
    ) -> None:
        if fill:
            self.__fill(x, y, width, height, color)
            return
        for row in y, y + height - 1:
            self.__fill(x, row, width, 1, color)
        for column in x, x + width - 1:
            self.__fill(column, y, 1, height, color)

    def line(self, x1: int, y1: int, x2: int, y2: int, color: int, /) -> None:
        self.__surface.plot(shapes.line((index(x1), index(y1)), (index(x2), index(y2))), color)

    def ellipse(
        self, x: int, y: int, xr: int, yr: int, color: int, fill: bool = False, mask: int = 15, /
    ) -> None:
        quarter = shapes.quarter_ellipse(index(xr), index(yr))
        for right, down in (signs for bit, signs in enumerate(_QUADRANTS) if mask >> bit & 1):
            if fill:
                for dx, dy in quarter:
                    self.__fill(min(x, x + right * dx), y + down * dy, dx + 1, 1, color)
            else:
                self.__surface.plot(((x + right * dx, y + down * dy) for dx, dy in quarter), color)

    def poly(self, x: int, y: int, coords: Any, color: int, fill: bool = False, /) -> None:
        numbers = memoryview(coords).tolist()
        corners = list(zip(numbers[::2], numbers[1::2], strict=False))
        if fill:
            for first, last, row in shapes.filled(corners):
                self.__fill(x + first, y + row, last - first + 1, 1, color)
        else:
            self.__surface.plot(((x + dx, y + dy) for dx, dy in shapes.outline(corners)), color)

    def text(self, text: str | bytes, x: int, y: int, color: int = 1, /) -> None:
        """A cell for each byte of UTF-8."""
        data = text.encode() if isinstance(text, str) else memoryview(text).tobytes()
        codes = np.frombuffer(data.partition(b"\0")[0], np.uint8)
        known = np.where((codes < font.FIRST) | (codes > font.LAST), font.LAST, codes)
        cells, rows, columns = np.nonzero(font.GLYPHS[known - font.FIRST])
        xs, ys = index(x) + 8 * cells + columns, index(y) + rows
        inside = self.__surface.contains(xs, ys)
        self.__surface.set(xs[inside], ys[inside], index(color))

    def scroll(self, right: int, down: int, /) -> None:
        """What is uncovered keeps its pixels."""
        surface = self.__surface
        xs, ys = surface.area(right, down, surface.width, surface.height)
        surface.set(xs, ys, surface.get(xs - right, ys - down))

    def blit(self, source: Image, x: int, y: int, key: int = -1, palette: Any = None, /) -> None:
        image, surface = self.__surface_of(source), self.__surface
        xs, ys = surface.area(x, y, image.width, image.height)
        # Pixels are copied in order from the top left, so an overlapping copy rereads new ones.
        smears = image.bytes.obj is surface.bytes.obj and (y, x) > (0, 0)
        for part in np.arange(len(xs))[:, None] if smears else [slice(None)]:
            colors = image.get(xs[part] - x, ys[part] - y)
            if palette is not None:
                colors = self.__surface_of(palette).get(colors, 0)
            opaque = colors != key
            surface.set(xs[part][opaque], ys[part][opaque], colors[opaque])

    def __fill(self, x: int, y: int, width: int, height: int, color: int) -> None:
        self.__surface.set(*self.__surface.area(x, y, width, height), index(color))

    @staticmethod
    def __surface_of(image: Image) -> _Surface:
        return image.__surface if isinstance(image, FrameBuffer) else _Surface(*image)


Image = FrameBuffer | Sequence[Any]  # or the arguments for one


def FrameBuffer1(buffer: Any, width: int, height: int, stride: int | None = None, /) -> FrameBuffer:
    return FrameBuffer(buffer, width, height, MONO_VLSB, stride)
