"""The grey cycle of Depuw's chips. Section numbers refer to the DP3365S's datasheet.

A cycle is `groups` passes over all lines. In each pass a line is lit for up to `line_length`
ticks of GCLK, which runs at `multiplier` times DCLK. So there are line_length x groups levels.
"""

from ledwave.values import choice, const, whole

if False:
    from typing import Any

    from ledwave.panel.rows import RowDriver
    from ledwave.panel.spwm.chips import Chip
    from ledwave.panel.spwm.registers import Field, Registers

SET_UP_ONLY = ONE_STAGE_ONLY = True

_W12 = const(12)  # 11.6: the clocks of the widest ROW pulse
_MAX_GROUPS = const(128)  # 11.8.3
_MAX_DEPTH = const(16)  # 11.8.5
_MAX_MULTIPLIER = const(4)  # 11.7.2 names two bits

_LINES = const((0x02, 5, 0))  # 11.8.1
_GROUPS = const((0x03, 6, 0))  # 11.8.3
_LINE_LENGTH = const((0x04, 6, 0))  # 11.8.2
_LONG_LINE = const((0x14, 3, 3))  # 11.8.2, DP3365S only

# As reported on sibling chips:
_GAPS = const((0x05, 7, 0))
_MULTIPLIER = const((0x06, 2, 0))
_MODE = const((0x0C, 7, 6))
_USUAL_LENGTH = const(256)
_USUAL_PERIOD = const(128)  # DCLKs from one ROW pulse to the next
_ROW_CHANGE = const(28)  # DCLKs from a new address to ROW
_TOKEN_CHANGE = const(38)
_MARGIN = const(10)  # DCLKs from the end of a line's light to the next address

_COMMAND_CLOCKS = const(64)  # a frame's VSYNC and PRE_ACT, and the idle clocks around them


