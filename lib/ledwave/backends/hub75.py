"""What all HUB75 wire formats share. Data is a byte a clock, with a bit for each colour."""

import gc

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.source import Source

    # The clocks with LE high, and the word for every chip of each signal if there is one.
    Command = tuple[int, Sequence[int] | None]


class PanelWire:
    def __init__(
        self, pins: "Sequence[tuple[str, Any]]", source: "Source", rows: "Any", clock_hz: int
    ) -> None:
        self.pins = pins
        self.source = source
        self.lines, self.positions = source.lines, source.positions
        self.colors = [name for name, _ in pins[: len(source.signals)]]
        self.address = list("ABCDE"[: rows.pins])
        self.rows = rows  # a RowDriver
        self.clock_hz = clock_hz


def command_data(command: "Command", positions: int, bits: "Sequence[int]") -> bytes:
    """A byte for each clock of a command; an even number, of which the first has LE low."""
    high, words = command
    if words is None:
        return bytes(high + 2 & ~1)
    word = [place([w >> 15 - k & 1 for w in words], bits) for k in range(16)]
    return bytes(word) * (positions // 16)


def place(levels: "Sequence[int]", bits: "Sequence[int]") -> int:
    return sum([level << bit for level, bit in zip(levels, bits)])


def write_bits(outputs: "Sequence[Any]", bits: int) -> None:
    for write in outputs:
        write(bits & 1)
        bits >>= 1


def free_heap() -> int:
    if not hasattr(gc, "mem_free"):
        return 1 << 29
    gc.collect()
    free: int = gc.mem_free()
    return free


def out_of_memory(needed: int, advice: str) -> MemoryError:
    free = free_heap()
    pieces = ", but in smaller pieces" * (free >= needed)
    return MemoryError(
        f"the panel's buffers and code need {needed} bytes beside the pixels, "
        + f"and {free} are free{pieces}; use {advice}"
    )
