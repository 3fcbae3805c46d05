"""Row drivers: which rows of a panel have power, and when.

A selection is a number for a set of rows: NO_ROW for none, the row's own number for one, and
a number past the last row for each set of several, in the order in which they first occur.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from ledwave_host.trace import Times, Trace
from ledwave_host.virtual.base import FAULTS_PER_RULE, INFERRED, Fault
from ledwave_host.virtual.wiring import require_choice

NO_ROW = -1

_Masks = NDArray[np.uint64]  # bit n is row n
_Report = Callable[[Fault], None]

_BANK = 8  # outputs of an SM5266
DP32020_BLANK_NS = 500
_LONG_AGO = -(1 << 60)


class RowDriver(ABC):
    """Turns the address pins into selections, and selections back into rows."""

    most_rows: ClassVar[int]
    _token_level = 1
    _hidden_stages = 0  # before the one that lights row 0

    def __init__(self, rows: int, stray_tokens: Collection[int], report: _Report) -> None:
        self._rows = rows
        self._report = report
        self._selections = {1 << row: row for row in range(rows)}
        stages = range(self._stages)
        if not isinstance(stray_tokens, Collection) or any(n not in stages for n in stray_tokens):
            fix = f"list stages from 0 to {stages[-1]}" if stages else "a decoder holds none"
            raise ValueError(f"stray_tokens={stray_tokens!r} is not possible; {fix}")
        self._register = self._stray = sum(1 << int(stage) for stage in set(stray_tokens))

    @property
    @abstractmethod
    def signals(self) -> Sequence[str]:
        """The address pins that it has."""

    @property
    def selections(self) -> int:
        """How many have a number so far."""
        return len(self._selections)

    @property
    def tokens(self) -> tuple[int, ...]:
        """The stages of the shift register that hold the level which lights a row."""
        return tuple(_bits(self._register))

    def power_on(self) -> None:
        self._register = self._stray

    def feed(self, trace: Trace) -> tuple[Times, NDArray[np.int64]]:
        """The trace's start and each later change: the times, and the selection from then on."""
        edges = [trace[name].edges for name in self.signals]
        times = np.unique(np.concatenate([[trace.start_ns], *edges]))
        masks = self._powered(trace, times) & np.uint64((1 << self._rows) - 1)
        changed = np.append(True, masks[1:] != masks[:-1])
        known = self._selections
        numbers = [
            known.setdefault(m, len(known)) if m else NO_ROW for m in masks[changed].tolist()
        ]
        return times[changed], np.array(numbers, np.int64)

    def spread(self, light: NDArray[Any]) -> NDArray[Any]:
        """From [selection, ...] to [row, ...]. Rows that are on together each get all the light."""
        rows = light[: self._rows].copy()
        several = list(self._selections)[self._rows :]
        for mask, shared in zip(several, light[self._rows :], strict=True):
            if shared.any():
                rows[_bits(mask)] += shared
        return rows

    @property
    @abstractmethod
    def _stages(self) -> int:
        """The length of the shift register."""

    @abstractmethod
    def _powered(self, trace: Trace, times: Times) -> _Masks:
        """The rows that have power just after each of `times`."""

    def _shift(self, trace: Trace, data: str, clocks: Times, times: Times) -> _Masks:
        """Shift `data` in at `clocks`, and return the rows' stages just after each of `times`."""
        self._check_settled(trace, data, clocks)
        states, full = [self._register], (1 << self._stages) - 1
        for bit in trace[data].level_before(clocks).tolist():
            states.append((states[-1] << 1 | (bit == self._token_level)) & full)
        self._register = states[-1]
        outputs = np.array([state >> self._hidden_stages for state in states], np.uint64)
        return outputs[np.searchsorted(clocks, times, "right")]

    def _check_settled(self, trace: Trace, name: str, clocks: Times) -> None:
        racing = np.intersect1d(clocks, trace[name].edges)
        self._report_at(racing, "row-data-at-clock", f"{name} changed as A rose; set it earlier")

    def _report_at(self, times: Times, rule: str, message: str) -> None:
        for time_ns in times[:FAULTS_PER_RULE].tolist():
            self._report(Fault(time_ns, rule, message, INFERRED))


