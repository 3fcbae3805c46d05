"""Exact table look-up of 8-bit values at C speed, on CircuitPython.

The firmware's only bulk look-up is `bitmapfilter.blend`. It takes two RGB565 cells and, for each
colour field, reads a 64 x 64 table at the two fields' values. Two multiples of a value serve as
the cells. With the constants below, the 256 values reach 768 different entries, so the three
fields of the result can be set to any 16 bits.
"""

from bitmapfilter import blend
from displayio import Bitmap
from ulab import numpy as np

from ledwave.values import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels import Curve

BIAS = 0x4EB1  # a cell must hold its value plus this
_FIRST = const(0x2006)
_SECOND = const(0x0011)


def words(buffer: "Any") -> "Any":
    return np.frombuffer(buffer, dtype=np.uint16)  # type: ignore[attr-defined]


def scalar(value: int) -> "Any":
    """As an operand, this keeps arithmetic in 16 bits, where it wraps."""
    return np.array([value], dtype=np.uint16)


def strided(
    buffer: "Any", start: int, rows: "tuple[int, int]", columns: "tuple[int, int]"
) -> "Any":
    """A view of bytes, given (count, step) each way; None if ulab's slices cannot make it."""
    axes = [(count, step if count > 1 else 0) for count, step in (rows, columns)]
    turned = axes[0][0] > 1 and abs(axes[0][1]) < abs(axes[1][1])
    (outer, stride), (inner, step) = axes[::-1] if turned else axes
    lowest = start + min(0, (outer - 1) * stride) + min(0, (inner - 1) * step)
    span = (inner - 1) * abs(step) + 1
    pitch = abs(stride) or span
    base = min(lowest, len(buffer) - outer * pitch)
    if base < 0 or lowest - base + span > pitch:
        return None
    flat = np.frombuffer(buffer, dtype=np.uint8, count=outer * pitch, offset=base)  # type: ignore[attr-defined]
    view = flat.reshape((outer, pitch))[:, lowest - base : lowest - base + span : abs(step) or 1]
    view = view[:: -1 if stride < 0 else 1, :: -1 if step < 0 else 1]
    return view.transpose() if turned else view


class Lookup:
    """Fill the cells, then call `run`. `cells`, `bytes` and `words` view the same memory."""

    def __init__(self, size: int) -> None:
        self._table: Any = bytearray(4096)
        self._first: Any = Bitmap(size + 1 & ~1, 1, 65536)
        self._second: Any = Bitmap(size + 1 & ~1, 1, 65536)
        self.cells: Any = memoryview(self._first)  # type: ignore[arg-type]
        self.bytes = self.cells.cast("B")
        self.words = words(self._first)
        self.fill = self._first.fill
        self._copy: Any = memoryview(self._second)  # type: ignore[arg-type]
        self._others = words(self._second)
        self._factors = scalar(_FIRST), scalar(_SECOND)

    def set_curve(self, curve: "Curve", size: int) -> None:
        """`size` is the bits of red: 8, 5 (see `pick_fields`), or 16, whose cells have no bias."""
        self._scale = curve.peak / 65535 if size == 16 else None
        self._flip = curve.flip
        if size == 8:
            self._set_results(curve.table(8))
        elif size == 5:
            five = curve.table(5)
            self._set_results([five[top >> 1] for top in range(64)] + list(curve.table(6)))

    def pick_fields(self, factors: "Any", biases: "Any") -> None:
        """For RGB565 words. A factor moves a field to the top; green's bias is 64 higher."""
        cells = self.words
        cells *= factors
        self.cells[:] = memoryview(np.right_shift(cells, scalar(10)))  # type: ignore[attr-defined]
        cells += biases

    def run(self) -> None:
        """Replace each cell by its result, high byte first."""
        first, second = self.words, self._others
        if self._scale is not None:
            first[:] = first * self._scale  # the assignment rounds
            if self._flip:
                first[:] = scalar(self._flip) - first
            first.byteswap(inplace=True)
            return
        self._copy[:] = self.cells
        first *= self._factors[0]
        first.byteswap(inplace=True)
        second *= self._factors[1]
        blend(self._first, self._first, self._second, self._table)

    def _set_results(self, results: "Sequence[int]") -> None:
        table = self._table
        for value, result in enumerate(results, BIAS):
            first, second = value * _FIRST & 0xFFFF, value * _SECOND & 0xFFFF
            second = second >> 8 | (second & 0xFF) << 8  # blend reads cells high byte first
            table[(first >> 5 & 63) * 64 + (second >> 5 & 63)] = result >> 5 & 63
            for shift in (11, 0):  # 5-bit fields are widened to index, and their result is halved
                row, column = first >> shift & 31, second >> shift & 31
                entry = (2 * row + row % 2) * 64 + 2 * column + column % 2
                table[entry] = 2 * (result >> shift & 31)
