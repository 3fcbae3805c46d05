"""Copying a block of pixels into a picture."""

from ledwave.pixels import integer, put
from ledwave.ports.buffers import byte_view
from ledwave.values import whole

if False:
    from typing import Any

    from ledwave.pixels import Format


def blit(
    target: memoryview, full: int, format: "Format", pixels: "Any", x: int, y: int, width: "Any"
) -> None:
    """`full` is the width of `target`."""
    x, y, size = integer("x", x), integer("y", y), format.size
    bits = getattr(pixels, "bits_per_value", 0) if width is None else 0  # a displayio.Bitmap's
    if bits and bits != 8 * size:
        raise ValueError(
            f"a Bitmap of {bits} bits does not hold {format.name} colours; pass one of 65536 "
            + 'values to a driver with format="RGB565"'
        )
    if width is None:
        width = getattr(pixels, "width", full)
    source, stride = byte_view("pixels", pixels), whole("width", width, 1, 1 << 16) * size
    if bits:
        stride += -stride % 4  # its rows are padded to 32 bits
    if len(source) % stride:
        raise ValueError(
            f"{len(source)} bytes are not whole rows of {width} {format.name} pixels; "
            + "pass pixels in the driver's format, and their width"
        )
    left = max(x, 0)
    length = (min(x + width, full) - left) * size
    rows = range(
        max(y, 0), min(y + len(source) // stride, len(target) // size // full) if length > 0 else 0
    )
    for row in rows[::-1] if y > 0 else rows:  # so that the driver's own buffer can scroll
        start, to = (row - y) * stride + (left - x) * size, (row * full + left) * size
        put(target, to, source[start : start + length])
