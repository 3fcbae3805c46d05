"""The chain encoder for MicroPython. It computes what `reference` does, with no heap."""

from array import array

import micropython

from ledwave.values import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels import Curve, Format
    from ledwave.ports.reference import Strand

    ptr8: Any
    ptr16: Any
    ptr32: Any

# A job is one strand, as an array of these. Offsets and steps are in bytes.
_PIXEL = const(0)
_OUTPUT = const(1)
_COUNT = const(2)
_PIXEL_STEP = const(3)
_OUTPUT_STEP = const(4)
_ROWS = const(5)
_PIXEL_ROW_STEP = const(6)
_OUTPUT_ROW_STEP = const(7)
# 8 to 10 say where a value's bits are, for `chain_kernel`.
_PEAK = const(11)
_FLIP = const(12)


class ChainEncoder:
    def __init__(
        self, pixels: memoryview, format: "Format", strands: "Sequence[Strand]", wide: bool
    ) -> None:
        self._pixels = pixels
        self._width = width = 1 + wide
        self._jobs: list[list[Any]] = []  # each with its table, and the bits of its values
        for channel, pixel, output, along, across in strands:
            at, shift, size = format.fields[channel]
            job = [pixel * format.size + at + format.swapped, output * width]
            for count, step, stride in (along, across):
                job += [count, step * format.size, stride * width]
            job += [(size != 8) - 2 * format.swapped, shift, (1 << size) - 1, 0, 0]
            self._jobs.append([array("i", job), b"", size])
        self._kernel: Any = None
        if wide or size != 8:
            from ledwave.ports.micropython.chain_kernel import kernel

            self._kernel = kernel

    def set_curve(self, curve: "Curve") -> None:
        tables: dict[int, Any] = {16: b""}
        for job in self._jobs:
            size = job[2]
            if size not in tables:
                tables[size] = curve.table(size)
            job[0][_PEAK], job[0][_FLIP], job[1] = curve.peak, curve.flip, tables[size]

    def write(self, output: "Any") -> None:
        for job, table, _ in self._jobs:
            if self._kernel:
                self._kernel(job, table, self._pixels, output, self._width)
            else:
                _encode_bytes(0, 0, 0, self._pixels, table, output, job)

    def total(self, index: int) -> float:
        """Only for a wide encoder."""
        job, table, _ = self._jobs[index]
        total: int = self._kernel(job, table, self._pixels, b"", 0)
        return total


@micropython.viper
def _encode_bytes(  # type: ignore[no-untyped-def]
    pixel: int, at: int, count: int, pixels: ptr8, table: ptr16, output: ptr8, job: ptr32
):
    """From 8 bits to 8, with no branch in the loop. Long strips depend on its speed.

    The counters are arguments because viper keeps the first three in registers.
    """
    step = (job[_PIXEL_STEP] & 0xFFFFFF ^ 0x800000) - 0x800000  # keeps the sign on a 64-bit PC
    stride = (job[_OUTPUT_STEP] & 0xFFFFFF ^ 0x800000) - 0x800000
    for row in range(job[_ROWS]):
        pixel = job[_PIXEL] + row * job[_PIXEL_ROW_STEP] & 0xFFFFFF
        at = job[_OUTPUT] + row * job[_OUTPUT_ROW_STEP] & 0xFFFFFF
        count = job[_COUNT]
        while count:
            output[at] = table[pixels[pixel]]
            pixel += step
            at += stride
            count -= 1
