"""The wire format of S-PWM panels: serial data, commands by the length of LE, and ROW pulses.

An upload is 16 latches a line: each is a 16-bit word for every chip, high bit first, with LE high
for the last clock.
"""

from ledwave.backends.hub75 import PanelWire

if False:
    from collections.abc import Sequence
    from typing import Any

    from ledwave.backends.hub75 import Command
    from ledwave.pixels.source import Source

# ROW during a step of the scan. WIDE follows HIGH: it is high in a cycle's first group, else low.
LOW, HIGH, WIDE = 0, 1, 2


class Wire(PanelWire):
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
        super().__init__(pins, source, address_pins, clock_hz)
        self.startup = startup
        self.frames = frames
        self.scan = scan
        self.groups = groups
        self.upload_clocks = 16 * source.lines * source.positions
        self.cycle_clocks = groups * sum([clocks for _, _, clocks in scan])
