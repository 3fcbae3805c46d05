"""What sets one S-PWM chip apart from another.

The DP3365S, DP3369S and DP3364S follow their datasheets. The others follow open drivers that light
them: DMD_STM32, kingdo9's fork of rpi-rgb-led-matrix, and sm16380-esp32s3-dma. Where those differ,
a chip asks for the least that any of them gives.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from ledwave_host.virtual.spwm import rules


class Keyed(NamedTuple):
    """A chip that takes a register only between key words. Times are in DCLKs."""

    depth: int  # of a grey word
    idle: Mapping[int, int]  # by the length of LE: the idle time after that command
    openings: tuple[tuple[int, ...], ...] = ((3, 11, 14),)  # the commands that begin a frame
    closings: tuple[tuple[int, ...], ...] = ((0x0055, 0x0155),)  # the words after the register
    line_dclks: int = 90  # a period of 128, in which the address changes up to 38 before ROW


class Model(NamedTuple):
    sections: Mapping[str, str]  # the rules that apply, each with its basis
    most_gclks: int = 128  # in a line
    clips: bool = False  # too large a grey value gives white, and does not wrap
    wide_row: int = 12  # DCLKs
    keyed: Keyed | None = None


DP3365S = Model(rules.DP3365S, most_gclks=1024)  # 11.8.2
DP3369S = Model(rules.DP3365S, most_gclks=512)
DP3364S = Model(rules.DP3364S)  # 10.8.2; with 128 groups that makes the 14 bits of 10.8.5
DP3264S = DP3265S = Model(rules.DP3264S, clips=True)

FM6373 = Model(rules.KEYED, keyed=Keyed(14, {3: 8, 11: 3, 14: 8}))
ICND2055 = Model(rules.KEYED, keyed=Keyed(13, {3: 8, 11: 8, 14: 8}))
ICND1065L = Model(rules.KEYED, keyed=Keyed(12, {3: 8, 11: 3, 14: 8}, line_dclks=52))
SM16380SH = Model(
    rules.KEYED,
    wide_row=10,
    keyed=Keyed(
        13,
        {3: 6, 11: 3, 14: 8, 5: 8},
        openings=((3, 14), (3, 11, 14)),
        closings=((0xF003, 0x0055, 0x0155), (0x0055, 0x0155)),
    ),
)
