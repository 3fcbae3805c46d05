"""Boils a layout down to a few runs, once, so that encoders need no table of pixels.

A panel's table has an array for each line. Cell 2 x position + lane holds a `point`, or -1.
"""

from array import array

from ledwave.orientation import length_of
from ledwave.panel.setup import DARK

if False:
    from collections.abc import Iterator, Sequence
    from typing import Any

SET_UP_ONLY = True


def point(x: int, y: int) -> int:
    return y << 14 | x


def blank(positions: int) -> "array[int]":
    return array("i", (-1 for _ in range(2 * positions)))


def tabulate(mapping: "Any", w: int, h: int, lanes: int, scan: "int | None") -> "Any":
    """The lines, positions and table of a user's function or list."""
    if not callable(mapping) and length_of(mapping) != w * h:
        raise ValueError(f"mapping does not suit the panel; pass a function or {w * h} entries")
    lines, positions = scan or 1, 16
    for _, (_, line, position) in _places(mapping, w, h, (lanes, scan or 64, 4096)):
        lines, positions = max(lines, line + 1), max(positions, position + 16 & ~15)
    table = [blank(positions) for _ in range(lines)]
    for (x, y), (lane, line, position) in _places(mapping, w, h, (lanes, lines, positions)):
        other = table[line][2 * position + lane]
        if other >= 0:
            raise ValueError(
                f"mapping puts both {(other & 0x3FFF, other >> 14)} and {(x, y)} at "
                + f"{(lane, line, position)}; give each pixel its own place"
            )
        table[line][2 * position + lane] = point(x, y)
    return lines, positions, table


def _places(mapping: "Any", w: int, h: int, limits: "Sequence[int]") -> "Iterator[Any]":
    for y in range(h):
        for x in range(w):
            place = mapping(x, y) if callable(mapping) else mapping[y * w + x]
            if place is None:
                continue
            try:
                lane, line, position = [n | 0 for n in place]
            except (TypeError, ValueError):
                lane = -1
            if not (0 <= lane < limits[0] and 0 <= line < limits[1] and 0 <= position < limits[2]):
                raise ValueError(
                    f"mapping gives {place} for {(x, y)}; "
                    + f"give (lane, line, position), each from 0 and below {limits}, or None"
                )
            yield (x, y), (lane, line, position)


def find(
    table: "Any", lines: int, panels: "Sequence[Any]", spread: int, period: int
) -> "Iterator[Any]":
    """Every `spread`-th position is sent first, then those after them, and so on.

    A table that is shorter than `lines` goes on as it began. A line repeats after `period`.
    """
    each = len(table[0]) // 2
    total = each * len(panels)
    chips = total // spread
    steps = {1, 2, 4, 8, 16, 32, period, chips, 2 * chips, 4 * chips, 8 * chips}
    top = 0
    while top < len(table):
        end = min(top + 2, len(table))
        if not _follows(table[top], table[end - 1], None):
            end = top + 1
        while top + 1 < end < len(table) and _follows(table[end - 1], table[end], table[end - 2]):
            end += 1
        # For each slot and lane: the pixel on line `top`, and the step to the next line.
        first, down = blank(total), blank(total)
        for position in range(total):
            origin, right, below = panels[position // each]
            for lane in (0, 1):
                cell = 2 * (position % each) + lane
                one, two = table[top][cell], table[min(top + 1, end - 1)][cell]
                if one >= 0:
                    slot = 2 * (position % spread * chips + position // spread) + lane
                    first[slot] = origin + (one & 0x3FFF) * right + (one >> 14) * below
                    down[slot] = origin + (two & 0x3FFF) * right + (two >> 14) * below - first[slot]
        count = (lines if end == len(table) else end) - top
        for run in _cover(first, down, sorted(steps)):
            yield (top, count) + run
        top = end


def _follows(line: "Any", after: "Any", before: "Any") -> bool:
    """Whether the same cells are lit in `after`, and it continues the steps from `before`."""
    for cell, pixel in enumerate(line):
        if (pixel < 0) != (after[cell] < 0) or before and after[cell] != 2 * pixel - before[cell]:
            return False
    return True


def _cover(first: "Any", down: "Any", steps: "Sequence[int]") -> "Iterator[Any]":
    """From each slot that is left, the longest run. Its slots are then struck out."""
    for slot in range(len(first) // 2):
        at = 2 * slot
        if first[at] < 0 and first[at + 1] < 0:
            continue
        count, step = max([(_length(first, down, at, 2 * step), -step) for step in steps])
        second = at - 2 * step * (count > 1)
        lanes = [
            DARK if first[n] < 0 else (first[n], first[n + second - at] - first[n], down[n])
            for n in (at, at + 1)
        ]
        yield (slot, count, -step) + tuple(lanes)
        for n in range(at, at - 2 * step * count, -2 * step):
            first[n] = first[n + 1] = -1


def _length(first: "Any", down: "Any", start: int, step: int) -> int:
    count = 1
    for at in range(start + step, len(first), step):
        for n in (at, at + 1):
            before = first[n - step]
            if (
                (first[n] < 0) != (before < 0)
                or before >= 0
                and (
                    down[n] != down[n - step]
                    or count > 1
                    and first[n] - before != before - first[n - 2 * step]
                )
            ):
                return count
        count += 1
    return count