class Timing:
    """Takes each figure from a raw register, a keyword, a named set or a default, in that order.

    Then it puts them in the registers. A tick is a clock, or in DDR an edge.
    """

    pause = 0  # clocks that the default cycle leaves between two uploads

    def __init__(
        self, registers: "Registers", raw: "Any", is_named: bool, figures: "Any", once: bool
    ) -> None:
        names = "mode repeats depth groups line_length multiplier line_clocks row_change_clocks"
        given = dict(zip(names.split(), figures))
        if once:
            given["mode"] = choice("mode", given["mode"] or 2, (2,), "cannot go with send_once")
        self.registers = registers
        self.raw = raw
        self.is_named = is_named
        self.given = given

    def plan(self, rows: "RowDriver", positions: int, chip: "Chip", hz: int, edges: int) -> None:
        given, self.commands = self.given, chip.commands
        if given["mode"] is None or _MODE[0] not in self.raw:
            self.mode = self._figure("mode", _MODE, 4) or 1
            if self.mode > 1 or self.registers.get(_MODE):
                self._store(_MODE, self.mode - 1)
        else:  # siblings number the modes in other ways
            self.mode = whole("mode", given["mode"], 1, 4)
        self.repeats = self.setting("repeats", 1, 64) or (2 if self.mode == 4 else 1)
        if self.mode < 3:
            choice("repeats", self.repeats, (1,), "needs mode 3 or 4")
        self.plan_rows(rows, hz)
        self._plan_levels(positions // edges // self.repeats, chip)
        counted = min(self.line_length, chip.ticks)
        self.full_scale = counted * self.groups - 1  # 11.8.5

        # 11.2: 16 latches a line, each after a whole chain of bits. WR_CFG takes one more chain.
        upload = ((16 * rows.lines + 1) * positions + _COMMAND_CLOCKS) // edges
        pulses = self.groups * rows.lines * self.repeats
        # Lines stretch to cover a long upload, since a dark gap once a frame would flicker.
        covering = 0 if self.mode == 2 else _divide_up(upload + self.pause, pulses)
        usual = max(_USUAL_PERIOD, covering if self.pause else 0)
        gaps = max([2 * (t // 16 + t % 16 + 2) for t in self.registers.get(_GAPS) or [0x34]])
        gclks = self.line_length + gaps
        multiplier = self._figure("multiplier", _MULTIPLIER, _MAX_MULTIPLIER) or min(
            _divide_up(gclks, usual - _ROW_CHANGE - _MARGIN), _MAX_MULTIPLIER
        )
        self._store(_MULTIPLIER, multiplier - 1)
        self.lit_clocks = counted / multiplier

        least = max(_divide_up(gclks, multiplier), _W12 + 2) + self.change
        self.line_clocks = self.setting("line_clocks", least, 10_000) or max(
            _USUAL_PERIOD, least + _MARGIN, covering
        )
        self.lit_pulses, self.frame_clocks = pulses, max(pulses * self.line_clocks, upload)
        if self.mode == 2:  # VSYNC waits for the end of a cycle
            self.lit_pulses *= _divide_up(upload, pulses * self.line_clocks)
            self.frame_clocks = self.lit_pulses * self.line_clocks

    def plan_rows(self, rows: "RowDriver", hz: int) -> None:
        self.given["scan"] = rows.lines
        self._store(_LINES, self._figure("scan", _LINES, 64) - 1)
        self.step = max(_divide_up(rows.step_ns * (hz // 1000), 1_000_000), 2)
        steps = (len(rows.select(0)) - 1) * self.step
        self.change = self.setting("row_change_clocks", steps + 8, 1000) or (
            max(steps + 14, _TOKEN_CHANGE) if steps else _ROW_CHANGE
        )

    def _plan_levels(self, chain: int, chip: "Chip") -> None:
        longest, ticks = chip.longest, chip.ticks
        depth = self.setting("depth", 2, 14 if ticks < longest else _MAX_DEPTH)
        is_named, self.is_named = self.is_named, self.is_named and not depth
        groups = self._figure("groups", _GROUPS, _MAX_GROUPS)
        long = longest > 512 and self.registers.get(_LONG_LINE) or [0]
        length = self._figure("line_length", _LINE_LENGTH, longest, 4, 512 * long[0])
        self.is_named = is_named
        if depth or not (groups or length):
            levels = 1 << (depth or chip.depth)
            if ticks < longest:  # the length that is proven on these chips is more than they count
                groups = groups or max(levels // min(length or ticks, ticks), 1)
                length = length or (_USUAL_LENGTH if levels == groups * ticks else 0)
            elif not (groups or length):
                # The fewest groups that keep lines short, and the cycle as long as an upload.
                groups = 1
                while groups < min(levels // 4, _MAX_GROUPS) and (
                    levels > groups * _USUAL_LENGTH or 16 * chain > groups * _USUAL_PERIOD
                ):
                    groups *= 2
            groups = groups or max(levels // length, 1)
            length = length or levels // groups
            counted = min(length, ticks)
            if levels != groups * counted or length % 4 or length > longest or groups > _MAX_GROUPS:
                raise ValueError(
                    f"depth={depth} with groups={groups} needs a line length of {levels / groups}, "
                    + f"and the chip has multiples of 4 up to {min(longest, ticks)}, in up to 128 "
                    + "groups; leave out one of depth, groups and line_length"
                )
        self.groups, self.line_length = groups or 64, length or _USUAL_LENGTH
        if self.line_length % 4 or self.groups * self.line_length > 1 << _MAX_DEPTH:
            raise ValueError(
                f"line_length={self.line_length} with groups={self.groups} is not possible; "
                + "pass a multiple of 4 that gives at most 16 bits, or 65536 levels"
            )
        self._store(_GROUPS, self.groups - 1)
        extra, quarters = divmod(self.line_length // 4 - 1, 128)
        self._store(_LINE_LENGTH, quarters)
        if longest > 512:
            self._store(_LONG_LINE, extra)

    def _figure(self, name: str, field: "Field", most: int, unit: int = 1, more: int = 0) -> int:
        """0 where the default is to be used. The field holds (figure - more) / unit - 1."""
        value, stored = self.setting(name, unit, most), self.registers.get(field)
        if field[0] not in self.raw and (value or not (stored and self.is_named)):
            return value
        held = [unit * (code + 1) + more for code in stored]
        if min(held) != max(held) or value not in (0, held[0]):
            raise ValueError(
                f"register {field[0]:#04x} gives {name}={held} for red, green and blue, where "
                + f"all must be {value or 'alike'}; mend it, or leave it out"
            )
        return held[0]

    def setting(self, name: str, least: int, most: int) -> int:
        value = self.given[name]
        return 0 if value is None else whole(name, value, least, most)

    def _store(self, field: "Field", code: int) -> None:
        self.registers.set(field, [code] * 3)


def _divide_up(total: int, size: int) -> int:
    return -(-total // size)
