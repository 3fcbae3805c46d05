"""The registers of every DP336x chip on a panel, and what they mean for the display."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ledwave_host.virtual.spwm.commands import Words

_LINES = 0x02  # 11.8.1
_GROUPS = 0x03  # 11.8.3
_LINE_LENGTH = 0x04  # 11.8.2
_LONG_LINE = 0x14  # 11.8.2, DP3365S only
# From sibling chips:
_GAPS = 0x05
_MULTIPLIER = 0x06
GAIN = 0x08
KNEE = 0x0B
MODE = 0x0C  # 11.9 gives bit 1

# 11.7
FRAME_SYNC, FREE_RUNNING, ASYNCHRONOUS, HIGH_REFRESH = 1, 2, 3, 4

ESSENTIAL = frozenset({_LINES, _GROUPS, _LINE_LENGTH})
MODELLED = ESSENTIAL | {_LONG_LINE, _GAPS, _MULTIPLIER, MODE, GAIN, KNEE}

_UNWRITTEN = -1


@dataclass(frozen=True, eq=False)
class Settings:
    """What the registers ask for. Where chips differ in timing, this is the slowest one's."""

    lines: int
    groups: int
    line_gclks: int
    lead_gclks: int  # from the start of a line until its outputs turn on
    line_dclks: int  # the least that a line lasts
    multiplier: int  # GCLKs in a DCLK
    mode: int
    working: NDArray[np.bool_]  # [signal, chip]: has the essential registers
    gains: NDArray[np.float64]  # [signal, chip]; 1 where unwritten
    knees: NDArray[np.int64]  # [signal, chip]; -1 where unwritten
    agreed: bool  # all working chips have the same lines, groups, line length and mode

    @property
    def steps(self) -> int:
        return self.line_gclks * self.groups

    def lit_share(self, lines: int, clocks: int) -> float:
        """The share of `clocks` DCLKs that the PWM of so many lines fills."""
        return lines * self.line_gclks / (self.multiplier * clocks)


def gain_of(code: int) -> float:
    """Register 0x08 holds a factor of 1 to 64 and, above it, one of 1 to 4."""
    return ((code & 0x3F) + 1) * ((code >> 6) + 1) / 128


class RegisterFile:
    """256 registers for each chip of each data signal."""

    def __init__(self, signals: int, chips: int, *, long_lines: bool) -> None:
        self.settings: Settings | None = None  # None until some chip can work
        self._long_lines = long_lines
        self._values = np.full((256, signals, chips), _UNWRITTEN)

    def write(self, words: Words) -> None:
        """11.4: each chip's word is an address and then a value."""
        where = (words >> 8, *np.indices(words.shape))
        if not np.array_equal(self._values[where], words & 0xFF):
            self._values[where] = words & 0xFF
            self.settings = self._interpret()

    def common(self, signals: list[int], chips: slice = slice(None)) -> dict[int, int]:
        """The registers that hold the same value in all the chosen chips."""
        values = self._values[:, signals, chips].reshape(256, -1)
        if not values.size:
            return {}
        same = (values == values[:, :1]).all(axis=1) & (values[:, 0] != _UNWRITTEN)
        return {int(address): int(values[address, 0]) for address in np.flatnonzero(same)}

    def each(self, address: int) -> NDArray[np.int64]:
        """One register of each [signal, chip]; -1 where it is unwritten."""
        values: NDArray[np.int64] = self._values[address]
        return values

    def written(self) -> set[int]:
        """The addresses written in any chip."""
        return set(np.flatnonzero((self._values != _UNWRITTEN).any(axis=(1, 2))).tolist())

    def _interpret(self) -> Settings | None:
        working = (self._values[list(ESSENTIAL)] != _UNWRITTEN).all(axis=0)
        if not working.any():
            return None
        values = self._values[:, working]
        # Power-on values are unknown, so an unwritten register asks for the shortest line.
        multiplier = (np.where(values[_MULTIPLIER] == _UNWRITTEN, 7, values[_MULTIPLIER]) & 7) + 1
        values = values.clip(min=0)

        lines = (values[_LINES] & 0x3F) + 1
        groups = (values[_GROUPS] & 0x7F) + 1
        extension = 128 * (values[_LONG_LINE] >> 3 & 1) if self._long_lines else 0
        line_gclks = 4 * (extension + (values[_LINE_LENGTH] & 0x7F) + 1)
        lead = 2 * ((values[_GAPS] >> 4) + 1)
        trail = 2 * ((values[_GAPS] & 0x0F) + 1)
        line_dclks = -(-(lead + line_gclks + trail) // multiplier)
        slowest = line_dclks.argmax()
        mode = (values[MODE] >> 6) + 1
        gains = self._values[GAIN]
        return Settings(
            lines=int(lines[0]),
            groups=int(groups[0]),
            line_gclks=int(line_gclks[0]),
            lead_gclks=int(lead[slowest]),
            line_dclks=int(line_dclks[slowest]),
            multiplier=int(multiplier[slowest]),
            mode=int(mode[0]),
            working=working,
            gains=np.where(gains == _UNWRITTEN, 1.0, np.vectorize(gain_of)(gains)),
            knees=self._values[KNEE] >> 5,
            agreed=not any(np.ptp(field) for field in (lines, groups, line_gclks, mode)),
        )
