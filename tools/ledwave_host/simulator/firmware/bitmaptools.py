"""Of CircuitPython's `bitmaptools`: rectangles, lines and copies."""

from ledwave_host.simulator.firmware import shapes
from ledwave_host.simulator.firmware.displayio import Bitmap


def fill_region(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    """Up to but not including (x2, y2)."""
    dest_bitmap._pixels[_between(y1, y2), _between(x1, x2)] = dest_bitmap._checked(value)


def draw_line(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    for x, y in shapes.line((x1, y1), (x2, y2)):
        if 0 <= x < dest_bitmap.width and 0 <= y < dest_bitmap.height:
            dest_bitmap[x, y] = value


def blit(
    dest_bitmap: Bitmap,
    source_bitmap: Bitmap,
    x: int,
    y: int,
    *,
    x1: int = 0,
    y1: int = 0,
    x2: int | None = None,
    y2: int | None = None,
    skip_source_index: int | None = None,
    skip_dest_index: int | None = None,
) -> None:
    if x < 0 or y < 0:
        raise ValueError(f"({x}, {y}) is outside the bitmap; crop the source with x1= and y1=")
    rows = _between(y1, source_bitmap.height if y2 is None else y2)
    columns = _between(x1, source_bitmap.width if x2 is None else x2)
    source = source_bitmap._pixels[rows, columns]
    target = dest_bitmap._pixels[y : y + source.shape[0], x : x + source.shape[1]]
    source = source[: target.shape[0], : target.shape[1]]
    copied = (source != skip_source_index) & (target != skip_dest_index)
    target[copied] = source[copied]


def _between(one: int, other: int) -> slice:
    return slice(*sorted((max(one, 0), max(other, 0))))
