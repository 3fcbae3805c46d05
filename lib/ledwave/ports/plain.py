"""The reference panel packer, in plain Python. The fast ones must give the same bytes."""

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.source import Source


class Packer:
    """Turns `band` lines of pixels at a time into a byte a clock.

    Each slot of a line becomes 16 bytes: bit `bits[n]` of byte k is bit 15 - k of signal n's level.
    With `planes`, the output is instead a pass over all lines and slots for each bit listed there.
    """

    write_us = 0  # roughly how long `write` takes, for deciding on a second buffer

    def __init__(
        self, source: "Source", bits: "Sequence[int]", band: int, planes: "Sequence[int]" = ()
    ) -> None:
        self._source = source
        self._runs = list(source.runs)
        self._bits = bits
        self._band = band
        self._planes = planes

    @staticmethod
    def memory(source: "Source") -> int:
        """Roughly the heap that a packer takes."""
        return 16_000

    def set_curve(self, curve: "Curve") -> None:
        self._curve = curve
        sizes = {bits for _, _, bits in self._source.format.fields if bits < 16}
        self._tables = {bits: [_spread(level) for level in curve.table(bits)] for bits in sizes}

    def write(self, output: "Any", offset: int, first: int = 0) -> None:
        """Pack the band that begins at line `first`."""
        source, output = self._source, memoryview(output)[offset:]
        for top, lines, slot, count, step, upper, lower in self._runs:
            for line in range(max(top, first), min(top + lines, first + self._band)):
                for n in range(count):
                    word = self._word((upper, lower), n, line - top).to_bytes(16, "big")
                    at = (line - first) * source.positions + slot + n * step
                    if not self._planes:
                        output[16 * at : 16 * at + 16][:] = word
                    for plane in self._planes:
                        output[at] = word[15 - plane]
                        at += self._band * source.positions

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
