"""The panel packer for MicroPython. It computes what `plain` does, and takes no heap to do it.

`_walk` cuts each run into strands: equal steps through the pixels and the output. A kernel packs
one run. `viper_kernel` serves every format and processor; `thumb` writes a faster one for Arm.
"""

from array import array

import micropython

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.source import Source

    ptr8: Any
    ptr16: Any
    ptr32: Any

# A job is an array of these. Offsets and steps are in bytes, and a dark lane is -1.
#   0 lane 0's pixel   1 lane 1's   2 output   3, 4, 5 their steps   6 where the first strand ends
#   7 first line    8 lines    9 bytes a line   10 output offset   11 peak level   12 bytes a pass
#   13, 14 where the signals and the planes end
#   15 to 18 what is added to 0, 1, 2 and 6 after each strand   19 strands
#   then for each signal: lane, first byte, other byte, shift, mask, table start, output bit
#   then the planes


class Packer:
    def __init__(
        self, source: "Source", bits: "Sequence[int]", band: int, planes: "Sequence[int]" = ()
    ) -> None:
        format, cell = source.format, 1 if planes else 16
        line = cell * source.positions
        self._pixels = source.pixels
        self._sizes = sorted({size for _, _, size in format.fields if size < 16})

        signals: list[Any] = []
        for (half, channel), bit in zip(source.signals, bits):
            at, shift, size = format.fields[channel]
            low, high = at + format.swapped, at + (size != 8) - format.swapped
            start = -1 if size == 16 else sum([1 << less for less in self._sizes if less < size])
            signals.append((half, low, high, shift, (1 << size) - 1, start, bit))
        end = 20 + 7 * len(signals)
        self._job = array("i", [0] * 8 + [band, line, 0, 0, band * line, end, end + len(planes)])
        for part in [[0] * 5] + signals + [planes]:
            self._job.extend(array("i", part))

        # Each run: first line, lines, count; then start, position step and line step, as in a job.
        self._runs = array("i")
        for top, lines, slot, count, step, upper, lower in source.runs:
            output = cell * slot, cell * step, line
            self._runs.extend(array("i", (top, lines, count)))
            for one, other, to in zip(upper, lower, output):
                self._runs.extend(array("i", (one * format.size, other * format.size, to)))

        from ledwave.ports.thumb import build_kernel

        self._kernel = build_kernel(signals, source.pixels, planes)
        self._spreads = bool(self._kernel)
        if not self._kernel:
            from ledwave.ports.viper_kernel import kernel

            self._kernel = kernel
        entries = sum([1 << size for size in self._sizes])
        self._table = bytearray(max(entries, 1) * (8 if self._spreads else 2))
        self.write_us = band * source.positions * (4 if self._spreads else 48) // 4

    @staticmethod
    def memory(source: "Source") -> int:
        return 8_000

    def set_curve(self, curve: "Curve") -> None:
        self._job[11] = curve.peak
        levels = array("H")
        for size in self._sizes:
            levels.extend(curve.table(size))
        if self._spreads:
            _spread(levels, len(levels), self._table)
        else:
            self._table[: 2 * len(levels)] = bytes(levels)

    def write(self, output: "Any", offset: int, first: int = 0) -> None:
        self._job[7] = first
        self._job[10] = offset
        _walk(self._kernel, self._runs, self._job, self._pixels, output, self._table)


@micropython.viper
def _walk(kernel, all_runs, strand, pixels, output, table):  # type: ignore[no-untyped-def]
    runs = ptr32(all_runs)
    job = ptr32(strand)
    for index in range(int(len(all_runs)) // 12):
        run = 12 * index
        first = runs[run]
        end = first + runs[run + 1]
        if first < job[7]:
            first = job[7]
        if end > job[7] + job[8]:
            end = job[7] + job[8]
        if end <= first:
            continue
        for n in range(2):
            job[n] = runs[run + 3 + n] + (first - runs[run]) * runs[run + 9 + n]
        job[2] = job[10] + runs[run + 5] + (first - job[7]) * job[9]
        # Strands go the long way, since each costs a few cycles more.
        along = run + 6
        across = run + 9
        length = runs[run + 2]
        strands = end - first
        if strands > length:
            along = run + 9
            across = run + 6
            length = strands
            strands = runs[run + 2]
        for n in range(3):
            job[3 + n] = runs[along + n]
            job[15 + n] = runs[across + n] - length * runs[along + n]
        job[6] = job[2] + length * job[5]
        job[18] = runs[across + 2]
        job[19] = strands
        kernel(strand, pixels, output, table)


@micropython.viper
def _spread(levels: ptr16, count: int, table: ptr8):  # type: ignore[no-untyped-def]
    """The table of `thumb`: 8 bytes a level."""
    for index in range(8 * count):
        bits = levels[index >> 3] >> 7 - (index & 7)
        table[index] = bits >> 8 & 1 | (bits & 1) << 4
