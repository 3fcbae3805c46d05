"""Which pixels MicroPython's `framebuf` takes for lines, ellipses and polygons."""

from collections.abc import Iterator, Sequence

Point = tuple[int, int]


def line(start: Point, end: Point) -> Iterator[Point]:
    """The nearest pixel at each step along the longer axis. A tie goes towards `end`."""
    (x, y), across, down = start, end[0] - start[0], end[1] - start[1]
    steps = max(abs(across), abs(down))

    def offset(distance: int, step: int) -> int:
        return (2 * abs(distance) * step + steps) // (2 * steps) * (1 if distance > 0 else -1)

    yield from ((x + offset(across, step), y + offset(down, step)) for step in range(steps))
    yield end


def quarter_ellipse(x_radius: int, y_radius: int) -> list[Point]:
    if x_radius == y_radius == 0:
        return [(0, 0)]
    return [*_steep_arc(x_radius, y_radius), *((x, y) for y, x in _steep_arc(y_radius, x_radius))]


def outline(corners: Sequence[Point]) -> Iterator[Point]:
    for start, end in _edges(corners):
        yield from line(start, end)


def filled(corners: Sequence[Point]) -> Iterator[tuple[int, int, int]]:
    """Spans of (first x, last x, y), by the even-odd rule."""
    crossings: dict[int, list[int]] = {}
    for (x1, y1), (x2, y2) in _edges(corners):
        for y in range(min(y1, y2), max(y1, y2)):
            in_32nds = 32 * x1 + int(32 * (x2 - x1) * (y - y1) / (y2 - y1))
            crossings.setdefault(y, []).append(int((in_32nds + 16) / 32))
        # The crossings leave out an edge's lowest row, so add its pixels there as a span.
        lowest = [x for x, y in ((x1, y1), (x2, y2)) if y == max(y1, y2)]
        yield min(lowest), max(lowest), max(y1, y2)
    for y, xs in crossings.items():
        xs.sort()
        yield from ((first, last, y) for first, last in zip(xs[::2], xs[1::2], strict=True))


def _edges(corners: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """From each corner back to the one before."""
    return ((corner, corners[index - 1]) for index, corner in enumerate(corners))


def _steep_arc(a: int, b: int) -> Iterator[Point]:
    """From (a, 0) to where the slope is 45 degrees."""

    def outside(x: int, y: int) -> int:
        return (b * x) ** 2 + (a * y) ** 2 - (a * b) ** 2

    x, y = a, 0
    while b * b * x >= a * a * y:
        yield x, y
        y += 1
        x -= outside(x, y) + outside(x - 1, y) > 0
