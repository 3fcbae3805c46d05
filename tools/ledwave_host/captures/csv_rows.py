"""Reads CSV captures: a row for each sample, or for each change."""

import re
from collections.abc import Iterator
from itertools import chain

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from ledwave_host.captures import text
from ledwave_host.captures.csv_heading import COMMENT_MARKS, WORD_BASES, Heading, read_heading
from ledwave_host.captures.csv_times import RowTimes
from ledwave_host.captures.fields import Fields, Indices
from ledwave_host.captures.names import Channel
from ledwave_host.captures.recording import LEVELS, NOT_A_LEVEL, Capture, Recording

_WORD_BITS = 16  # Saleae's largest analyser
_SPELLED = re.compile(rb"(0\.0+|false)|(1\.0+|true)", re.I)
_ERROR_CELL = re.compile(rb"^#(N/A|[A-Z/0]+[!?]|#+)(?=,[01])", re.M)  # a spreadsheet's; no comment
_END = ord("\n")
_Cells = tuple[NDArray[np.uint8], Fields | None]  # levels by signal and row, and the rows' times


def read_csv(blocks: Iterator[bytes], recording: Recording) -> Capture:
    head = next(blocks)
    heading = read_heading(head[: text.HEAD_BYTES])
    rows = _Rows(heading, recording)
    body = head.split(b"\n", heading.lines)[-1]
    text.feed(chain([body], blocks), heading.lines + 1, rows.parse, recording.notes)
    if rows.start_ns is None:
        raise ValueError("it has no samples; record for longer, and export again")
    if rows.lost_order:
        recording.notes.append(
            "some changes share one time, so pulses may be lost; did a spreadsheet round the times?"
        )
    return recording.finish(rows.start_ns, rows.last_ns, rows.times.sample_ns, last_is_sample=True)


