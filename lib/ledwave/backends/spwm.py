"""The wire format of S-PWM panels: serial data, commands by the length of LE, and ROW pulses.

Data is a byte a clock, with a bit for each colour signal. An upload is 16 latches a line: each is
a 16-bit word for every chip, high bit first, with LE high for the last clock.
"""

import gc

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.pixels.source import Source

    # The clocks with LE high, and the word for every chip of each signal if there is one.
    Command = tuple[int, Sequence[int] | None]

# ROW during a step of the scan. WIDE follows HIGH: it is high in a cycle's first group, else low.
LOW, HIGH, WIDE = 0, 1, 2


class Wire:
    """After `startup` and a first upload, each of `frames` in turn is followed by an upload.

    A frame's first command waits for the end of the grey cycle, and starts the next. A cycle is
    `groups` times `scan`, whose steps are (levels of A to E, ROW, clocks).
    """

    def __init__(
        self,
        pins: "Sequence[tuple[str, Any]]",
        source: "Source",
        *,
        clock_hz: int,
        address_pins: int,
        startup: "Sequence[Command]",
        frames: "Sequence[Sequence[Command]]",
        scan: "Sequence[tuple[int, int, int]]",
        groups: int,
    ) -> None:
        self.pins = pins
        self.source = source
        self.colors = [name for name, _ in pins[: len(source.signals)]]
        self.address = list("ABCDE"[:address_pins])
        self.clock_hz = clock_hz
        self.startup = startup
        self.frames = frames
        self.scan = scan
        self.groups = groups
        self.upload_clocks = 16 * source.lines * source.positions
        self.cycle_clocks = groups * sum([clocks for _, _, clocks in scan])


def command_data(command: "Command", positions: int, bits: "Sequence[int]") -> bytes:
    """A byte for each clock of a command; an even number, of which the first has LE low."""
    high, words = command
    if words is None:
        return bytes(high + 2 & ~1)
    word = [sum([(w >> 15 - k & 1) << bit for w, bit in zip(words, bits)]) for k in range(16)]
    return bytes(word) * (positions // 16)


def out_of_memory(needed: int) -> MemoryError:
    gc.collect()
    return MemoryError(
        f"the panel's buffers need {needed} bytes beside the pixels, and "
        + f"{getattr(gc, 'mem_free', int)()} are free; use a smaller width or height"
    )
