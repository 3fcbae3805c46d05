"""Exact table look-up of 8-bit values at C speed, on CircuitPython.

The firmware's only bulk look-up is `bitmapfilter.blend`. It takes two RGB565 cells and, for each
colour field, reads a 64 x 64 table at the two fields' values. Two multiples of a value serve as
the cells. With the constants below, the 256 values reach 768 different entries, so the three
fields of the result can be set to any 16 bits.
"""

from bitmapfilter import blend
from displayio import Bitmap
from ulab import numpy as np

from ledwave.ports import const

if False:
    from collections.abc import Sequence
    from typing import Any

BIAS = 0x4EB1  # a cell must hold its value plus this
_FIRST = const(0x2006)
_SECOND = const(0x0011)


def words(buffer: "Any") -> "Any":
    return np.frombuffer(buffer, dtype=np.uint16)  # type: ignore[attr-defined]


def scalar(value: int) -> "Any":
    """As an operand, this keeps arithmetic in 16 bits, where it wraps."""
    return np.array([value], dtype=np.uint16)


class Lookup:
    """Fill `cells` (a memoryview) or `words` (an array of the same memory), then call `run`."""

    def __init__(self, size: int) -> None:
        self._table: Any = bytearray(4096)
        self._first: Any = Bitmap(size + 1 & ~1, 1, 65536)
        self._second: Any = Bitmap(size + 1 & ~1, 1, 65536)
        self.cells: Any = memoryview(self._first)  # type: ignore[arg-type]
        self.words = words(self._first)
        self._copy: Any = memoryview(self._second)  # type: ignore[arg-type]
        self._others = words(self._second)
        self._factors = scalar(_FIRST), scalar(_SECOND)

    def set_results(self, results: "Sequence[int]") -> None:
        table = self._table
        for value, result in enumerate(results, BIAS):
            first, second = value * _FIRST & 0xFFFF, value * _SECOND & 0xFFFF
            second = second >> 8 | (second & 0xFF) << 8  # blend reads cells high byte first
            table[(first >> 5 & 63) * 64 + (second >> 5 & 63)] = result >> 5 & 63
            for shift in (11, 0):  # 5-bit fields are widened to index, and their result is halved
                row, column = first >> shift & 31, second >> shift & 31
                entry = (2 * row + row % 2) * 64 + 2 * column + column % 2
                table[entry] = 2 * (result >> shift & 31)

    def run(self) -> None:
        """Replace each cell by its result, high byte first."""
        first, second = self.words, self._others
        self._copy[:] = self.cells
        first *= self._factors[0]
        first.byteswap(inplace=True)
        second *= self._factors[1]
        blend(self._first, self._first, self._second, self._table)
