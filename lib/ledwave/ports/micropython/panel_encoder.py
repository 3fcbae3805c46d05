"""The panel encoder for MicroPython. It computes what `reference` does, and takes no heap to do it.

`_walk` cuts each run into strands: equal steps through the pixels and the output. A kernel encodes
one run. `panel_kernel` serves every format and processor; `panel_setup` writes Arm's faster one.
"""

from array import array

import micropython

from ledwave.values import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels import Curve

    ptr8: Any
    ptr16: Any
    ptr32: Any

# A job is an array of these. Offsets and steps are in bytes, and a dark lane's pixel is negative.
# 0 and 1 are the first pixel of each lane.
_OUTPUT = const(2)
_PIXEL_STEP = const(3)  # one for each lane
_OUTPUT_STEP = const(5)
_END = const(6)  # of the first strand, in the output
_FIRST_LINE = const(7)
_LINES = const(8)
_LINE_BYTES = const(9)
_OFFSET = const(10)
_PEAK = const(11)
# 12 is the bytes of a pass, and 13 and 14 are where the signals and the planes end.
_PIXEL_SKIP = const(15)  # added after each strand: one for each lane, then one for the output
_END_SKIP = const(18)
_STRANDS = const(19)
# Then for each signal: lane, low byte, high byte, shift, mask, table start, output bit.
# Then the planes.

# A run starts with its first line. The last three fields are each for both lanes and the output.
_RUN_LINES = const(1)
_RUN_COUNT = const(2)
_RUN_START = const(3)
_RUN_ALONG = const(6)
_RUN_DOWN = const(9)
_RUN_SIZE = const(12)


class PanelEncoder:
    """`table` holds the levels of the values of each of `sizes` bits, 8 bytes each if `spread`."""

    def __init__(
        self,
        pixels: memoryview,
        kernel: "Any",
        job: "array[int]",
        runs: "array[int]",
        sizes: "Sequence[int]",
        spread: bool,
        write_us: int,
    ) -> None:
        self.pixels = pixels
        self.kernel = kernel
        self.job = job
        self.runs = runs
        self.sizes = sizes
        self.spread = spread
        self.write_us = write_us
        self.table = bytearray(max(sum([1 << size for size in sizes]), 1) * (8 if spread else 2))

    def set_curve(self, curve: "Curve") -> None:
        self.job[_PEAK] = curve.peak
        levels = array("H")
        for size in self.sizes:
            levels.extend(curve.table(size))
        if self.spread:
            _spread(levels, len(levels), self.table)
        else:
            self.table[: 2 * len(levels)] = bytes(levels)

    def write(self, output: "Any", offset: int, first: int = 0) -> None:
        self.job[_FIRST_LINE] = first
        self.job[_OFFSET] = offset
        _walk(self.kernel, self.runs, self.job, self.pixels, output, self.table)


@micropython.viper
def _walk(kernel, all_runs, fields, pixels, output, table):  # type: ignore[no-untyped-def]
    runs = ptr32(all_runs)
    job = ptr32(fields)
    for index in range(int(len(all_runs)) // _RUN_SIZE):
        run = _RUN_SIZE * index
        first = runs[run]
        end = first + runs[run + _RUN_LINES]
        if first < job[_FIRST_LINE]:
            first = job[_FIRST_LINE]
        if end > job[_FIRST_LINE] + job[_LINES]:
            end = job[_FIRST_LINE] + job[_LINES]
        if end <= first:
            continue
        for n in range(2):
            job[n] = runs[run + _RUN_START + n] + (first - runs[run]) * runs[run + _RUN_DOWN + n]
        job[_OUTPUT] = (
            job[_OFFSET]
            + runs[run + _RUN_START + _OUTPUT]
            + (first - job[_FIRST_LINE]) * job[_LINE_BYTES]
        )
        # Starting a strand costs a few cycles, so strands follow the run's longer side.
        along = run + _RUN_ALONG
        across = run + _RUN_DOWN
        length = runs[run + _RUN_COUNT]
        strands = end - first
        if strands > length:
            along = run + _RUN_DOWN
            across = run + _RUN_ALONG
            length = strands
            strands = runs[run + _RUN_COUNT]
        for n in range(3):
            job[_PIXEL_STEP + n] = runs[along + n]
            job[_PIXEL_SKIP + n] = runs[across + n] - length * runs[along + n]
        job[_END] = job[_OUTPUT] + length * job[_OUTPUT_STEP]
        job[_END_SKIP] = runs[across + _OUTPUT]
        job[_STRANDS] = strands
        kernel(fields, pixels, output, table)


@micropython.viper
def _spread(levels: ptr16, count: int, table: ptr8):  # type: ignore[no-untyped-def]
    """The table of the Arm kernel: 8 bytes a level."""
    for index in range(8 * count):
        bits = levels[index >> 3] >> 7 - (index & 7)
        table[index] = bits >> 8 & 1 | (bits & 1) << 4
