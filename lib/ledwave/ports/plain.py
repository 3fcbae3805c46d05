"""The reference panel packer, in plain Python. The fast ones must give the same bytes."""

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.source import Source


class Packer:
    """Turns `band` lines of pixels at a time into a byte a clock.

    Each position of a line becomes 16 bytes, at 16 x (position % 16 x chips + position // 16).
    Bit `bits[n]` of byte k is bit 15 - k of the level for signal n.
    """

    write_us = 0  # roughly how long `write` takes, for deciding on a second buffer

    def __init__(self, source: "Source", bits: "Sequence[int]", band: int) -> None:
        self._source = source
        self._bits = bits
        self._band = band

    @staticmethod
    def memory(source: "Source") -> int:
        """Roughly the heap that a packer takes."""
        return 16_000

    def set_curve(self, curve: "Curve") -> None:
        self._curve = curve
        sizes = {bits for _, _, bits in self._source.format.fields if bits < 16}
        self._tables = {bits: [_spread(level) for level in curve.table(bits)] for bits in sizes}

    def prepare(self) -> None:
        """Do now what could otherwise hold up `write`."""

    def write(self, output: "Any", offset: int, first: int = 0) -> None:
        """Pack the band that begins at line `first`."""
        source = self._source
        chips = source.positions // 16
        for top, lines, left, count, upper, lower in source.runs:
            for line in range(max(top, first), min(top + lines, first + self._band)):
                for n in range(count):
                    word = self._word((upper, lower), n, line - top)
                    chip, latch = divmod(left + n, 16)
                    at = offset + 16 * (((line - first) * 16 + latch) * chips + chip)
                    memoryview(output)[at : at + 16][:] = word.to_bytes(16, "big")

    def _word(self, paths: "Any", along: int, down: int) -> int:
        source, word = self._source, 0
        format = source.format
        for (half, channel), bit in zip(source.signals, self._bits):
            start, step, line_step = paths[half]
            if start >= 0:
                pixel = start + along * step + down * line_step
                value = format.field(source.pixels, pixel * format.size, channel)
                table = self._tables.get(format.fields[channel][2])
                level = table[value] if table else _spread(self._curve.linear(value))
                word |= level << bit
        return word


def _spread(level: int) -> int:
    """Bit k of `level` as bit 0 of byte k."""
    return int("0".join(bin(level)[2:]), 16)
