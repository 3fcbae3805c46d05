"""How a picture lies on a wall of panels. (0, 0) is the top left, seen from the front."""

from ledwave.values import choice, whole

if False:
    from collections.abc import Sequence
    from typing import Any

# For a block of `size` pixels: where its upper and its lower row begin, and the upper's direction.
_FOLDS = {
    "lower-first": (1, 0, 1),
    "upper-first": (0, 1, 1),
    "upper-first-mirrored": (0, 1, -1),
    "lower-first-mirrored": (1, 0, -1),
    "alternating": (1, 0, 1),
}


class Layout:
    """`tiles`, `serpentine`, `start` and `rotation` describe the wall, and the rest one panel."""

    def __init__(
        self,
        *,
        scan: "int | None" = None,
        fold: "str | None" = None,
        block: "int | None" = None,
        unused: "Sequence[int]" = (),
        halves: "str | None" = None,
        mapping: "Any" = None,
        tiles: "Sequence[int]" = (1, 1),
        serpentine: bool = False,
        start: str = "top-right",
        rotation: int = 0,
    ) -> None:
        self._scan = scan if scan is None else whole("scan", scan, 1, 64)
        self._fold = choice("fold", fold, [None] + sorted(_FOLDS))
        if not fold:
            choice("block", block, (None,), "needs fold=")
        self._block = block if block is None else whole("block", block, 1, 4096)
        self._unused = sorted({whole("unused", n, 0, 4095) for n in _listed("unused", unused)})
        self._halves = choice(
            "halves", halves, (None, "stacked", "left-right", "right-left", "interleaved")
        )
        self._mapping = mapping
        if mapping is not None and (fold or halves or self._unused):
            raise ValueError("mapping says where every pixel is; leave out fold, halves and unused")
        if len(_listed("tiles", tiles)) != 2:
            raise ValueError(f"tiles={tiles} is not possible; pass (across, down)")
        self._tiles = [whole("tiles", count, 1, 256) for count in tiles]
        self._serpentine = choice("serpentine", serpentine, (False, True))
        self._start = choice("start", start, "top-right top-left bottom-right bottom-left".split())
        self._rotation = choice("rotation", rotation, (0, 90, 180, 270))

    def _plan(self, width: int, height: int, lanes: int, spread: int) -> "Any":
        """The lines, the positions and the runs. See `runs.find` for `spread`."""
        from ledwave.panel import runs

        wall = (height, width) if self._rotation % 180 else (width, height)
        (w, odd_w), (h, odd_h) = [divmod(size, count) for size, count in zip(wall, self._tiles)]
        if odd_w or odd_h:
            raise ValueError(
                f"tiles={tuple(self._tiles)} does not divide a wall of {wall[0]}x{wall[1]}; "
                + "pass the width and height of the whole picture"
            )
        if self._mapping is None:
            lines, positions, table = self._regular(w, h, lanes)
        else:
            lines, positions, table = runs.tabulate(self._mapping, w, h, lanes, self._scan)
        if positions * self._tiles[0] * self._tiles[1] > 4096:
            raise ValueError("the chain has over 256 chips on a data line; use fewer tiles")
        panels = self._chain(w, h, width, wall)
        return lines, positions * len(panels), runs.find(table, lines, panels, spread, self._block)

    def _regular(self, w: int, h: int, lanes: int) -> "Any":
        """Lines 0 and 1 of one panel, which the others follow."""
        from ledwave.panel.runs import blank, point

        halves = self._halves or ("left-right" if self._scan == h and lanes == 2 else "stacked")
        if lanes == 1:
            choice("halves", halves, ("stacked",), "needs a second lane of rgb pins")
        beside = halves.endswith("t")
        parts = (2 if self._fold else 1) * (1 if beside else lanes)  # of the height
        if h % parts or w % (1 + beside):
            raise ValueError(
                f"a {w}x{h} panel does not divide into this layout's parts; "
                + f"pass a height that is a multiple of {parts}, and an even width"
            )
        lines, columns = h // parts, w // (1 + beside)
        choice("scan", self._scan, (None, lines), f"does not suit {h} rows with fold={self._fold}")
        row = columns + len(self._unused)
        positions = row * (2 if self._fold else 1)
        if positions % 16 or self._unused and self._unused[-1] >= row:
            raise ValueError(
                f"a row of {columns} pixels and unused={self._unused} is not whole chips; pass a "
                + "multiple of 16, or list in unused= the outputs of a row that have no LED"
            )
        size = self._block or row
        if row % size:
            raise ValueError(f"block={size} does not divide a row; pass a divisor of {row}")

        table = [blank(positions) for _ in range(min(lines, 2))]
        for x, used in enumerate([at for at in range(row) if at not in self._unused]):
            for lower in range(2 if self._fold else 1):
                position = self._folded(used, lower, size) if self._fold else used
                for line, cells in enumerate(table):
                    y = line + lower * lines
                    for lane in range(lanes):
                        if beside:
                            pixel = point(x + columns * (lane ^ (halves == "right-left")), y)
                        else:
                            pixel = point(
                                x, 2 * y + lane if halves[0] == "i" else y + lane * h // 2
                            )
                        cells[2 * position + lane] = pixel
        return lines, positions, table

    def _folded(self, x: int, lower: int, size: int) -> int:
        index, offset = divmod(x, size)
        place = _FOLDS[self._fold or ""]
        if not lower and place[2] < 0:
            offset = size - 1 - offset
        swapped = self._fold == "alternating" and index % 2
        return size * (2 * index + (place[lower] ^ swapped)) + offset

    def _chain(self, w: int, h: int, width: int, wall: "Any") -> "list[tuple[int, int, int]]":
        """For each panel, farthest first: the pixel at its (0, 0), and the steps for x and y."""
        last_x, last_y = wall[0] - 1, wall[1] - 1
        origin, right, down = (
            (0, 1, width),
            (last_x * width, -width, 1),
            (last_y * width + last_x, -1, -width),
            (last_y, width, -1),
        )[self._rotation // 90]
        across, rows = self._tiles
        panels = []
        for index in range(across * rows):
            row, column = divmod(index, across)
            rightward = self._start.endswith("left") != bool(self._serpentine and row % 2)
            x = w * (column if rightward else across - 1 - column)
            y = h * (row if self._start[0] == "t" else rows - 1 - row)
            if rightward and self._serpentine:  # upside down
                panels.append((origin + (x + w - 1) * right + (y + h - 1) * down, -right, -down))
            else:
                panels.append((origin + x * right + y * down, right, down))
        return panels[::-1]


def _listed(name: str, values: "Any") -> "Any":
    if not isinstance(values, (tuple, list, range, set)):
        raise ValueError(f"{name}={repr(values)} is not possible; pass a tuple of whole numbers")
    return values
