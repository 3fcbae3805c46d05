"""From a panel's size, layout and row driver to what a backend needs."""

from ledwave.chips.driver import Driver
from ledwave.chips.hub75 import Hub75
from ledwave.chips.rows import RowDriver
from ledwave.pixels.checks import whole
from ledwave.pixels.source import Source, plain

if False:
    from typing import Any

SET_UP_ONLY = True


def wire_up(
    panel: Driver,
    pins: Hub75,
    width: int,
    height: int,
    spread: int,
    more: "dict[str, Any]",
    first: "Any" = None,
) -> "tuple[Source, RowDriver]":
    """The wire sends every `spread`-th position together. `more` holds the shared keywords.

    `first` is told the lines and positions before the pixels take any heap.
    """
    if not isinstance(pins, Hub75):
        raise ValueError(f"pins={pins} is not possible; pass a Hub75")
    whole("width", width, 1, 4096)
    whole("height", height, 1, 4096)
    count = len(pins.rgb)
    lanes = (count + 2) // 3
    layout = more.pop("layout", None)
    if layout is None:
        lines, positions, runs = plain(width, height, lanes, spread)
    elif hasattr(layout, "_plan"):
        lines, positions, runs = layout._plan(width, height, lanes, spread)
    else:
        raise ValueError(f"layout={layout} is not possible; pass a Layout")
    rows = RowDriver(more.pop("rows", "binary"), lines, len(pins.address))
    if first:
        first(lines, positions)
    Driver.__init__(panel, width, height, **more)
    if first:  # the large buffers are all taken, and the rest of the heap is still in one piece
        runs = list(runs)
    signals = [(lane, channel) for lane in (0, 1) for channel in panel._channels()]
    source = Source(panel._bytes, panel._format, signals[:count], lines, positions, runs)
    return source, rows