class _Binary(RowDriver):
    """A decoder with the row number on A (bit 0) to E. It has only the inputs that it needs."""

    most_rows = 32
    _stages = 0

    @property
    def signals(self) -> Sequence[str]:
        return "ABCDE"[: (self._rows - 1).bit_length()]

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        return np.uint64(1) << _number(trace, self.signals, times)


class _Token(RowDriver):
    """A shift register with a stage for each row: A clocks C in, and B blanks."""

    most_rows = 64
    signals = "ABC"
    _blank = "B"

    @property
    def _stages(self) -> int:
        return self._rows

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        register = self._shift(trace, "C", trace["A"].rising, times)
        return np.where(_number(trace, self._blank, times), 0, register)


class _DP32020(_Token):
    """It blanks while A is high, and B clocks its configuration."""

    _blank = "A"
    _rose_ns = _LONG_AGO

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        rises, falls = np.append(self._rose_ns, trace["A"].rising), trace["A"].falling
        self._rose_ns = int(rises[-1])
        high_ns = falls - rises[1 - trace["A"].initial :][: len(falls)]
        message = f"A was high for under {DP32020_BLANK_NS} ns, which the rows need to go dark"
        self._report_at(falls[high_ns < DP32020_BLANK_NS], "row-blank-short", message)
        message = "B rose, which configures this row driver; keep it low"
        self._report_at(trace["B"].rising, "row-config-clock", message)
        return super()._powered(trace, times)


class _SM5266(RowDriver):
    """Banks of 8 rows. While C is high they are dark, and A clocks B in. D and E pick the bank."""

    most_rows = 32
    _stages = _BANK

    @property
    def signals(self) -> Sequence[str]:
        return "ABCDE"[: 3 + ((self._rows - 1) // _BANK).bit_length()]

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        clocks = trace["A"].rising
        self._check_settled(trace, "C", clocks)
        register = self._shift(trace, "B", clocks[trace["C"].level_before(clocks) == 1], times)
        first_row = _number(trace, self.signals[3:], times) * np.uint64(_BANK)
        return np.where(_number(trace, "C", times), 0, register << first_row)


class _AB(RowDriver):
    """A clocks B in, and a 0 lights its row. The outputs lag by a clock, like one more stage."""

    most_rows = 64
    signals = "AB"
    _token_level = 0
    _hidden_stages = 1

    @property
    def _stages(self) -> int:
        return self._rows + 1

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        return self._shift(trace, "B", trace["A"].rising, times)


class _Direct(RowDriver):
    """Each of A to D powers its own row while it is low."""

    most_rows = 4
    _stages = 0

    @property
    def signals(self) -> Sequence[str]:
        return "ABCD"[: self._rows]

    def _powered(self, trace: Trace, times: Times) -> _Masks:
        return ~_number(trace, self.signals, times)


_DRIVERS: dict[str, type[RowDriver]] = {
    "binary": _Binary,
    "token": _Token,
    "token-b-low": _DP32020,
    "sm5266": _SM5266,
    "ab": _AB,
    "direct": _Direct,
}


def row_driver(name: str, rows: int, stray_tokens: Collection[int], report: _Report) -> RowDriver:
    require_choice("rows", name, list(_DRIVERS))
    driver = _DRIVERS[name]
    if rows > driver.most_rows:
        fix = f"a plain panel has a height of at most {2 * driver.most_rows}"
        if rows <= _Token.most_rows:
            fix += ", unless you pass rows='token'"
        raise ValueError(
            f"{rows} scan lines are more than the {driver.most_rows} of rows={name!r}; {fix}"
        )
    return driver(rows, stray_tokens, report)


def _number(trace: Trace, names: Sequence[str], times: Times) -> _Masks:
    """The number on some wires, lowest bit first, just after each of `times`."""
    number = np.zeros(len(times), np.uint64)
    for bit, name in enumerate(names):
        number |= trace[name].level_before(times + 1) << np.uint8(bit)
    return number


def _bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]
