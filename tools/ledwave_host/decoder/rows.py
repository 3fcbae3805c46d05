"""Tells a panel's row driver, and its number of lines, from the address pins."""

from __future__ import annotations

from itertools import takewhile
from typing import NamedTuple

import numpy as np

from ledwave_host.decoder.arrays import NO_TIMES, commonest, moves
from ledwave_host.trace import Times, Trace

ADDRESS = "ABCDE"

_BANK = 8  # outputs of an SM5266


class Rows(NamedTuple):
    kind: str | None = None  # as in a profile
    lines: int | None = None
    numbers: Times | None = None  # the line at each mark
    missing: str = ""  # a pin that would show more lines, if the panel has them
    sure: bool = True  # of the kind: only B tells the two token drivers apart


def find_rows(trace: Trace, marks: Times, kind: str | None = None) -> Rows:
    """`marks` are moments at which a line is lit. A `kind` that is given is not guessed."""
    if "A" not in trace or len(marks) < 2:
        return Rows(kind)
    # A is a binary address's lowest bit, and a shift register's clock.
    flips = np.diff(np.searchsorted(trace["A"].edges, marks))
    usual = commonest(flips[flips > 0]) or 1
    token = "token-b-low" if "B" in trace and not moves(trace, "B") else "token"
    sure = bool(kind) or "B" in trace
    if kind in (None, "direct") and (direct := _direct(trace, marks)).lines:
        return direct
    if usual > 1 and moves(trace, "B") and "C" in trace and not moves(trace, "C") and not kind:
        kind = "ab" if trace["B"].level_before(marks).mean() >= 0.5 else None
    kind = kind or ("binary" if usual == 1 else token if usual < _BANK else "sm5266")
    if kind == "binary":
        return _counted(kind, trace, marks, np.zeros(len(marks), np.int64), 0)
    if kind == "direct":
        return Rows(kind)
    if kind == "ab":
        return _ab(trace, marks)
    if kind == "sm5266":
        return _sm5266(trace, marks)
    return _token(kind, trace, marks)._replace(sure=sure)


def _counted(kind: str, trace: Trace, marks: Times, numbers: Times, low_bits: int) -> Rows:
    """Complete each line number with the binary address on the pins above `low_bits`."""
    pins = list(takewhile(trace.__contains__, ADDRESS[low_bits:]))
    for bit, name in enumerate(pins, low_bits):
        numbers = numbers + (trace[name].level_before(marks).astype(np.int64) << bit)
    bits, lines = low_bits + len(pins), int(numbers.max()) + 1
    wrapped = (np.diff(numbers) < 0).any() or (lines == 1 and bits == len(ADDRESS))
    missing = ADDRESS[bits : bits + 1] if lines == 1 << bits else ""
    return Rows(kind, lines if wrapped else None, numbers, missing)


def _direct(trace: Trace, marks: Times) -> Rows:
    """Each line has one of A to D to itself, and holds it low."""
    if not set("ABCD") <= set(trace):
        return Rows()
    levels = np.array([trace[name].level_before(marks) for name in "ABCD"])
    numbers = levels.argmin(axis=0)
    steps = np.diff(numbers)
    fits = (levels.sum(axis=0) == 3).mean() > 0.99 and steps.min() < 0 < steps.max()
    return Rows("direct", int(numbers.max()) + 1, numbers) if fits else Rows()


def _ab(trace: Trace, marks: Times) -> Rows:
    """A clocks a 0 from B along a register, whose outputs follow one clock later."""
    clocks = trace["A"].rising
    zeros = np.flatnonzero(trace["B"].level_before(clocks) == 0) if "B" in trace else NO_TIMES
    shown = np.searchsorted(clocks, marks) - 2
    entry = np.searchsorted(zeros, shown, "right") - 1
    numbers = np.where(entry >= 0, shown - np.append(zeros, 0)[entry], -1)
    wrapped = (np.diff(numbers) < 0).any() and numbers.max() < 64
    return Rows("ab", int(numbers.max()) + 1, numbers) if wrapped else Rows("ab")


def _token(kind: str, trace: Trace, marks: Times) -> Rows:
    if "C" not in trace:
        return Rows(kind)
    clocks = trace["A"].rising
    entries = np.flatnonzero(trace["C"].level_before(clocks))
    lines = commonest(np.diff(entries))
    if lines is None or lines > 64:
        return Rows(kind)
    latest = np.searchsorted(clocks, marks) - 1
    entry = entries[(np.searchsorted(entries, latest, "right") - 1).clip(min=0)]
    return Rows(kind, lines, (latest - entry) % lines)


def _sm5266(trace: Trace, marks: Times) -> Rows:
    clocks = trace["A"].rising
    if "B" not in trace or not len(clocks):
        return Rows("sm5266")
    ones = np.flatnonzero(trace["B"].level_before(clocks))
    if not len(ones):
        return Rows("sm5266")
    latest = np.searchsorted(clocks, marks) - 1
    stages = latest - ones[(np.searchsorted(ones, latest, "right") - 1).clip(min=0)]
    known = (stages >= 0) & (stages < _BANK)
    if not known.any():
        return Rows("sm5266")
    rows = _counted("sm5266", trace, marks, np.where(known, stages, 0), 3)
    return rows._replace(
        numbers=None if rows.numbers is None else np.where(known, rows.numbers, -1)
    )
