"""Strips and chains that are wired as a grid. It is boiled down to blocks of pixels, once.

A block is (strip, first chip, first pixel, count, step in pixels, rows, step in pixels from row to
row, step in chips from row to row). Along a row the chips follow one another.
"""

import ledwave.orientation as orientation
from ledwave.values import choice, whole

if False:
    from collections.abc import Iterable, Iterator, Sequence
    from typing import Any

    Run = tuple[int, int, int, int]  # first chip, count, first pixel, step

SET_UP_ONLY = True


def plan(lengths: "Sequence[int]", keywords: "dict[str, Any]") -> "tuple[int, int, list[Any]]":
    """The picture's width and height, and the blocks. `keywords` has those that were given."""
    total, width, mapping = sum(lengths), keywords.get("width"), keywords.get("mapping")
    for name in sorted(keywords):
        if width is None:
            raise ValueError(f"{name}={repr(keywords[name])[:40]} needs width=; pass that too")
        if mapping is not None and name not in ("width", "height", "mapping"):
            raise ValueError(f"mapping says where every pixel is; leave out {name}")
    width = whole("width", width, 1, total if mapping is None else 100_000)
    if mapping is None:
        choice("height", keywords.get("height"), (None,), "needs mapping=")
        _check_rows(total, width)
        height = total // width
        return width, height, _blocks(lengths, _regular(lengths, height, **keywords))
    listed = not callable(mapping)
    if listed and orientation.length_of(mapping) < 0:
        raise ValueError(f"mapping={repr(mapping)} is not possible; pass a function or a list")
    height = keywords.get("height", -(-(len(mapping) if listed else total) // width))
    pixels = width * whole("height", height, 1, 800_000 // width)
    if listed and len(mapping) != pixels:
        raise ValueError(f"mapping has {len(mapping)} entries; pass {pixels}, row by row")
    return width, height, _blocks(lengths, _mapped(mapping, total, width, height))


def places(lengths: "Sequence[int]", blocks: "Iterable[Any]") -> "list[list[int]]":
    """For each chip of each strip: its pixel, or -1."""
    found = [[-1] * length for length in lengths]
    for strip, chip, pixel, count, step, rows, down, onward in blocks:
        for row in range(rows):
            for n in range(count):
                found[strip][chip + row * onward + n] = pixel + row * down + n * step
    return found


def _check_rows(chips: int, width: int) -> None:
    if chips % width:
        raise ValueError(f"width={width} leaves part of a row; pass a divisor of n={chips}")


def _regular(
    lengths: "Sequence[int]",
    height: int,
    width: int,
    zigzag: bool = False,
    columns: bool = False,
    start: str = "top-left",
    tiles: "Any" = None,
    serpentine: bool = False,
    rotation: int = 0,
    mirror: "str | None" = None,
) -> "Iterator[Run]":
    choice("zigzag", zigzag, (False, True))
    choice("columns", columns, (False, True))
    orientation.check((1, 1) if tiles is None else tiles, serpentine, start, rotation, mirror)
    w, h = orientation.tile_size(width, height, rotation, tiles or (1, 1))
    if tiles:
        areas = [(w * x, h * y, h) for x, y, _ in orientation.tile_order(tiles, serpentine, start)]
    else:  # a band for each strip
        areas, top = [], 0
        for length in lengths:
            _check_rows(length, w)
            areas.append((0, top, length // w))
            top += length // w
    origin, right, down = orientation.axes(width, height, rotation, mirror)
    from_right, from_bottom, chip = start.endswith("right"), start[0] == "b", 0
    for x, y, h in areas:
        corner = origin + (x + (w - 1) * from_right) * right + (y + (h - 1) * from_bottom) * down
        both = (w, -right if from_right else right), (h, -down if from_bottom else down)
        (count, step), (lines, onward) = both[columns], both[not columns]
        for line in range(lines):
            back = zigzag and line % 2
            pixel = corner + line * onward + back * (count - 1) * step
            yield chip, count, pixel, -step if back else step
            chip += count


def _mapped(mapping: "Any", total: int, width: int, height: int) -> "Iterator[Run]":
    pixels = [-1] * total
    for pixel in range(width * height):
        y, x = divmod(pixel, width)
        chip = mapping(x, y) if callable(mapping) else mapping[pixel]
        if chip is None:
            continue
        try:
            chip = int(chip | 0)  # which lets NumPy's integers through
        except TypeError:
            pass
        if not isinstance(chip, int) or not 0 <= chip < total or pixels[chip] >= 0:
            raise ValueError(
                f"mapping gives {repr(chip)} for {(x, y)}; "
                + f"give each pixel its own chip, from 0 to {total - 1}, or None"
            )
        pixels[chip] = pixel
    if max(pixels) < 0:
        raise ValueError("mapping gives no pixel a chip; return a chip's number for some")
    chip = 0
    while chip < total:
        end, step = chip + 1, 1
        while end < total and min(pixels[chip], pixels[end]) >= 0:
            if end > chip + 1 and pixels[end] - pixels[end - 1] != step:
                break
            end, step = end + 1, pixels[end] - pixels[end - 1]
        if pixels[chip] >= 0:
            yield chip, end - chip, pixels[chip], step
        chip = end


def _blocks(lengths: "Sequence[int]", runs: "Iterable[Run]") -> "list[Any]":
    """Cuts the runs where a strip ends, and stacks those that are evenly spaced."""
    blocks: list[Any] = []
    strip = first = 0  # the strip's first chip
    for chip, left, pixel, step in runs:
        while left:
            while chip >= first + lengths[strip]:
                strip, first = strip + 1, first + lengths[strip]
            count = min(left, first + lengths[strip] - chip)
            _stack(blocks, [strip, chip - first, pixel, count, step, 1, 0, 0])
            chip, left, pixel = chip + count, left - count, pixel + count * step
    return blocks


def _stack(blocks: "list[Any]", new: "list[int]") -> None:
    for block in blocks[-2:]:  # a zigzag has two under way
        strip, chip, pixel, count, step, rows, down, onward = block
        if rows == 1:
            down, onward = new[2] - pixel, new[1] - chip
        if new[:5] == [strip, chip + rows * onward, pixel + rows * down, count, step]:
            block[5:] = [rows + 1, down, onward]
            return
    blocks.append(new)