class _Rows:
    def __init__(self, heading: Heading, recording: Recording) -> None:
        self.start_ns: int | None = None
        self.last_ns = 0
        self.lost_order = False
        self._recording = recording
        self._separator = heading.separator.encode()
        self._width = len(heading.rows[0])
        # A row whose first cell is empty starts with its separator, and is no comment.
        marks = COMMENT_MARKS.replace("" if heading.rows[0][0] else heading.separator, "")
        self._is_mark = np.isin(np.arange(256), list(marks.encode()))
        self._count = 0

        self._word: tuple[int, int] | None = None  # its column and base
        names = {c: name for c, name in heading.names.items() if heading.is_logic(c)}
        others = [name for column, name in heading.names.items() if column not in names]
        for column, name in heading.names.items():
            if name.lower() in WORD_BASES:
                self._word = column, WORD_BASES[name.lower()]
                names, others = {bit: f"Channel {bit}" for bit in range(_WORD_BITS)}, []
        places = {Channel(name, place): place for place, name in names.items()}
        chosen = recording.choose(list(places), others)
        self._signals = list(chosen)
        self._places = np.array([places[channel] for channel in chosen.values()])
        self.times = RowTimes(heading, recording)

    def parse(self, block: bytes) -> None:
        block = self._tidy(block)
        if b"#" in block and (error := _ERROR_CELL.search(block)):
            message = f"{text.quoted(error[0])} is a spreadsheet's error; mend or remove the line"
            raise text.LineError(block.count(b"\n", 0, error.start()), message)
        data = np.frombuffer(block, np.uint8)
        levels, time_cells = self._plain_rows(data) or self._any_rows(data)
        if not levels.size:
            return
        # Reading a time is slow, and most rows change nothing.
        is_kept = np.append(True, (levels[:, 1:] != levels[:, :-1]).any(axis=0))
        changes = np.count_nonzero(is_kept)
        is_kept[-1] = True
        kept = np.flatnonzero(is_kept)
        if time_cells is None:
            times = self.times.of_places(kept + self._count)
        else:
            written = time_cells[kept]
            times = self.times.of_cells(written)
            steps = np.diff(times, prepend=times[0] if self.start_ns is None else self.last_ns)
            written.refuse(
                steps < 0, "is before the time above it; sort by time, without thousands separators"
            )
            self.lost_order |= not steps[1:changes].all()
        for signal, own in zip(self._signals, levels.take(kept, axis=1), strict=True):
            self._recording.add(signal, times, own)
        if self.start_ns is None:
            self.start_ns = int(times[0])
        self.last_ns = int(times[-1])
        self._count += len(is_kept)

    def _tidy(self, block: bytes) -> bytes:
        """The same lines with commas between bare cells, and decimal points."""
        if not block.isascii():
            block = block.replace("−".encode(), b"-").replace("\xa0".encode(), b"")
        separator = self._separator
        if separator == b" ":
            block = re.sub(rb"(?m)^[ \t]+|[ \t]+$", b"", re.sub(rb"[ \t]+", b" ", block))
        elif separator == b", ":
            block, separator = block.replace(b", ", b"\t"), b"\t"
        elif separator == b"," and b'"' in block:
            data = np.frombuffer(block, np.uint8).copy()
            is_quoted = np.logical_xor.accumulate(data == ord('"'))
            data[is_quoted & (data == ord(","))] = ord(".")
            block = data.tobytes()
        padding = b'" \t'.replace(separator, b"")
        if separator != b",":
            return block.translate(bytes.maketrans(b"," + separator, b".,"), padding)
        return block.translate(None, padding) if any(c in block for c in padding) else block

    def _plain_rows(self, data: NDArray[np.uint8]) -> _Cells | None:
        """The fast way, for a block in which each line is only a time, if any, then 0s and 1s."""
        timed = int(self.times.column is not None)
        count = self._width - timed
        if self._word or self.times.column not in (None, 0):
            return None
        data = np.append(np.uint8(_END), data)
        ends = np.flatnonzero(data == _END)
        starts, tails = ends[:-1] + 1, ends[1:] - 2 * count
        if (tails < ends[:-1]).any() or self._is_mark.take(data.take(starts)).any():
            return None
        # Each level is read together with the character before it, as one number.
        pairs = sliding_window_view(data, 2 * count)[tails].view(">u2")
        zeros = np.frombuffer((b",0" if timed else b"\n0") + b",0" * (count - 1), ">u2")
        commas = np.count_nonzero(data == ord(","))
        if commas != len(starts) * (self._width - 1) or ((pairs ^ zeros) > 1).any():
            return None
        levels = pairs.view(np.uint8).T[2 * (self._places - timed) + 1] & np.uint8(1)
        return levels.astype(np.uint8), Fields(data[1:], starts - 1, tails - 1) if timed else None

    def _any_rows(self, data: NDArray[np.uint8]) -> _Cells:
        bounds = self._bounds(data)

        def cells(column: int) -> Fields:
            return Fields(data, bounds[column] + 1, bounds[column + 1])

        if self._word:
            column, base = self._word
            words = cells(column).integers("is no number; export a column for each bit", base)
            levels = (words >> self._places[:, None] & 1).astype(np.uint8)
        else:
            levels = np.array([_levels(cells(column)) for column in self._places])
        return levels, None if self.times.column is None else cells(self.times.column)

    def _bounds(self, data: NDArray[np.uint8]) -> Indices:
        """Cell c of row r lies between `bounds[c, r]` and `bounds[c + 1, r]`."""
        marks = np.flatnonzero(np.append(True, (data == ord(",")) | (data == _END))) - 1
        # the first mark, -1, reads the last LF
        ends = np.flatnonzero(data.take(marks) == _END)
        starts, widths = marks.take(ends[:-1]) + 1, np.diff(ends)
        first = data.take(starts)
        is_row = ~self._is_mark.take(first) & (marks.take(ends[1:]) - starts >= widths)
        if self._separator == b";":
            is_row &= (first != ord(",")) | (not self._is_mark[ord(";")] and widths == self._width)
        if (wrong := is_row & (widths != self._width)).any():
            line = int(wrong.argmax())
            found = text.quoted(data[starts[line] :].tobytes().partition(b"\n")[0])
            raise text.LineError(
                line,
                f"{found} has {widths[line]} cells, but the first row has {self._width}; "
                "mend or remove the line",
            )
        return marks.take(np.arange(self._width + 1)[:, None] + ends[:-1][is_row])


def _levels(cells: Fields) -> NDArray[np.uint8]:
    levels = LEVELS.take(cells.data.take(cells.starts))
    is_long = cells.ends - cells.starts > 1
    why = "is no logic level; export digital channels, as 0 and 1"
    if is_long.any():
        spellings, which = np.unique(
            cells[np.flatnonzero(is_long)].strings(why), return_inverse=True
        )
        found = map(_SPELLED.fullmatch, spellings.tolist())
        levels[is_long] = np.array([bool(m[2]) if m else NOT_A_LEVEL for m in found])[which]
    cells.refuse(levels == NOT_A_LEVEL, why)
    return levels
