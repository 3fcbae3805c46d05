"""From a `Layout`'s keywords to the table of one panel, and to the chain of panels."""

import ledwave.orientation as orientation
from ledwave.panel.patterns import FOLDS, Pattern, multiplexed
from ledwave.values import choice

if False:
    from typing import Any

    Keywords = dict[str, Any]  # with none that is None

SET_UP_ONLY = True


def pattern_of(layout: "Keywords") -> "tuple[Pattern, str | None]":
    """Checks the keywords that say how a line runs. Also returns `halves`."""
    fold, halves = choice("fold", layout.get("fold"), [None] + sorted(FOLDS)), layout.get("halves")
    if not fold:
        choice("block", layout.get("block"), (None,), "needs fold=")
    if "mapping" in layout and (fold or halves or layout["unused"]):
        raise ValueError("mapping says where every pixel is; leave out fold, halves and unused")
    names = [name for name in ("mapping", "multiplexing", "pattern", "fold") if name in layout]
    if len(names) > 1:
        raise ValueError(f"{names[0]} says how a line runs; leave out {names[1]}")
    text = FOLDS[fold].replace("#", str(layout.get("block", ""))) if fold else "A"
    if "multiplexing" in layout:
        text, implied = multiplexed(layout["multiplexing"])
        if implied:
            choice("halves", halves, (None, implied), "cannot go with this multiplexing")
            halves = implied
    name = names[0] if names and "mapping" not in names else "fold"
    return Pattern(layout.get("pattern", text), f"{name}={repr(layout.get(name))}"), halves


def plan(layout: "Keywords", width: int, height: int, lanes: int, spread: int) -> "Any":
    """The lines, the positions and the runs. See `runs.find` for `spread`."""
    from ledwave.panel import runs

    tiles, rotation, serpentine = layout["tiles"], layout["rotation"], layout["serpentine"]
    w, h = orientation.tile_size(width, height, rotation, tiles)
    if "mapping" in layout:
        lines, positions, table = runs.tabulate(layout["mapping"], w, h, lanes, layout.get("scan"))
        period = 2
    else:
        lines, positions, table, period = _regular(layout, w, h, lanes)
    if positions * tiles[0] * tiles[1] > 4096:
        raise ValueError("the chain has over 256 chips on a data line; use fewer tiles")

    # For each panel, farthest first: the pixel at its (0, 0), and the steps for x and y.
    origin, right, down = orientation.axes(width, height, rotation, layout.get("mirror"))
    panels = []
    for x, y, rightward in orientation.tile_order(tiles, serpentine, layout["start"])[::-1]:
        corner = origin + x * w * right + y * h * down
        if rightward and serpentine:  # upside down
            panels.append((corner + (w - 1) * right + (h - 1) * down, -right, -down))
        else:
            panels.append((corner, right, down))
    return lines, positions * len(panels), runs.find(table, lines, panels, spread, period)


def _regular(layout: "Keywords", w: int, h: int, lanes: int) -> "Any":
    """The lines, positions and table of one panel, and its pattern's period."""
    from ledwave.panel.runs import blank, point

    (pattern, halves), scan, unused = pattern_of(layout), layout.get("scan"), layout["unused"]
    halves = halves or ("left-right" if scan == h and lanes == 2 else "stacked")
    if halves == "single":
        halves, lanes = "stacked", 1
    if lanes == 1:
        choice("halves", halves, ("stacked",), "needs a second lane of rgb pins")
    beside = halves.endswith("t")
    parts = pattern.rows * (1 if beside else lanes)  # of the height
    unit = parts * (pattern.band or 1)
    if h % unit or w % (1 + beside):
        raise ValueError(
            f"a {w}x{h} panel does not divide into this layout's parts; "
            + f"pass a height that is a multiple of {unit}, and an even width"
        )
    lines, columns = h // parts, w // (1 + beside)
    choice("scan", scan, (None, lines), f"does not suit {h} rows with {pattern.name}")
    row, band = columns + len(unused), pattern.band or lines
    positions = row * pattern.rows
    if positions % 16 or unused and unused[-1] >= row:
        raise ValueError(
            f"a row of {columns} pixels and unused={unused} is not whole chips; pass a "
            + "multiple of 16, or list in unused= the outputs of a row that have no LED"
        )
    if row % layout.get("block", 1):
        raise ValueError(f"block={layout['block']} does not divide a row; pass a divisor of {row}")

    # Within a band the lines follow the first two, so those are enough for a single band.
    table = [blank(positions) for _ in range(min(lines, 2) if band == lines else lines)]
    for position, (part, place) in enumerate(pattern.places(row)):
        if place in unused:
            continue
        column = place - len([at for at in unused if at < place])
        for line, cells in enumerate(table):
            depth = (line // band * pattern.rows + part) * band + line % band
            for lane in range(lanes):
                x, y = column, 2 * depth + lane if halves[0] == "i" else depth + lane * h // 2
                if beside:
                    x, y = column + columns * (lane ^ (halves == "right-left")), depth
                cells[2 * position + lane] = (
                    point(w - 1 - x, h - 1 - y) if pattern.is_turned else point(x, y)
                )
    return lines, positions, table, pattern.period(row)
