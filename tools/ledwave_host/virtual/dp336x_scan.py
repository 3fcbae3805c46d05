"""The display side of DP336x chips in frame-sync mode (11.6, 11.7.1)."""

from __future__ import annotations

from collections.abc import Callable

from ledwave_host.virtual.base import Levels, Report
from ledwave_host.virtual.dp336x_cycle import GreyCycle
from ledwave_host.virtual.dp336x_registers import Settings
from ledwave_host.virtual.rows import NO_ROW

# 11.6: rising clock edges with ROW high.
_W12 = 12
_W4 = 4


class FrameSyncScan:
    """After each VSYNC, one ROW pulse for every line of every group; then darkness.

    Call `run_to` with the count of rising clock edges before each event. `completed` is given each
    finished cycle and the number of the clock edge that ended it.
    """

    def __init__(self, report: Report, completed: Callable[[GreyCycle, int], None]) -> None:
        self._report = report
        self._completed = completed
        self._now = 0
        self._row = NO_ROW
        self._rose: int | None = None  # the clock count when ROW rose, while it is high
        self._bank: Levels | None = None
        self._cycle: GreyCycle | None = None  # while one is running
        self._finished = False
        self._slot = 0
        self._line_start: int | None = None  # the clock count, while a line is running
        self._row_since = 0  # DCLKs into the line
        self._pulse_slot: int | None = None  # the slot that the latest ROW pulse began

    @property
    def lit(self) -> bool:
        if self._cycle is None or self._line_start is None or self._row == NO_ROW:
            return False
        elapsed, length = self._now - self._line_start, self._cycle.settings.line_dclks
        return bool(self._cycle.on_time(self._slot, elapsed, length).any())

    def run_to(self, count: int) -> None:
        self._now = count
        if self._cycle is not None and self._line_start is not None:
            end = self._line_start + self._cycle.settings.line_dclks
            if count >= end:
                self._end_line(self._cycle, end - self._line_start, end - 1)

    def restart(self, bank: Levels | None) -> None:
        """Drop the cycle in progress, and show `bank` from the next ROW pulse."""
        self._bank = bank
        self._cycle = self._line_start = self._pulse_slot = None
        self._finished = False

    def vsync(self, time_ns: int, bank: Levels | None) -> None:
        if self._cycle is not None:
            message = (
                f"VSYNC when {self._slot} of {self._cycle.slots} lines had been shown: "
                "a ROW pulse is missing, or VSYNC is early"
            )
            self._report(time_ns, "cycle-cut-short", message)
        self.restart(bank)

    def row_rose(self, time_ns: int, settings: Settings | None) -> None:
        self._rose = self._now
        self._pulse_slot = None
        if self._cycle is not None and self._line_start is not None:
            elapsed, length = self._now - self._line_start, self._cycle.settings.line_dclks
            message = f"ROW came {elapsed} clocks into a line that needs {length}"
            self._report(time_ns, "line-too-short", message)
            self._end_line(self._cycle, elapsed, None)
        if self._cycle is None:
            self._begin_cycle(time_ns, settings)
        if self._cycle is not None:
            self._line_start, self._row_since, self._pulse_slot = self._now, 0, self._slot

    def row_fell(self, time_ns: int) -> None:
        if self._rose is None:  # high since before the trace began
            return
        rose, width, self._rose = self._rose, self._now - self._rose, None
        if width not in (_W4, _W12):
            self._report(time_ns, "row-width", f"ROW was high for {width} clocks, not 4 or 12")
        elif width == _W4 and self._pulse_slot == 0:
            self._report(time_ns, "w12-missing", "line 0 of group 0 began with W4, not W12")
        elif width == _W12 and self._pulse_slot:
            message = f"W12 on ROW pulse {self._pulse_slot + 1} of a grey cycle, not on the first"
            self._report(time_ns, "w12-misplaced", message)
            if self._cycle is not None and self._bank is not None:
                self._cycle = GreyCycle(self._bank, self._cycle.settings)
                self._slot = self._row_since = 0
                length = self._cycle.settings.line_dclks
                self._line_start = rose
                if width >= length:
                    self._end_line(self._cycle, length, None)

    def select_row(self, time_ns: int, row: int) -> None:
        if row != self._row and self._cycle is not None and self._line_start is not None:
            elapsed, length = self._now - self._line_start, self._cycle.settings.line_dclks
            if elapsed:
                message = f"the row changed {elapsed} clocks into a line that needs {length}"
                self._report(time_ns, "row-change-while-lit", message)
                self._cycle.shine(self._slot, self._row, self._row_since, elapsed)
                self._row_since = elapsed
        self._row = row

    def clock_stopped(self, time_ns: int) -> None:
        if self._cycle is not None:
            message = f"the clock stopped when {self._slot} of {self._cycle.slots} lines had ended"
            self._report(time_ns, "clock-stopped", message)

    def _begin_cycle(self, time_ns: int, settings: Settings | None) -> None:
        if settings is None:
            message = "ROW before registers 0x02, 0x03 and 0x04 were written"
            self._report(time_ns, "unconfigured", message)
            self._bank = None  # these chips have missed the start of the cycle
        elif self._bank is None:
            self._report(time_ns, "row-before-picture", "ROW before an upload and its VSYNC")
        elif self._finished:
            message = "ROW after the last line of the last group; the chips wait for VSYNC"
            self._report(time_ns, "row-surplus", message)
        else:
            self._cycle, self._slot = GreyCycle(self._bank, settings), 0

    def _end_line(self, cycle: GreyCycle, elapsed: int, last_edge: int | None) -> None:
        """`last_edge` is None for a line that was cut short."""
        cycle.shine(self._slot, self._row, self._row_since, elapsed)
        self._line_start = None
        self._slot += 1
        if self._slot == cycle.slots:
            self._cycle, self._finished = None, True
            if last_edge is not None:
                self._completed(cycle, last_edge)
