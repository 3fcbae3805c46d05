"""The reference sampler, in plain Python. The fast ones must give the same bytes."""

if False:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.formats import Format

    Axis = tuple[int, int, int]
    Strand = tuple[int, int, int, Axis, Axis]


class Sampler:
    """Turns pixels into grey levels: a byte each, or if `wide` two bytes, high first.

    A strand is (colour channel, first pixel, first output, along, across). Each of the two axes is
    (count, step in pixels, step in outputs).
    """

    def __init__(
        self, pixels: "Any", format: "Format", strands: "Sequence[Strand]", wide: bool
    ) -> None:
        self._pixels = pixels
        self._format = format
        self._strands = strands
        self._wide = wide

    def set_curve(self, curve: "Curve") -> None:
        self._curve = curve
        self._tables = {size: curve.table(size) for _, _, size in self._format.fields if size < 16}

    def write(self, output: "Any") -> None:
        for strand in self._strands:
            for at, level in self._levels(strand):
                if self._wide:
                    output[2 * at] = level >> 8
                    output[2 * at + 1] = level & 0xFF
                else:
                    output[at] = level

    def total(self, strand: int) -> float:
        """The sum of one strand's levels."""
        return sum(level for _, level in self._levels(self._strands[strand]))

    def _levels(self, strand: "Strand") -> "Iterator[tuple[int, int]]":
        channel, pixel, at, (count, step, stride), (rows, row_step, row_stride) = strand
        format = self._format
        table = self._tables.get(format.fields[channel][2])
        for row in range(rows):
            for n in range(count):
                start = (pixel + row * row_step + n * step) * format.size
                value = format.field(self._pixels, start, channel)
                level = table[value] if table else self._curve.linear(value)
                yield at + row * row_stride + n * stride, level
