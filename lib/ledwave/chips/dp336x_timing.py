"""The grey cycle of a DP3365S or DP3369S. Section numbers refer to their datasheets.

A cycle is `groups` passes over all lines. In each pass a line is lit for up to `line_length`
ticks of GCLK, which runs at `multiplier` times DCLK. So there are line_length x groups levels.
"""

from ledwave.backends import const
from ledwave.pixels.checks import whole

_MAX_GROUPS = const(128)  # 11.8.3
_MAX_DEPTH = const(16)  # 11.8.5
_MAX_MULTIPLIER = const(4)  # 11.7.2 names two bits

# As reported on sibling chips:
_USUAL_DEPTH = const(14)
_USUAL_LENGTH = const(256)
_USUAL_PERIOD = const(128)  # DCLKs from one ROW pulse to the next
_GAP_GCLKS = const(12)  # the two anti-ghost gaps of register 0x05 = 0x04
_ROW_CHANGE = const(28)  # DCLKs from a new address to ROW
_MARGIN = const(10)  # DCLKs from the end of a line's light to the next address

_COMMAND_CLOCKS = const(64)  # a frame's VSYNC and PRE_ACT, and the idle clocks around them


class Timing:
    def __init__(
        self, lines: int, positions: int, depth: "int | None", groups: "int | None"
    ) -> None:
        self.lines = lines
        self.row_change = _ROW_CHANGE
        # 11.2: 16 latches a line, each after a whole chain of bits. WR_CFG takes one more chain.
        self.upload_clocks = (16 * lines + 1) * positions + _COMMAND_CLOCKS
        self.groups, self.line_length = _split_levels(positions, depth, groups)

        gclks = self.line_length + _GAP_GCLKS
        room = _USUAL_PERIOD - _ROW_CHANGE - _MARGIN
        self.multiplier = min(_divide_up(gclks, room), _MAX_MULTIPLIER)
        shortest = _divide_up(gclks, self.multiplier) + _MARGIN + self.row_change
        # Lines stretch to cover a long upload, since a dark gap once a frame would flicker.
        covering = _divide_up(self.upload_clocks, self.groups * lines)
        self.line_clocks = max(_USUAL_PERIOD, shortest, covering)
        self.duty = self.line_length / self.multiplier / self.line_clocks  # at full scale

    @property
    def full_scale(self) -> int:
        return self.line_length * self.groups - 1  # 11.8.5


def _split_levels(positions: int, depth: "int | None", groups: "int | None") -> "tuple[int, int]":
    if groups is not None:
        whole("groups", groups, 1, _MAX_GROUPS)
        if depth is None:
            return groups, _USUAL_LENGTH
    levels = 1 << whole("depth", _USUAL_DEPTH if depth is None else depth, 2, _MAX_DEPTH)
    if groups is None:
        # The fewest groups that keep lines short, and the cycle as long as an upload.
        groups = 1
        while groups < min(levels // 4, _MAX_GROUPS) and (
            levels > groups * _USUAL_LENGTH or 16 * positions > groups * _USUAL_PERIOD
        ):
            groups *= 2
    if levels % (4 * groups) or levels > 512 * groups:  # 11.8.2
        raise ValueError(
            f"depth={depth} with groups={groups} needs a line length of {levels / groups}, and the "
            + "chip has multiples of 4 up to 512; leave out one of the two"
        )
    return groups, levels // groups


def _divide_up(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)
