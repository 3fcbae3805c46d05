"""The protocol of S-PWM panels: serial data, commands by the length of LE, and ROW pulses.

An upload is 16 latches a line: each is a 16-bit word for every chip, high bit first, with LE high
for the last tick. A tick is a clock, or with two `edges` half of one. Sections are the DP3365S's.
"""

import ledwave.ports as ports
from ledwave.panel import word_clocks
from ledwave.panel.setup import PanelProtocol
from ledwave.panel.spwm import find_protocol
from ledwave.setup import reserve, spare_sram
from ledwave.stages import next_stage
from ledwave.values import choice, const

if False:
    from collections.abc import Iterator, Sequence
    from typing import Any

    from ledwave.backend import Backend
    from ledwave.panel import Hub75
    from ledwave.ports import Port
    from ledwave.setup import Picture, ResetPlan, Start

    # The ticks with LE high; perhaps a word for every chip on each of R, G and B; idle ticks first.
    Command = tuple[int, Sequence[int] | None, int]

SET_UP_ONLY = True

# 11.1: a command is the number of clocks for which LE stays high. DATA_LATCH is 1.
_DDR = const(2)
_SDR = const(15)
REGISTER = -1  # in a chip's commands, where each frame's register goes

_W4 = const(4)  # 11.6: clocks of each ROW pulse but a cycle's first

# ROW during a step of the scan. WIDE follows HIGH: it is high in a cycle's first group, else low.
LOW, HIGH, WIDE = 0, 1, 2

# Bytes that a backend with DMA may put round an upload.
HEAD = 16
TAIL = 56
RESTING = 6  # PIO's flag for the end of a grey cycle; clearing it starts the next
GATE = 0  # with a chip's `gate`, the next waits for this flag too
CODE_BYTES = 25_000  # roughly, for a backend, its set-up and its tables


class Protocol(PanelProtocol):
    """`opening`, all `frames` and an upload start the chips. Then frames and uploads alternate.

    A frame's first command waits for the end of a grey cycle, and `repeats` cycles follow; if the
    scan is `endless`, it never waits for a frame. A cycle is `groups` times `scan`, whose steps are
    (levels of A to E, ROW, ticks). If `once`, a frame and an upload go out only for a new picture.
    """

    FIGURES = PanelProtocol.FIGURES + (
        "once edges opening band upload_ticks groups repeats endless line_clocks change step "
        + "cycle_ticks registers color_order commands gate wide rising"
    )
    find = staticmethod(find_protocol)

    # What `planning` works out.
    registers: bytearray
    commands: "Sequence[Any]"
    color_order: str
    rext_ohms: "float | None"
    endless: bool
    lit_share: float
    full_scale = frame_clocks = lit_pulses = cycle_ticks = groups = repeats = 0
    line_clocks = change = step = gate = wide = 0

    def __init__(
        self,
        chip: str,
        picture: "Picture",
        pins: "Hub75",
        width: int,
        height: int,
        layout: "Any",
        rows: str,
        clock_hz: int,
        send_once: bool,
        sdr: bool,
        ddr: bool,
        data_edge: str,
        align: str,
    ) -> None:
        # 11.2: a latch has one word for each chip.
        super().__init__(picture, pins, width, height, layout, rows, 16)
        self.chip = chip
        self.upload_ticks = 16 * self.lines * self.positions
        self.clock_hz = clock_hz
        for name, flag in ("send_once", send_once), ("sdr", sdr), ("ddr", ddr):
            choice(name, flag, (False, True))
        self.once, self.edges = send_once, 1 + ddr
        edges = ("falling",) if ddr else ("falling", "rising")
        self.data_edge = choice("data_edge", data_edge, edges, "cannot go with ddr" * ddr)
        self.rising = data_edge == "rising"
        self.align = choice("align", align, ("right", "left"))
        # 11.3: these two count whole clocks, as the chip may not be in DDR yet.
        self.opening: list[Command] = [(_SDR * self.edges, None, 0)] * sdr
        self.opening += [(_DDR * self.edges, None, 0)] * ddr

    def plan(
        self, words: "Sequence[Any]", figures: "Sequence[Any]", rext_ohms: "Any", backend: "Any"
    ) -> None:
        """`words` is for `chips.registers_for`, then the order. `figures` is for `Timing`.

        The large buffers come first, even before the code that plans.
        """
        band, _, encoding_s = ports.panel_costs(self.lines, self.positions)
        self.band = band if self.once else self.lines  # the lines in a buffer
        self.size = HEAD + 16 * self.band * self.positions + TAIL * (not self.once)
        self.reserved = reserve(backend, self.size)
        self.allocate()
        next_stage()
        from ledwave.panel.spwm.planning import plan

        plan(self, words, figures, rext_ohms, backend, encoding_s)
        fix = "a smaller panel" + ", or send_once=True" * (not self.once)
        self.refusal = self.size + CODE_BYTES, fix
        self._make_frames()

    def _make_frames(self) -> None:
        from ledwave.panel.spwm.registers import Registers

        registers = Registers(self.registers)
        self.word_at = at = [word for _, word, _ in self.commands].index(REGISTER)
        common = [(high, word and [word] * 3, idle) for high, word, idle in self.commands]
        self.frames: list[list[Command]] = []
        for n in range(len(self.registers) // 4):
            high, _, idle = common[at]
            common[at] = high, registers.words(n, self.color_order), idle
            self.frames.append(common[:])

    def reset_plan(self) -> "ResetPlan":
        """A line's light ends only as the clock goes on. With no ROW pulse, no other begins."""
        clock = [("CLK", 1), ("CLK", 0)]
        return [("OE", 0), ("LAT", 0), ("CLK", 0)], [(2 * self.line_clocks, clock)]

    def recall(self, old: "Any") -> "list[tuple[str, object]]":
        calls = super().recall(old)
        self._make_frames()
        if not self.once and old.whole_gap:
            calls.append(("lengthen_gap", len(old.uploads) > 1))
        return calls

    def encoding(self, backend: "Backend") -> "tuple[Any, ...]":
        """The arguments of `equip`."""
        clocks = (self.repeats * self.cycle_ticks - self.upload_ticks) // self.edges
        spare = self.size * spare_sram(backend.name, self.size)
        gap = clocks * 1000 // (backend.clock_hz // 1000) + 1, spare
        return self.plain_source(), self.band, (), None if self.endless else gap, self.refusal

    def backend(self, port: "Port", name: str) -> "Start":
        return port.spwm_backend(name)

    def scan(self) -> "Iterator[tuple[int, int, int]]":
        """11.6: one group. A row changes only between one line's light and the next ROW pulse."""
        edges, step = self.edges, self.step
        for line in range(self.lines):
            levels = self.rows.select(line)
            address = levels.pop()
            for level in levels:
                yield level, LOW, edges * step
            yield address, LOW, edges * (self.change - step * len(levels))
            yield address, HIGH, edges * _W4
            if line == 0:
                yield address, WIDE, edges * (self.wide - _W4)
            yield (
                address,
                LOW,
                edges * (self.line_clocks - self.change - (_W4 if line else self.wide)),
            )

    def command_data(self, command: "Command", bits: "Sequence[int]") -> bytes:
        """A byte for each tick of a command; an even number, of which the first has LE low."""
        high, words, idle = command
        if words is None:
            return bytes(idle + high + 2 & ~1)
        return bytes(idle) + bytes(word_clocks(words, bits)) * (self.positions // 16)
