"""The rates at which DP336x chips show their picture, measured from the trace."""

from __future__ import annotations

from ledwave_host.virtual.spwm.registers import Settings


class RateMeter:
    """Measures the latest whole period, from one `mark` to the next, that had lines in it."""

    def __init__(self) -> None:
        self.frame_hz = self.refresh_hz = self.lit_share = 0.0
        self._mark: tuple[int, int] | None = None  # time and clock count
        self._lines = 0

    def line(self) -> None:
        self._lines += 1

    def mark(self, time_ns: int, count: int, settings: Settings) -> None:
        if self._mark and self._lines and count > self._mark[1]:
            self.frame_hz = 1e9 / (time_ns - self._mark[0])
            self.refresh_hz = self.frame_hz * self._lines / settings.lines
            self.lit_share = settings.lit_share(self._lines, count - self._mark[1])
        self._mark, self._lines = (time_ns, count), 0
