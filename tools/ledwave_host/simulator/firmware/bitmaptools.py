"""The rectangles, lines and copying of CircuitPython's `bitmaptools`."""

from itertools import product

from ledwave_host.simulator.firmware.displayio import Bitmap


def fill_region(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    for point in _region(dest_bitmap, x1, y1, x2, y2):
        dest_bitmap[point] = value


def draw_line(dest_bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int, value: int) -> None:
    """A slanting line may step a pixel away from where a board's does."""
    steps = max(abs(x2 - x1), abs(y2 - y1), 1)
    for step in range(steps + 1):
        x, y = x1 + round((x2 - x1) * step / steps), y1 + round((y2 - y1) * step / steps)
        _plot(dest_bitmap, x, y, value)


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
) -> None:
    x2 = source_bitmap.width if x2 is None else x2
    y2 = source_bitmap.height if y2 is None else y2
    # Read first, since the two may be one bitmap.
    values = {point: source_bitmap[point] for point in _region(source_bitmap, x1, y1, x2, y2)}
    for (across, down), value in values.items():
        if value != skip_source_index:
            _plot(dest_bitmap, x + across - min(x1, x2), y + down - min(y1, y2), value)


def _region(bitmap: Bitmap, x1: int, y1: int, x2: int, y2: int) -> list[tuple[int, int]]:
    (x1, x2), (y1, y2) = sorted((x1, x2)), sorted((y1, y2))
    if x1 < 0 or y1 < 0 or x2 > bitmap.width or y2 > bitmap.height:
        raise ValueError(
            f"({x1}, {y1}) to ({x2}, {y2}) leaves the bitmap; "
            f"keep within (0, 0) to ({bitmap.width}, {bitmap.height})"
        )
    return list(product(range(x1, x2), range(y1, y2)))


def _plot(bitmap: Bitmap, x: int, y: int, value: int) -> None:
    if 0 <= x < bitmap.width and 0 <= y < bitmap.height:
        bitmap[x, y] = value
