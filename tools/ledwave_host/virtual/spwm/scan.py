"""The display side of S-PWM chips, in the DP336x's four PWM modes (11.6, 11.7)."""

from __future__ import annotations

from collections.abc import Callable

from ledwave_host.virtual.base import Levels, Report
from ledwave_host.virtual.rows import NO_ROW
from ledwave_host.virtual.spwm.cycle import GreyCycle
from ledwave_host.virtual.spwm.models import Model
from ledwave_host.virtual.spwm.rates import RateMeter
from ledwave_host.virtual.spwm.registers import ASYNCHRONOUS, FRAME_SYNC, FREE_RUNNING, Settings

_W4 = 4  # 11.6: rising clock edges with ROW high


class Scan:
    """A grey cycle is one ROW pulse for every line of every group.

    VSYNC starts one cycle in mode 1, and any number in mode 4. In modes 2 and 3 the cycles go on
    across VSYNC, and its picture shows from the next one.

    A keyed chip's cycle is one pass over the lines. Only the first after VSYNC has a wide ROW, and
    a later one is `completed` only if its light falls differently.

    Call `run_to` with the count of rising clock edges before each event. `completed` is given each
    finished cycle and the number of the clock edge that ended it; `time_of` times such an edge.
    """

    def __init__(
        self,
        report: Report,
        completed: Callable[[GreyCycle, int], None],
        time_of: Callable[[int], int],
        model: Model,
        *,
        steady: bool,
    ) -> None:
        self.settings: Settings | None = None
        self.frame_rates = RateMeter()  # from VSYNC to VSYNC
        self._cycle_rates = RateMeter()
        self.adrift = False  # chips that lost power wait for a W12
        self._time_of = time_of
        self._wide = model.wide_row
        self._keyed = model.keyed is not None
        self._wide_due = False  # of the latest ROW pulse
        self._previous: GreyCycle | None = None  # a keyed chip's latest pass since VSYNC
        self._steady = steady
        self._beat: int | None = None  # mode 2: the clock count at the latest ROW
        self._period: int | None = None  # and the clocks since the one before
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

    @property
    def rates(self) -> RateMeter:
        """Over the period with which ROW repeats."""
        return self._cycle_rates if self._mode == FREE_RUNNING else self.frame_rates

    @property
    def has_picture(self) -> bool:
        return self._bank is not None

    @property
    def _mode(self) -> int:
        return self.settings.mode if self.settings else FRAME_SYNC

    @property
    def _independent(self) -> bool:
        return self._mode in (FREE_RUNNING, ASYNCHRONOUS)

    @property
    def _black(self) -> bool:
        return not (
            self.settings and self._bank is not None and self._bank[: self.settings.lines].any()
        )

    def run_to(self, count: int) -> None:
        self._now = count
        if self._cycle is not None and self._line_start is not None:
            end = self._line_start + self._cycle.settings.line_dclks
            if count >= end:
                self._end_line(self._cycle, end - self._line_start, end - 1)
        if self._beat is not None and self._period and count > self._beat + self._period:
            due, period = self._beat + self._period, self._period
            self._beat = self._period = None
            if self._mode == FREE_RUNNING and not self._black:
                message = f"ROW came every {period} clocks, and then did not; mode 2 needs no break"
                self._report(self._time_of(due), "row-broken", message)

    def restart(self, bank: Levels | None) -> None:
        """Drop the cycle in progress, and show `bank` from the next ROW pulse."""
        self._bank = bank
        self._cycle = self._line_start = self._pulse_slot = self._previous = None
        self._beat = self._period = None
        self._finished = False

    def start_at(self, bank: Levels, slot: int) -> None:
        """Show `bank`, with the next ROW pulse at `slot` of a cycle that has already begun."""
        self.restart(bank)
        if self.settings and (slot := slot % (self.settings.groups * self.settings.lines)):
            self._cycle, self._slot = GreyCycle(bank, self.settings, 0), slot

    def vsync(self, time_ns: int, bank: Levels | None) -> None:
        if self.settings:
            self.frame_rates.mark(time_ns, self._now, self.settings)
        if self._independent:
            self._check_whole_groups(time_ns)
            if bank is not None:
                self._bank, self._finished = bank, False
                return
        elif self._cycle is not None:
            message = (
                f"VSYNC when {self._slot} of {self._cycle.slots} lines had been shown: "
                "a ROW pulse is missing, or VSYNC is early"
            )
            self._report(time_ns, "cycle-cut-short", message)
        self.restart(bank)

    def row_rose(self, time_ns: int) -> None:
        self._keep_time(time_ns)
        self._rose = self._now
        self._pulse_slot = None
        if self._cycle is not None and self._line_start is not None:
            elapsed, length = self._now - self._line_start, self._cycle.settings.line_dclks
            message = f"ROW came {elapsed} clocks into a line that needs {length}"
            self._report(time_ns, "line-too-short", message)
            self._end_line(self._cycle, elapsed, None)
        if self._cycle is None:
            self._begin_cycle(time_ns)
        if self._cycle is not None:
            self.frame_rates.line()
            self._cycle_rates.line()
            self._line_start, self._row_since, self._pulse_slot = self._now, 0, self._slot
        self._wide_due = self._pulse_slot == 0 and not (self._keyed and self._finished)

    def row_fell(self, time_ns: int) -> None:
        if self._rose is None:  # high since before the trace began
            return
        rose, width, self._rose = self._rose, self._now - self._rose, None
        if self.adrift and self._pulse_slot == 0:
            self.adrift = width != self._wide
        if width not in (_W4, self._wide):
            message = f"ROW was high for {width} clocks, not 4 or {self._wide}"
            self._report(time_ns, "row-width", message)
        elif self.adrift and self._pulse_slot == 0:
            self._cycle = self._line_start = None
        elif width == _W4 and self._wide_due:
            message = f"line 0 of group 0 began with W4, not W{self._wide}"
            self._report(time_ns, "w12-missing", message)
        elif width == self._wide and self._pulse_slot is not None and not self._wide_due:
            message = f"W12 on ROW pulse {self._pulse_slot + 1} of a grey cycle, not on the first"
            if self._keyed:
                message = f"W{width} on a ROW pulse other than the first after VSYNC"
            self._report(time_ns, "w12-misplaced", message)
            if self._cycle is not None and self._bank is not None:
                self._cycle = GreyCycle(self._bank, self._cycle.settings, rose)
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
        if self._independent and self._black:  # how a controller shuts down
            self.restart(self._bank)
        elif self._cycle is not None:
            message = f"the clock stopped when {self._slot} of {self._cycle.slots} lines had ended"
            self._report(time_ns, "clock-stopped", message)
        elif self._beat is not None:
            self._report(time_ns, "clock-stopped", "the clock stopped; mode 2 needs no break")

    def _keep_time(self, time_ns: int) -> None:
        """11.7.2: ROW comes at a fixed rate. A late pulse has been reported by `run_to`."""
        if not self._steady or self._mode != FREE_RUNNING or self._bank is None:
            self._beat = self._period = None
            return
        period = None if self._beat is None else self._now - self._beat
        if self._period and period != self._period:
            message = f"ROW came every {self._period} clocks, and then after {period}"
            self._report(time_ns, "row-broken", message)
            period = None
        self._beat, self._period = self._now, period

    def _check_whole_groups(self, time_ns: int) -> None:
        """11.7.3: a frame is a whole number of groups, then darkness until VSYNC."""
        if self._mode == ASYNCHRONOUS and self._cycle is not None:
            lines = self._cycle.settings.lines
            if self._slot % lines or self._line_start is not None:
                message = f"VSYNC when {self._slot % lines} of a group's {lines} lines had ended"
                self._report(time_ns, "group-cut-short", message)

    def _begin_cycle(self, time_ns: int) -> None:
        settings = self.settings
        if settings is None:
            needed = "register 0x02 was" if self._keyed else "registers 0x02, 0x03 and 0x04 were"
            self._report(time_ns, "unconfigured", f"ROW before {needed} written")
            self._bank = None  # these chips have missed the start of the cycle
        elif self._bank is None:
            self._report(time_ns, "row-before-picture", "ROW before an upload and its VSYNC")
        elif self._finished and settings.mode == FRAME_SYNC:
            message = "ROW after the last line of the last group; the chips wait for VSYNC"
            self._report(time_ns, "row-surplus", message)
        else:
            self._cycle, self._slot = GreyCycle(self._bank, settings, self._now), 0
            self._cycle_rates.mark(time_ns, self._now, settings)

    def _end_line(self, cycle: GreyCycle, elapsed: int, last_edge: int | None) -> None:
        """`last_edge` is None for a line that was cut short."""
        cycle.shine(self._slot, self._row, self._row_since, elapsed)
        self._line_start = None
        self._slot += 1
        if self._slot == cycle.slots:
            self._cycle, self._finished = None, True
            if last_edge is not None and not (self._previous and cycle.falls_like(self._previous)):
                self._previous = cycle if self._keyed else None
                self._completed(cycle, last_edge)
