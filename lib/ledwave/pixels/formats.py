"""How a colour is stored in a pixel buffer."""

from ledwave.pixels.checks import choice

if False:
    from collections.abc import Sequence
    from typing import Any

    Color = int | Sequence[float]

# Bytes a pixel, then for red, green and blue: (byte offset, shift, bits).
_FORMATS = {
    "RGB888": (3, ((0, 0, 8), (1, 0, 8), (2, 0, 8))),
    "XRGB8888": (4, ((2, 0, 8), (1, 0, 8), (0, 0, 8))),
    "RGB565": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB565_SWAPPED": (2, ((0, 11, 5), (0, 5, 6), (0, 0, 5))),
    "RGB48": (6, ((0, 0, 16), (2, 0, 16), (4, 0, 16))),
}


class Format:
    """A field of other than 8 bits lies in a 16-bit word, low byte first unless `swapped`."""

    def __init__(self, name: str) -> None:
        self.name = choice("format", name, _FORMATS)
        self.size, self.fields = _FORMATS[name]
        self.swapped = name == "RGB565_SWAPPED"
        self.largest = 0xFFFF if name == "RGB48" else 0xFF  # of a channel in (r, g, b)

    def encode(self, color: "Color") -> bytearray:
        pixel = bytearray(self.size)
        for value, (at, shift, bits) in zip(self._channels(color), self.fields):
            if bits == 8:
                pixel[at] = value
            else:
                word = value if bits == 16 else value >> 8 - bits << shift
                pixel[at + self.swapped] |= word & 0xFF
                pixel[at + 1 - self.swapped] |= word >> 8
        return pixel

    def field(self, pixels: "Any", start: int, channel: int) -> int:
        """One channel as stored, of the pixel that begins at byte `start`."""
        at, shift, bits = self.fields[channel]
        at += start
        value: int = pixels[at + self.swapped]
        if bits != 8:
            value = (value | pixels[at + 1 - self.swapped] << 8) >> shift & (1 << bits) - 1
        return value

    def decode(self, pixels: "Any", start: int) -> "tuple[int, ...]":
        color = []
        for channel, (_, _, bits) in enumerate(self.fields):
            value = self.field(pixels, start, channel)
            color.append(value if bits >= 8 else value << 8 - bits | value >> 2 * bits - 8)
        return tuple(color)

    def is_channels(self, color: "Any") -> bool:
        try:
            return len(color) == 3 and all(0 <= value < self.largest + 1 for value in color)
        except TypeError:
            return False

    def _channels(self, color: "Any") -> "list[int]":
        if self.is_channels(color):
            return [int(value) for value in color]
        if isinstance(color, int) and 0 <= color <= 0xFFFFFF:
            return [(color >> shift & 0xFF) * (self.largest // 0xFF) for shift in (16, 8, 0)]
        raise ValueError(
            f"{repr(color)} is not a colour; pass (r, g, b), each 0 to {self.largest}, or 0xRRGGBB"
        )
