"""S-PWM chips that take a register only between key words, and the timing of their frame.

None has a public datasheet. Every figure is from an open driver that lit a panel, and
docs/spwm-chips.md says whose. Words are written as in `chips`.
"""

from ledwave.panel.spwm.chips import Chip
from ledwave.panel.spwm.setup import REGISTER
from ledwave.panel.spwm.timing import Timing
from ledwave.values import choice, const

if False:
    from collections.abc import Sequence

    from ledwave.panel.rows import RowDriver

SET_UP_ONLY = ONE_STAGE_ONLY = True

_WRITE = const(5)  # clocks of LE
_LINE_CLOCKS = const(128)
_PASSES = const(64)  # inferred: register 0x03 is 0x3F in two of the tables, as on the Depuw chips
_PASSES_AFTER_UPLOAD = const(12)  # which the ICND1065L needs


def _chip(depth: int, opening: "list[tuple[int, int]]", words: str, sets: "dict[str, str]") -> Chip:
    """`opening` has the length of each LE pulse before the keys, and the idle clocks before it."""
    sunmoon = len(opening) == 2
    keys = [0x00AA, 0x01AA, REGISTER] + [0xF003] * sunmoon + [0x0055, 0x0155]
    commands = [(high, None, idle) for high, idle in opening]
    commands += [(_WRITE, key, 8 * sunmoon) for key in keys]  # type: ignore[misc]
    return Chip(words, sets, commands, depth=depth, wide=10 if sunmoon else 12, gate=len(opening))


_THREE = [(3, 0), (11, 12), (14, 8)]
_FM6373_MIDDLE = "0720 0820 0900 0a00 0b00 {} 0d01 0e04 0f01 10c2 1121 1201 "
_SM16380SH = (
    "0200 0300 0400 0500 0600 {} 0800 0900 0a02 0b0c {} 0d00 0e05 0f00 1000 1100 1200 {} "
    "1500 1630 1700 1801 {} 1b14 {} 1d00 1e00 1f0c"
)
CHIPS = {
    "FM6373": _chip(
        14,
        _THREE,
        "0000 0100 0200 033f 0402 0508 0602 "
        + _FM6373_MIDDLE.format("0c010808")
        + "1300 1400 1500 1600 17f0 181f1f2f 19005000 1a1f 1b10 1c2a 1d0a 1e424648 1f042020 "
        "20080810 2101 221c 7000 7100 7200 7300 7400 f000 f100 f200 f300 f400 f500 2300",
        {
            "fm6373-library": "0200 033f 0402 0507 0603 "
            + _FM6373_MIDDLE.format("0c01")
            + "17f0 181f 1900 1a1f 1b10 1cc1 1d0a 1e42 1f04 2008 2101 221c"
        },
    ),
    "ICND2055": _chip(
        13,
        _THREE,
        "0200 033f 0400 0507 0603 0720 0820 0908 0a08 0b00 0c08 0d01 0e04 0f01 1082 1121 1201 "
        "17f0 181f 1950 1a1f 1b10 1ccf 1d0a 1e4c 1f20 2008 2101 221c",
        {},
    ),
    "ICND1065L": _chip(
        12,
        _THREE,
        "0000 0240 0322 0412 0500 0601 0712 0c10 0d020403 0e84 0f010111 1040 1127 1800 1926080a "
        "1c60 1d02 1e7192b5 20406060 2101 23800500 74a0",
        {},
    ),
    "SM16380SH": _chip(
        13,
        [(3, 0), (14, 8)],
        _SM16380SH.format("078c", "0c081830", "1308 14142232", "19040303 1a030101", "1c128f8f")
        + " 2000 2200",
        {"sm16380sh-library": _SM16380SH.format("0750", "0c08", "1300 1414", "1904 1a03", "1c12")},
    ),
}


def refuse(chip: str, values: "Sequence[object]") -> None:
    names = "gain knee remove_open_leds rext_ohms max_milliamps send_once ddr".split()
    for name, value in zip(names, values):
        if value is not None:
            raise ValueError(
                f"{name}={value} needs a register that is unknown on the {chip}; leave it out"
            )


class KeyedTiming(Timing):
    """Only the count of lines is known to be in a register. A frame is whole passes."""

    def plan(self, rows: "RowDriver", positions: int, chip: Chip, hz: int, edges: int) -> None:
        for name in "mode repeats line_length multiplier".split():
            choice(name, self.given[name], (None,), "has no known register on this chip")
        self.mode = self.repeats = 1
        self.plan_rows(rows, hz)
        self.line_clocks = self.setting("line_clocks", self.change + 14, 10_000) or max(
            _LINE_CLOCKS, self.change + _LINE_CLOCKS - 38
        )
        self.lit_clocks = self.line_clocks - self.change  # at most
        self.full_scale = (1 << (self.setting("depth", 2, 16) or chip.depth)) - 1

        # The wide ROW pulse comes between the last LE pulse and the keys.
        high, key, _ = chip.commands[chip.gate]
        self.commands = list(chip.commands)
        self.commands[chip.gate] = high, key, self.change + chip.wide + 10 & ~1
        one_pass = rows.lines * self.line_clocks
        sending = (16 * rows.lines + 7) * positions + self.change + 200
        least = -(-sending // one_pass) + _PASSES_AFTER_UPLOAD
        roomy = -(-(sending + self.pause) // one_pass)
        self.groups = self.setting("groups", least, 10_000) or max(_PASSES, least, roomy)
        self.lit_pulses = self.groups * rows.lines
        self.frame_clocks = self.groups * one_pass + 64
