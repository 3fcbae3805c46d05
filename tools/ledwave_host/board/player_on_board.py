"""The half of `player` that is sent to a board as text, so it must suit both firmwares."""

import gc
import time
from binascii import a2b_base64

import ledwave

if False:
    from typing import Any

leds: "Any" = None
kept: "list[bytes]" = []
shown_ms = 0


def build(chip: str, hub75: "Any", arguments: "Any", keywords: "Any") -> "Any":
    if hub75:
        arguments = (ledwave.Hub75(**hub75),) + arguments
    if "layout" in keywords:
        keywords = dict(keywords, layout=ledwave.Layout(**keywords["layout"]))
    return getattr(ledwave, chip)(*arguments, **keywords)


def free_heap() -> int:
    gc.collect()
    return gc.mem_free()  # type: ignore[attr-defined, no-any-return]


def keep(pieces: "list[bytes]") -> None:
    for piece in pieces:
        kept.append(a2b_base64(piece))


def draw(changes: "list[tuple[int, int | bytes]]") -> None:
    view = memoryview(leds.buffer)
    for at, piece in changes:
        data = kept[piece] if isinstance(piece, int) else a2b_base64(piece)
        # MicroPython's slice assignment also moves the bytes after the slice, so assign through a
        # view that ends there.
        view[at : at + len(data)][:] = data


def wait(since_last_ms: int) -> bool:
    """Wait until this long after the last frame. Returns True if that time had already passed."""
    global shown_ms
    ticks_ms = getattr(time, "ticks_ms", None) or __import__("supervisor").ticks_ms
    now = ticks_ms()
    left = since_last_ms - ((now - shown_ms) & 0x1FFFFFFF)  # CircuitPython's ticks have 29 bits.
    time.sleep(max(left, 0) / 1000)
    shown_ms = now + max(left, 0)
    return bool(left < 0)
