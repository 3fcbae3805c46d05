"""The frame memory of S-PWM chips: latches fill one bank while the other is shown."""

from __future__ import annotations

import numpy as np

from ledwave_host.trace import Times
from ledwave_host.virtual.base import Levels, Report
from ledwave_host.virtual.spwm.commands import Words
from ledwave_host.virtual.spwm.registers import Settings
from ledwave_host.virtual.wiring import OUTPUTS

_MAX_LINES = 64  # 11.8.1


class FrameMemory:
    """Two banks of grey values, each indexed [line, output, signal, chip]."""

    def __init__(self, signals: int, chips: int, report: Report) -> None:
        self.pictures_flow = False
        self._report = report
        self._front, self._back = np.zeros((2, _MAX_LINES, OUTPUTS, signals, chips), np.int32)
        self._latches = 0  # since VSYNC

    def latch(self, times: Times, words: Words, settings: Settings | None) -> None:
        """11.2: line 0 comes first, and in each line OUT15."""
        room = _capacity(settings) - self._latches
        if 0 <= room < len(words):
            message = f"more than {_capacity(settings)} DATA_LATCHes, which is 16 for each line"
            self._report(int(times[room]), "upload-too-long", message)
        stored = words[: max(room, 0)]
        line, place = np.divmod(self._latches + np.arange(len(stored)), OUTPUTS)
        self._back[line, OUTPUTS - 1 - place] = stored
        self._latches += len(words)

    def assume_black(self) -> Levels:
        """Act as if pictures had been uploaded before, and return a black bank to show."""
        self.pictures_flow = True
        return np.zeros(self._front.shape, np.int32)

    def in_upload(self, settings: Settings | None) -> bool:
        return settings is not None and 0 < self._latches < _capacity(settings)

    def swap(self, time_ns: int, settings: Settings | None) -> Levels | None:
        """VSYNC. Returns the bank to show, or None while there is no picture."""
        if self.in_upload(settings):
            message = f"VSYNC after {self._latches} of {_capacity(settings)} DATA_LATCHes"
            self._report(time_ns, "upload-partial", message)
        if self.pictures_flow and not self._latches:
            message = "VSYNC with no upload since the last one; the older picture may come back"
            self._report(time_ns, "upload-missing", message)
        self.pictures_flow |= self._latches > 0
        self._latches = 0
        self._front, self._back = self._back, self._front
        if not self.pictures_flow:
            return None
        if settings:
            largest = self._front[: settings.lines].max() >> settings.spare_bits
            if largest >= settings.steps:
                message = (
                    f"grey value {largest} is above full scale, {settings.steps - 1} "
                    f"({settings.scale_basis})"
                )
                self._report(time_ns, "grey-overflow", message)
        front: Levels = self._front
        return front


def _capacity(settings: Settings | None) -> int:
    return OUTPUTS * (settings.lines if settings else _MAX_LINES)
