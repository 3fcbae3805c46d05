"""Of CircuitPython's `displayio`, what can serve as a driver's pixels. There are no displays."""

from __future__ import annotations

from array import array
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

_Array = array[int] if TYPE_CHECKING else array


class Bitmap(_Array):  # type: ignore[misc,valid-type]
    """Rows are padded to 32 bits. A value takes a whole byte even if fewer bits would do."""

    def __new__(cls, width: int, height: int, value_count: int) -> Self:
        if not 1 <= value_count <= 0x10000:
            raise ValueError(f"value_count={value_count} is not possible; pass 1 to 65536")
        code, size = ("B", 1) if value_count <= 0x100 else ("H", 2)
        return array.__new__(cls, code, bytes(-(-width * size // 4) * 4 * height))

    def __init__(self, width: int, height: int, value_count: int) -> None:
        self.width, self.height = width, height
        self.bits_per_value = next(bits for bits in (1, 2, 4, 8, 16) if value_count <= 1 << bits)
        self._pixels = pixels_of(self)

    def __getitem__(self, key: Any) -> int:
        return int(self._pixels[self._place(key)])

    def __setitem__(self, key: Any, value: int) -> None:
        self._pixels[self._place(key)] = checked(self, value)

    def fill(self, value: int) -> None:
        self._pixels[:] = checked(self, value)

    def dirty(self, *area: int, **named: int) -> None:
        pass

    def deinit(self) -> None:
        pass

    def _place(self, key: Any) -> tuple[int, int]:
        y, x = divmod(key, self.width) if isinstance(key, int) else key[::-1]
        if not (0 <= x < self.width and 0 <= y < self.height):
            raise IndexError(f"{key} is outside the {self.width}x{self.height} bitmap")
        return y, x


def pixels_of(bitmap: Bitmap) -> NDArray[Any]:
    """A view indexed [y, x], without the padding."""
    return np.asarray(memoryview(bitmap)).reshape(bitmap.height, -1)[:, : bitmap.width]


def checked(bitmap: Bitmap, value: int) -> int:
    if not 0 <= value < 1 << bitmap.bits_per_value:
        raise ValueError(f"{value} does not fit the bitmap's {bitmap.bits_per_value} bits")
    return value


def release_displays() -> None:
    pass
