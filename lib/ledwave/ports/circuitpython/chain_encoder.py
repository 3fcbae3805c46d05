"""The chain encoder for CircuitPython. It computes what `reference` does, with ulab."""

from ulab import numpy as np

from ledwave.ports.circuitpython.lookup import BIAS, Lookup, scalar, strided
from ledwave.values import const

if False:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from ledwave.pixels import Curve, Format
    from ledwave.ports.reference import Strand

_PIECE = const(512)  # values looked up at a time, at most


class ChainEncoder:
    def __init__(
        self, pixels: "Any", format: "Format", strands: "Sequence[Strand]", wide: bool
    ) -> None:
        self._pixels = pixels
        self._format = format
        self._strands = strands
        self._wide = wide
        self._size = format.fields[0][2]
        self._capacity = min(max([strand[3][0] * strand[4][0] for strand in strands]), _PIECE)
        self._lookup = Lookup(self._capacity)
        # Making views costs more than using them, so they are kept for each output buffer.
        self._plans: list[tuple[Any, list[list[Any]]]] = []

    def set_curve(self, curve: "Curve") -> None:
        self._lookup.set_curve(curve, self._size)

    def write(self, output: "Any") -> None:
        for strand, pieces in zip(self._strands, self._plan(output)):
            for piece in pieces:
                self._convert(strand[0], piece)
                for place, levels in piece[2]:
                    place -= place  # with the `+=`, several times faster than assigning
                    place += levels

    def total(self, strand: int) -> float:
        total = 0  # whole, since a float here has only 22 bits
        for piece in self._plan(None)[strand]:
            self._convert(self._strands[strand][0], piece)
            self._lookup.words.byteswap(inplace=True)
            total += int(np.sum(piece[0]))  # type: ignore[arg-type]
        return total

    def _convert(self, channel: int, piece: "Any") -> None:
        lookup, cells, values = self._lookup, piece[0], piece[1]
        lookup.fill(BIAS if self._size == 8 else 0)
        if self._size != 8:
            cells += values[1]
            lookup.words.byteswap(inplace=True)
        cells += values[0]
        _, shift, size = self._format.fields[channel]
        if self._size == 5:
            lookup.pick_fields(scalar(1 << 16 - size - shift), scalar(BIAS + 64 * (size - 5)))
        lookup.run()

    def _plan(self, output: "Any") -> "list[list[Any]]":
        for known, plan in self._plans:
            if known is output:
                return plan
        plan = [list(self._pieces(strand, output)) for strand in self._strands]
        self._plans = self._plans[-1:] + [(output, plan)]
        return plan

    def _pieces(self, strand: "Strand", output: "Any") -> "Iterator[Any]":
        """Views of some cells, of the bytes that go into them, and of where their bytes go."""
        channel, pixel, first, (count, step, stride), (rows, row_step, row_stride) = strand
        format, width = self._format, 1 + self._wide
        at, _, size = format.fields[channel]
        offsets = (at,) if size == 8 else (at + format.swapped, at + 1 - format.swapped)
        row, together = 0, max(self._capacity // count, 1)
        while row < rows:
            down = min(together, rows - row)
            for n in range(0, count, self._capacity):
                across = min(self._capacity, count - n)
                start = (pixel + row * row_step + n * step) * format.size
                axes = (down, row_step * format.size), (across, step * format.size)
                values = [strided(self._pixels, start + offset, *axes) for offset in offsets]
                start = (first + row * row_stride + n * stride) * width
                axes = (down, row_stride * width), (across, stride * width)
                places = [strided(output, start + k, *axes) for k in range(width * bool(output))]
                if any(view is None for view in values + places):
                    together, down = 1, 0  # a single row always has a view
                    break
                cells = self._lookup.words[: down * across].reshape((down, across))
                axes = (down, 2 * across), (across, 2)
                levels = [strided(self._lookup.bytes, k, *axes) for k in range(2 - width, 2)]
                yield cells, values, list(zip(places, levels))
            row += down
