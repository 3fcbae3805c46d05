"""Register writes of the FM6373 and its kin: a frame's opening commands, then words with keys."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from ledwave_host.virtual.base import Report
from ledwave_host.virtual.spwm.commands import PRE_ACT, VSYNC, WR_CFG, Words
from ledwave_host.virtual.spwm.models import Keyed

_OPENING_KEYS = (0x00AA, 0x01AA)


class KeyedWrites:
    """One register for each PRE_ACT. It takes with its last key, in the chips that saw them all."""

    def __init__(self, keyed: Keyed, report: Report) -> None:
        self._keyed = keyed
        self._report = report
        self._opening: list[int] = []  # the commands since VSYNC
        self._words: list[Words] = []  # since PRE_ACT

    def command(self, time_ns: int, clocks: int) -> None:
        """Any command but WR_CFG."""
        if self._words:
            self._lost(time_ns)
        self._opening = [clocks] if clocks == VSYNC else [*self._opening[-3:], clocks]
        if clocks == PRE_ACT and tuple(self._opening) not in self._keyed.openings:
            sent, needed = (
                ", ".join(map(str, one)) for one in (self._opening, self._keyed.openings[0])
            )
            self._report(time_ns, "command-order", f"a frame began with LE {sent}, not {needed}")

    def word(
        self, time_ns: int, words: Words, connected: list[int]
    ) -> tuple[Words, NDArray[np.bool_]] | None:
        """At a write's last key: each chip's register word, and whether that chip takes it."""
        self._words.append(words)
        for closing in self._keyed.closings:
            keys = np.array([*_OPENING_KEYS, *closing])
            if len(self._words) == len(keys) + 1:
                register = self._words[len(_OPENING_KEYS)]
                seen = np.delete(self._words, len(_OPENING_KEYS), axis=0)
                takes = (seen == keys[:, None, None]).all(axis=0)
                if takes.any():
                    if not takes[connected].all():
                        self._lost(time_ns)
                    self._words = []
                    return register, takes
        return None

    def _lost(self, time_ns: int) -> None:
        sent = " ".join(f"{words[0, 0]:04X}" for words in self._words[:8])
        before, after = (
            " ".join(f"{key:04X}" for key in keys)
            for keys in (_OPENING_KEYS, self._keyed.closings[0])
        )
        message = f"LE {WR_CFG} wrote {sent}; every chip needs {before}, a register, then {after}"
        self._report(time_ns, "write-not-keyed", message)
        self._words = []
