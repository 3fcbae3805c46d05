"""The wire format of one-wire pixels: a high pulse for each bit, short for 0 and long for 1.

A frame is three bytes a pixel, high bit first and nearest pixel first. A long low latches it.
"""

import gc

from ledwave.ports import const, sampler_class

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.formats import Format

_SECOND = const(1_000_000_000)


class Wire:
    """`pins` has one for each strip, then perhaps a backup, which sends a black pixel first.

    Each strip is folded into `rows` of the picture. `windows` holds (least, aim, most) in ns for
    the pulse of a 0, the pulse of a 1, and the period.
    """

    def __init__(
        self,
        pins: "Sequence[tuple[str, Any]]",
        pixels: "Any",
        format: "Format",
        channels: "Sequence[int]",
        *,
        strips: int,
        width: int,
        rows: int,
        zigzag: bool,
        windows: "Sequence[tuple[int, int, int]]",
        reset_us: int,
    ) -> None:
        self.pins = pins
        self.strips = strips
        self.backup = len(pins) > strips
        self.size = 3 * width * rows  # bytes a strip
        self.windows = windows
        self.reset_us = reset_us
        self._picture = pixels, format, channels, width, rows, zigzag

    def sampler(self, starts: "Sequence[int]") -> "Any":
        """One that writes each strip's frame at its offset in `starts`."""
        pixels, format, channels, width, rows, zigzag = self._picture
        if not zigzag:
            width, rows = width * rows, 1
        strands = []
        for strip, start in enumerate(starts):
            for odd in range(min(rows, 2)):  # odd rows run from right to left
                pixel = (strip * rows + odd) * width + odd * (width - 1)
                along = width, 1 - 2 * odd, 3
                across = (rows + 1 - odd) // 2, 2 * width, 6 * width
                for at, channel in enumerate(channels, start + 3 * odd * width):
                    strands.append((channel, pixel, at, along, across))
        return sampler_class()(pixels, format, strands, False)

    def ticks(self, hz: int, period: int = 0) -> "list[int] | None":
        """Both pulses and the period in ticks of a clock, or None if one misses its window.

        Unless it is given, the period is the shortest.
        """
        ticks = [
            max(aim * hz + _SECOND // 2, least * hz + _SECOND - 1) // _SECOND
            for least, aim, _ in self.windows[:2]
        ]
        ticks.append(period or self.windows[2][0] * hz // _SECOND + 1)
        for count, (least, _, most) in zip(ticks, self.windows):
            if not least * hz <= count * _SECOND <= most * hz:
                return None
        return ticks


def allocate(size: int) -> bytearray:
    gc.collect()
    try:
        return bytearray(size)
    except MemoryError:
        raise MemoryError(f"a frame needs {size} more bytes in one piece; use fewer pixels")
