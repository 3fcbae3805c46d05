"""When each row of a CSV file was sampled."""

import re
from itertools import pairwise

import numpy as np

from ledwave_host.captures.csv_heading import DATE, SAMPLES, Heading
from ledwave_host.captures.fields import Fields, Indices, or_else
from ledwave_host.captures.rates import NO_RATE, UNITS_NS
from ledwave_host.captures.recording import Recording, to_ns
from ledwave_host.trace import Times

_ISO = re.compile(rb"((?:19|20)\d\d-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d{1,9})?)\d*(Z|[+-][\d:]+)?")
_NO_TIME = "is no time; write it like 0.000125, without thousands separators"
_NAME_THE_UNIT = "or name the unit in its title, as in 'Time [ns]'"


class RowTimes:
    """Rows have a time, a date, a sample number, or only their place in the file."""

    def __init__(self, heading: Heading, recording: Recording) -> None:
        rate_hz = recording.rate(heading.rate_hz)
        self.sample_ns = 1e9 / rate_hz if rate_hz else None
        self.column = heading.time
        self._unit_ns = UNITS_NS.get(heading.unit, 0.0)
        self._steps = 0.0  # in one sample, where the column is turned into sample numbers
        self._origin = 0.0
        self._first_date: np.datetime64 | None = None

        cells = [] if self.column is None else [row[self.column] for row in heading.rows]
        numbers = [or_else(float, cell.replace(",", ".").encode(), np.nan) for cell in cells]
        if len(cells) > 1 and not any(numbers):
            self.column = None  # sigrok writes 0 throughout when it does not know the rate
            # Rows that never repeat, but for the last, are changes and not samples.
            if all(row != below for row, below in pairwise(heading.rows[:-1])):
                raise ValueError("its times are all 0; export it as .sr, or as CSV without times")
        counts = [number for number in numbers if abs(number) < 1e18]
        self._is_date = bool(cells and DATE.fullmatch(cells[0]))
        if self.column is None or heading.unit == SAMPLES:
            if not rate_hz:
                raise ValueError(NO_RATE)
            self._steps = 1
        elif counts and all(count.is_integer() for count in counts):
            self._whole_steps([int(count) for count in counts], heading, recording)
        elif not self._unit_ns and not self._is_date:
            self._unit_ns = UNITS_NS["s"]
            recording.notes.append("its times have no unit, and are read as seconds")

    def _whole_steps(self, counts: list[int], heading: Heading, recording: Recording) -> None:
        """sigrok counts in the largest of ms, us, ns and ps that is no longer than a sample."""
        rate_hz = heading.rate_hz or recording.rate_hz
        if not rate_hz:
            if not self._unit_ns:
                raise ValueError(f"its times have no unit; pass the --rate, {_NAME_THE_UNIT}")
            if heading.is_sigrok:
                recording.notes.append("sigrok rounds its time steps down; --rate corrects that")
            return
        per_second = next(1000**power for power in range(5) if 1000**power >= rate_hz)
        exact = (1e9 / self._unit_ns if self._unit_ns else per_second) / rate_hz
        # libsigrok 0.5 adds up a period that it has rounded down, and starts at one period.
        rounded = int(exact + 1e-9)
        if self._unit_ns and not heading.is_sigrok:
            return
        if rounded and all(count % rounded == 0 for count in counts):
            self._steps, self._origin = rounded, rounded if counts[0] == rounded else 0
        elif set(np.diff(counts).tolist()) == {1} and not self._unit_ns:
            self._steps = 1
        elif exact >= 1 and all(abs(n - round(n / exact) * exact) < 1 for n in counts):
            self._steps = exact
        elif not self._unit_ns:
            raise ValueError(
                f"its times have no unit, and do not fit {rate_hz / 1e6:g} MHz; "
                f"correct the --rate, {_NAME_THE_UNIT}"
            )

    def of_places(self, rows: Indices) -> Times:
        return to_ns(rows.astype(np.int64), self.sample_ns or 0)

    def of_cells(self, cells: Fields) -> Times:
        if self._is_date:
            return self._of_dates(cells)
        values = cells.numbers(_NO_TIME)
        if self._steps:
            return to_ns(np.rint((values - self._origin) / self._steps), self.sample_ns or 0)
        # A float holds whole nanoseconds only up to about 10 days.
        cells.refuse(np.abs(values) > 1e15 / self._unit_ns, "is too late; export relative times")
        return to_ns(values, self._unit_ns)

    def _of_dates(self, cells: Fields) -> Times:
        """Saleae Logic 2's ISO 8601 times, counted from the first. The zone does not matter."""
        why = "is no time; export without ISO 8601 timestamps"
        found = [_ISO.fullmatch(cell) for cell in cells.strings(why).tolist()]
        texts = [match[1] if match else b"NaT" for match in found]
        try:
            dates = np.array(texts).astype("datetime64[ns]")
        except ValueError:
            dates = np.array([or_else(_date, text, _date(b"NaT")) for text in texts])
        cells.refuse(np.isnat(dates), why)
        if self._first_date is None:
            self._first_date = dates[0]
        return to_ns((dates - self._first_date).astype(np.int64), 1)


def _date(text: bytes) -> np.datetime64:
    return np.datetime64(text.decode(), "ns")
