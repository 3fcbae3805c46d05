"""CircuitPython's `displayio`, as far as a driver can show it: a Bitmap as its buffer."""

from __future__ import annotations

from array import array
from typing import Any, Self


class Bitmap(array):  # type: ignore[type-arg]
    """Rows are padded to 32 bits, as on a board. Values of under 8 bits are not packed."""

    width: int
    height: int
    bits_per_value: int

    def __new__(cls, width: int, height: int, value_count: int) -> Self:
        if not 1 <= value_count <= 65536:
            raise ValueError(f"value_count={value_count} is not possible; pass 1 to 65536")
        bits = next(bits for bits in (1, 2, 4, 8, 16) if value_count <= 1 << bits)
        code, size = ("H", 2) if bits == 16 else ("B", 1)
        row_bytes = -(-width * size // 4) * 4
        self: Self = super().__new__(cls, code, bytes(row_bytes * height))
        self.width, self.height, self.bits_per_value = width, height, bits
        return self

    def __getitem__(self, key: Any) -> Any:
        return super().__getitem__(self._offset(key))

    def __setitem__(self, key: Any, value: Any) -> None:
        super().__setitem__(self._offset(key), self._checked(value))

    def fill(self, value: int) -> None:
        memoryview(self)[:] = array(self.typecode, [self._checked(value)]) * len(self)

    def _checked(self, value: int) -> int:
        if value >> self.bits_per_value:
            largest = (1 << self.bits_per_value) - 1
            raise ValueError(f"{value} does not fit this bitmap; use 0 to {largest}")
        return value

    def _offset(self, key: int | tuple[int, int]) -> int:
        x, y = key if isinstance(key, tuple) else divmod(key, self.width)[::-1]
        if not (0 <= x < self.width and 0 <= y < self.height):
            raise IndexError(f"({x}, {y}) is outside a bitmap of {self.width}x{self.height}")
        return y * (len(self) // self.height) + x


def release_displays() -> None:
    """There are none."""
