"""Of CircuitPython's `bitmaptools`: rectangles, lines and copies."""

from ledwave_host.simulator.firmware import shapes
from ledwave_host.simulator.firmware.displayio import Bitmap, checked, pixels_of


def fill_region(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    """Up to but not including (x2, y2)."""
    pixels_of(dest_bitmap)[_region(dest_bitmap, x1, y1, x2, y2)] = checked(dest_bitmap, value)


def draw_line(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    """A slanting line may step a pixel away from where a board's does."""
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
    x2 = source_bitmap.width if x2 is None else x2
    y2 = source_bitmap.height if y2 is None else y2
    source = pixels_of(source_bitmap)[_region(source_bitmap, x1, y1, x2, y2)]
    target = pixels_of(dest_bitmap)[y : y + source.shape[0], x : x + source.shape[1]]
    source = source[: target.shape[0], : target.shape[1]]
    copied = (source != skip_source_index) & (target != skip_dest_index)
    target[copied] = source[copied]


def _region(bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int) -> tuple[slice, slice]:
    (x1, x2), (y1, y2) = sorted((x1, x2)), sorted((y1, y2))
    if x1 < 0 or y1 < 0 or x2 > bitmap.width or y2 > bitmap.height:
        raise ValueError(
            f"({x1}, {y1}) to ({x2}, {y2}) leaves the bitmap; "
            f"keep within (0, 0) to ({bitmap.width}, {bitmap.height})"
        )
    return slice(y1, y2), slice(x1, x2)
