"""The wire format of S-PWM panels: serial data, commands by the length of LE, and ROW pulses.

An upload is 16 latches a line: each is a 16-bit word for every chip, high bit first, with LE high
for the last tick. A tick is a clock, or with two `edges` half of one.
"""

from ledwave.backends.hub75 import PanelWire

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backends.hub75 import Command
    from ledwave.pixels.source import Source

# ROW during a step of the scan. WIDE follows HIGH: it is high in a cycle's first group, else low.
LOW, HIGH, WIDE = 0, 1, 2

# On PIO: bytes around an upload. DMA can be 40 ahead: the FIFO, the OSR and a word in flight.
HEAD = 16
TAIL = 56
# On PIO: the IRQ flags that the CPU uses.
UNSENT = 3  # set by the CPU, cleared as an upload ends; it stays clear, so no poll can miss it
HOLD = 2  # set by the CPU: do not begin an upload
UPLOADING = 1


class Wire(PanelWire):
    """After `startup` and a first upload, each of `frames` in turn is followed by an upload.

    A frame's first command waits for the end of a grey cycle, and `repeats` cycles follow; if the
    scan is `endless`, it never waits for a frame. A cycle is `groups` times `scan`, whose steps are
    (levels of A to E, ROW, ticks).
    """

    def __init__(
        self,
        pins: "Sequence[tuple[str, Any]]",
        source: "Source",
        rows: "Any",
        *,
        clock_hz: int,
        edges: int,
        opening: "Sequence[Command]",
        frames: "Any",
        scan: "Sequence[tuple[int, int, int]]",
        groups: int,
        repeats: int,
        endless: bool,
        reserved: "bytearray | None" = None,
    ) -> None:
        super().__init__(pins, source, rows, clock_hz)
        self.edges = edges
        self.opening = list(opening)
        self.frames = frames
        self.scan = scan
        self.groups = groups
        self.repeats = repeats
        self.endless = endless
        self.reserved = reserved  # room for an upload
        self.upload_ticks = 16 * source.lines * source.positions
        self.cycle_ticks = groups * sum([ticks for _, _, ticks in scan])

    def startup(self) -> "list[Command]":
        frames = self.frames
        return self.opening + [command for n in range(len(frames)) for command in frames[n]]
