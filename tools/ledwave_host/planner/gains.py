"""The gain registers, through the drivers' own arithmetic."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ledwave import sm16238s
from ledwave.panel.spwm.registers import FIELDS, Registers, encode
from ledwave_host import sheets
from ledwave_host.planner.report import SHEET, exceeds, inferred
from ledwave_host.planner.units import PerColor


class Gains(NamedTuple):
    span: sheets.Span
    codes: int  # how many
    usual: tuple[int, ...]  # for red, green and blue, where no gain is asked for
    of_code: Callable[[int], float]
    nearest_code: Callable[[float], int]
    written: str  # the format of a code
    basis: str

    def of_codes(self, codes: Sequence[int]) -> PerColor:
        return np.array([self.of_code(code) for code in codes])

    def code_for(self, gain: float, most: float) -> int:
        """The nearest code, but not one above `most` unless `gain` is above it too."""
        least, top = self.span
        code = self.nearest_code(min(max(gain, least), top))
        if least <= gain and not exceeds(gain, most) and exceeds(self.of_code(code), most):
            steps = [self.of_code(other) for other in range(self.codes)]
            return self.nearest_code(max(step for step in steps if not exceeds(step, most)))
        return code


DP336X = Gains(
    sheets.DP_GAINS,
    256,
    (0x7F,) * 3,
    lambda code: Registers(bytearray([FIELDS["gain"][0], *[code] * 3])).gains()[0],
    lambda gain: encode("gain", gain)[1][0],
    "0x{:02X}",
    inferred("register 0x08 of sibling chips"),
)
SM16238S = Gains(
    (sm16238s.gain(0), 1),
    32,
    (31,) * 3,
    sm16238s.gain,
    sm16238s.gain_code,
    "{:05b}",
    SHEET,
)
