"""One grey cycle of S-PWM chips: where each line's light fell, and how much that makes."""

from __future__ import annotations

import numpy as np

from ledwave_host.virtual.base import Levels
from ledwave_host.virtual.rows import NO_ROW
from ledwave_host.virtual.spwm.registers import Settings


class GreyCycle:
    """Slot n of a cycle shows line n % lines of group n // lines."""

    def __init__(self, bank: Levels, settings: Settings, start: int) -> None:
        self.start = start  # the clock count
        self.settings = settings
        self.slots = settings.groups * settings.lines
        values = bank[: settings.lines] >> settings.spare_bits
        values = values.clip(max=settings.steps - 1) if settings.clips else values % settings.steps
        self._values: Levels = values * settings.working
        self._whole = [NO_ROW] * self.slots  # the row of each slot that ran undisturbed
        self._pieces: list[tuple[int, int, int, int]] = []

    def shine(self, slot: int, row: int, start: int, stop: int) -> None:
        """`row` had power from `start` to `stop` DCLKs into `slot`."""
        if stop - start == self.settings.line_dclks:
            self._whole[slot] = row
        elif row != NO_ROW:
            self._pieces.append((slot, row, start, stop))

    def falls_like(self, other: GreyCycle) -> bool:
        """Whether each line lit the same rows, for the same time."""
        return (self._whole, self._pieces) == (other._whole, other._pieces)

    def on_time(self, slot: int, start: int, stop: int) -> Levels:
        """The GCLKs for which each output is on, from `start` to `stop` DCLKs into `slot`."""
        settings = self.settings
        group, line = divmod(slot, settings.lines)
        # Over all groups these shares add up to the value, and differ by at most 1.
        share = (self._values[line] + group) // settings.groups
        first, last = (max(n * settings.multiplier - settings.lead_gclks, 0) for n in (start, stop))
        gclks: Levels = share.clip(first, last) - first
        return gclks

    def light(self, rows: int) -> Levels:
        """The GCLKs for which each LED was lit, indexed [row, output, signal, chip]."""
        lines, length = self.settings.lines, self.settings.line_dclks
        light = np.zeros((rows, *self._values.shape[1:]), np.int32)
        pieces = self._pieces.copy()
        for line in range(lines):
            lit = self._whole[line::lines]
            if len(set(lit)) > 1:
                pieces += [(group * lines + line, row, 0, length) for group, row in enumerate(lit)]
            elif lit[0] != NO_ROW:
                light[lit[0]] += self._values[line]
        for slot, row, start, stop in pieces:
            if row != NO_ROW:
                light[row] += self.on_time(slot, start, stop)
        return light
