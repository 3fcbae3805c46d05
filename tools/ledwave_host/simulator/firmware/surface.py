"""The pixels of a `framebuf.FrameBuffer`, in each of its formats."""

from collections.abc import Iterable
from operator import index
from typing import Any

import numpy as np

MONO_VLSB, RGB565, GS4_HMSB, MONO_HLSB, MONO_HMSB, GS2_HMSB, GS8 = range(7)

_BITS = {MONO_VLSB: 1, MONO_HLSB: 1, MONO_HMSB: 1, GS2_HMSB: 2, GS4_HMSB: 4, GS8: 8, RGB565: 16}
_LEFT_PIXEL_ON_TOP = (MONO_HLSB, GS4_HMSB)  # in a byte's high bits
_MOST_SIDE = 0xFFFF


class Surface:
    """Coordinates and colours are whole numbers, or arrays of them."""

    def __init__(
        self, buffer: Any, width: int, height: int, format: int, stride: int | None = None
    ) -> None:
        self.width, self.height = index(width), index(height)
        stride = width if stride is None else index(stride)
        if format not in _BITS:
            raise ValueError(f"invalid format {format!r}; pass one such as framebuf.RGB565")
        if not (1 <= width <= stride <= _MOST_SIDE and 1 <= height <= _MOST_SIDE):
            raise ValueError(
                f"{width}x{height} with stride {stride} is not possible; "
                f"pass sizes from 1 to {_MOST_SIDE}, and a stride of at least the width"
            )
        self._format, self._bits = format, _BITS[format]
        self._mask = (1 << self._bits) - 1
        self._across = 1 if format == MONO_VLSB else max(8 // self._bits, 1)  # pixels in a cell
        self._stride = -(-stride // self._across)  # in cells

        self.bytes = memoryview(buffer).cast("B")
        size = 2 if format == RGB565 else 1
        needed = size * (self._place(width - 1, height - 1)[0] + 1)
        if len(self.bytes) < needed:
            raise ValueError(f"the buffer has {len(self.bytes)} bytes; pass one of {needed}")
        self._cells = self.bytes[:needed].cast("H" if size == 2 else "B")
        self._array = np.asarray(self._cells)

    def contains(self, x: Any, y: Any) -> Any:
        return (x >= 0) & (x < self.width) & (y >= 0) & (y < self.height)

    def area(self, x: int, y: int, width: int, height: int) -> tuple[Any, Any]:
        """Each x and y of a rectangle, as far as it lies on the surface."""
        xs = np.arange(max(index(x), 0), min(x + index(width), self.width))
        ys = np.arange(max(index(y), 0), min(y + index(height), self.height))
        return np.tile(xs, len(ys)), ys.repeat(len(xs))

    def get(self, x: Any, y: Any) -> Any:
        cell, shift = self._place(x, y)
        cells = self._cells[cell] if isinstance(cell, int) else self._array[cell].astype(int)
        return cells >> shift & self._mask

    def set(self, x: Any, y: Any, color: Any) -> None:
        cell, shift = self._place(x, y)
        value = (color != 0 if self._bits == 1 else color & self._mask) << shift
        if isinstance(cell, int):
            self._cells[cell] = self._cells[cell] & ~(self._mask << shift) | value
        elif self._bits >= 8:
            self._array[cell] = value
        else:  # several pixels may share a byte
            np.bitwise_and.at(self._array, cell, (~(self._mask << shift)).astype(np.uint8))
            np.bitwise_or.at(self._array, cell, value.astype(np.uint8))

    def plot(self, points: Iterable[tuple[int, int]], color: int) -> None:
        color = index(color)
        for x, y in points:
            if self.contains(index(x), index(y)):
                self.set(x, y, color)

    def _place(self, x: Any, y: Any) -> tuple[Any, Any]:
        """The byte or word that holds a pixel, and the pixel's lowest bit."""
        if self._format == MONO_VLSB:
            return y // 8 * self._stride + x, y % 8
        cell = y * self._stride + x // self._across
        if self._bits >= 8:
            return cell, 0
        shift = x % self._across * self._bits
        return cell, 8 - self._bits - shift if self._format in _LEFT_PIXEL_ON_TOP else shift
