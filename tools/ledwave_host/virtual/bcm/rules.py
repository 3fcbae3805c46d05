"""The rules of the SM16238S, and how its siblings differ. The datasheet numbers no sections."""

from __future__ import annotations

from bisect import insort
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times
from ledwave_host.virtual.base import FAULTS_PER_RULE, INFERRED, Fault

FAULTS = {
    "clock-too-fast": "limits table",
    "oe-too-short": "feature list",
    "change-at-clock": INFERRED,
    "data-length": INFERRED,
    "undocumented-command": INFERRED,
    "latch-while-lit": INFERRED,
    "row-change-while-lit": INFERRED,
    "row-held": INFERRED,
    "left-lit": INFERRED,
}
WARNINGS = ("long-latch", "setup-hold", "clock-pulse-short", "le-too-short", "chain-too-fast")


class Chip(NamedTuple):
    """What LE means, by the number of rising clock edges that see it high."""

    latches: tuple[int, ...]
    writes: tuple[int, ...] = ()
    needs_enable: bool = False


# Inferred: the siblings' rows are what published drivers send them.
CHIPS = {
    "sm16238s": Chip(latches=(0, 1)),
    "fm6126a": Chip(latches=(0, 1, 3), writes=(11, 12), needs_enable=True),
    "fm6124": Chip(latches=(0, 1), writes=(11, 12)),
    "icn2038s": Chip(latches=(0, 1), writes=(11, 12)),
    "fm6127": Chip(latches=(0,), writes=(10, 11, 12)),
    "dp3246": Chip(latches=(3,), writes=(11, 12)),
}


class Findings:
    """Sorts broken rules into faults and warnings, and keeps the earliest of each rule."""

    def __init__(self, faults: list[Fault]) -> None:
        self.faults = faults
        self.warnings: list[Fault] = []

    def report(self, time_ns: int, rule: str, message: str) -> None:
        found, section = (
            (self.warnings, INFERRED) if rule in WARNINGS else (self.faults, FAULTS[rule])
        )
        insort(found, Fault(time_ns, rule, message, section))
        alike = [other for other in found if other.rule == rule]
        if len(alike) > FAULTS_PER_RULE:
            found.remove(alike[-1])

    def report_where(
        self, broken: NDArray[np.bool_], times: Times, rule: str, message: str, *values: Times
    ) -> None:
        """Report each time that is `broken`, with its `values` put into the message."""
        for index in np.flatnonzero(broken)[:FAULTS_PER_RULE]:
            self.report(int(times[index]), rule, message.format(*(each[index] for each in values)))

    def withdraw(self, rule: str) -> None:
        self.faults[:] = [fault for fault in self.faults if fault.rule != rule]
