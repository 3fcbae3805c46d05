"""How a picture lies on the wall of LEDs that shows it: mirrored first, then turned clockwise."""

from ledwave.values import choice, whole

if False:
    from typing import Any

SET_UP_ONLY = True


def check(tiles: "Any", serpentine: bool, start: str, rotation: int, mirror: "str | None") -> None:
    if not isinstance(tiles, (tuple, list, range, set)) or len(tiles) != 2:
        raise ValueError(f"tiles={repr(tiles)} is not possible; pass (across, down)")
    for count in tiles:
        whole("tiles", count, 1, 256)
    choice("serpentine", serpentine, (False, True))
    choice("start", start, "top-right top-left bottom-right bottom-left".split())
    choice("rotation", rotation, (0, 90, 180, 270))
    choice("mirror", mirror, (None, "x", "y"))


def length_of(mapping: "Any") -> int:
    """Or -1. MicroPython's own lists have no `__len__` to look for."""
    try:
        return len(mapping)
    except TypeError:
        return -1


def tile_size(width: int, height: int, rotation: int, tiles: "Any") -> "tuple[int, int]":
    wall = (height, width) if rotation % 180 else (width, height)
    (w, odd_w), (h, odd_h) = [divmod(size, count) for size, count in zip(wall, tiles)]
    if odd_w or odd_h:
        raise ValueError(
            f"tiles={tuple(tiles)} does not divide a wall of {wall[0]}x{wall[1]}; "
            + "pass the width and height of the whole picture"
        )
    return w, h


def axes(width: int, height: int, rotation: int, mirror: "str | None") -> "tuple[int, int, int]":
    """The pixel at the wall's top left, and the steps in pixels to its right and down."""
    origin, right, down = 0, 1, width
    if mirror == "x":
        origin, right = width - 1, -1
    elif mirror == "y":
        origin, down = (height - 1) * width, -width
    for _ in range(rotation // 90):  # each turn brings the bottom left corner to the top left
        origin, right, down = origin + (height - 1) * down, -down, right
        width, height = height, width
    return origin, right, down


def tile_order(tiles: "Any", serpentine: bool, start: str) -> "list[tuple[int, int, bool]]":
    """From the controller on: each tile's column and row, and whether the chain runs rightwards."""
    across, rows = tiles
    order = []
    for index in range(across * rows):
        row, column = divmod(index, across)
        rightward = start.endswith("left") != bool(serpentine and row % 2)
        column = column if rightward else across - 1 - column
        order.append((column, row if start[0] == "t" else rows - 1 - row, rightward))
    return order
