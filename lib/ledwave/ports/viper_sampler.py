"""The sampler for MicroPython. It computes what `plain_sampler` does, with no heap."""

from array import array

import micropython

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.curve import Curve
    from ledwave.pixels.formats import Format
    from ledwave.ports.plain_sampler import Strand

    ptr8: Any
    ptr16: Any
    ptr32: Any
    uint: Any

# A job is one strand, with its offsets and steps in bytes:
#   0, 1 first pixel and output   2, 3, 4 count and steps   5, 6, 7 rows and steps
#   8 from a value's low byte to its high one   9 shift   10 mask   11 peak level   12 flip


class Sampler:
    def __init__(
        self, pixels: "Any", format: "Format", strands: "Sequence[Strand]", wide: bool
    ) -> None:
        self._pixels = pixels
        self._width = width = 1 + wide
        self._jobs: list[list[Any]] = []
        for channel, pixel, output, along, across in strands:
            at, shift, size = format.fields[channel]
            job = [pixel * format.size + at + format.swapped, output * width]
            for count, step, stride in (along, across):
                job += [count, step * format.size, stride * width]
            job += [(size != 8) - 2 * format.swapped, shift, (1 << size) - 1, 0, 0]
            self._jobs.append([array("i", job), b"", size])

    def set_curve(self, curve: "Curve") -> None:
        tables: dict[int, Any] = {16: b""}
        for job in self._jobs:
            if job[2] not in tables:
                tables[job[2]] = curve.table(job[2])
            job[0][11], job[0][12], job[1] = curve.peak, curve.flip, tables[job[2]]

    def write(self, output: "Any") -> None:
        for job in self._jobs:
            if job[2] == 8 and self._width == 1:
                _sample_bytes(0, 0, 0, self._pixels, job[1], output, job[0])
            else:
                _sample(job[0], job[1], self._pixels, output, self._width)

    def total(self, strand: int) -> float:
        job = self._jobs[strand]
        total: int = _sample(job[0], job[1], self._pixels, b"", 0)
        return total


@micropython.viper
def _sample_bytes(  # type: ignore[no-untyped-def]
    pixel: int, at: int, left: int, pixels: ptr8, levels: ptr16, output: ptr8, job: ptr32
):
    """`_sample` from 8 bits to 8, with no branch in the loop. Long strips depend on its speed.

    The counters are arguments because viper keeps the first three in registers.
    """
    step = (job[3] & 0xFFFFFF ^ 0x800000) - 0x800000  # keeps the sign on a 64-bit PC
    stride = (job[4] & 0xFFFFFF ^ 0x800000) - 0x800000
    for row in range(job[5]):
        pixel = job[0] + row * job[6] & 0xFFFFFF
        at = job[1] + row * job[7] & 0xFFFFFF
        left = job[2]
        while left:
            output[at] = levels[pixels[pixel]]
            pixel += step
            at += stride
            left -= 1


@micropython.viper
def _sample(job: ptr32, levels: ptr16, pixels: ptr8, output: ptr8, width: int) -> uint:
    """Writes `width` bytes of each level, or with none returns their sum."""
    total = 0
    for row in range(job[5]):
        pixel = job[0] + row * job[6]
        at = job[1] + row * job[7]
        for _ in range(job[2]):
            pixel &= 0xFFFFFF  # on a 64-bit PC, a negative step reads as a large one
            at &= 0xFFFFFF
            level = pixels[pixel]
            if job[8]:
                level = (level | pixels[pixel + job[8] & 0xFFFFFF] << 8) >> job[9] & job[10]
            if job[10] >> 8:  # 16 bits: round(level x peak / 65535)
                scaled = uint(level * job[11] + 0x8000)
                level = int(scaled + (scaled >> 16) >> 16) ^ job[12]
            else:
                level = levels[level]
            if width == 1:
                output[at] = level
            elif width:
                output[at] = level >> 8
                output[at + 1] = level
            else:
                total += level
            pixel += job[3]
            at += job[4]
    return uint(total)
