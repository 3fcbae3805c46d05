"""Tells from the start of a CSV file how it is separated, and what each column holds."""

import csv
import re
import unicodedata
from dataclasses import dataclass

from ledwave_host.captures import limits, text
from ledwave_host.captures.names import signal_named
from ledwave_host.captures.rates import UNITS_NS, parse_rate

COMMENT_MARKS = ";#%/"
SAMPLES = "samples"  # the unit of a column that counts them
DATE = re.compile(r"\d{4}-\d\d-\d\dT[\d:.]+(Z|[+-]\d\d:?\d\d)?")
WORD_BASES = {"data[hex]": 16, "data[dec]": 10, "data[bin]": 2}  # all channels in one number

_LEVEL = re.compile(r"[01]([.,]0+)?|[xz]|true|false", re.I)
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,]*(e[-+]?\d+)?", re.I)
_TIME = re.compile(r"(time|timestamp|t)([\W_]+(in )?(?P<unit>.*?)\W*)?|.*[\[(](?P<short>\w+)[\])]")
_COUNTER = re.compile(r"samples?([\W_]*(number|no|index))?\W*")
_UNITS = {"", "-", "logic", "v", "v dc", "trigger", SAMPLES, *UNITS_NS}
_ROWS_SEEN = 200
_LINES_ABOVE = 2000


@dataclass
class Heading:
    separator: str
    lines: int  # above the first row
    rows: list[list[str]]  # the first few
    names: dict[int, str]  # of the columns that are not the time
    time: int | None
    unit: str  # of the time: a key of UNITS_NS, SAMPLES, or "" when it is not said
    rate_hz: float | None
    is_sigrok: bool

    def is_logic(self, column: int) -> bool:
        levels = [bool(_LEVEL.fullmatch(row[column])) for row in self.rows]
        return levels[0] or 2 * sum(levels) > len(levels)


def read_heading(start: bytes) -> Heading:
    lines = [text.decode(line) for line in start.split(b"\n")[: _LINES_ABOVE + _ROWS_SEEN]]
    lines = [unicodedata.normalize("NFKC", line) for line in lines]  # no-break spaces and the like
    stated = re.search(r"Channels \(\d+/\d+\):(.*)", "\n".join(lines), re.I)
    listed = re.split(r'[\s"]*[,;\t][\s",;]*', stated[1].strip(' \t",;')) if stated else []
    first, separator = _first_row(lines, listed)
    width = len(_cells(lines[first], separator))
    limits.check_channels(width - 1)
    # The last line may be cut off.
    rows = [_cells(line, separator) for line in lines[first:-1][:_ROWS_SEEN] or [lines[first]]]
    rows = [rows[0], *(row for row in rows[1:] if len(row) == width and _is_row(row))]
    above = "\n".join(lines[:first])
    titles, units = _titles(lines[:first], separator, rows[0])

    time, unit = _time_column(titles, units, rows)
    columns = [column for column in range(width) if column != time]
    if any(titles) and not (listed and "logic" in units):
        names = {c: titles[c] for c in columns if titles[c]}
    else:
        columns = [column for column in columns if rows[0][column]]
        if units.count("logic") == len(listed) > 0:
            columns = [column for column in columns if units[column] == "logic"]
        elif time is None and len(columns) == len(listed) + 2 > 2:
            time = columns.pop(0)  # The other spare column is the trigger.
        if len(columns) < len(listed):
            raise ValueError(f"line {first + 1}: it lacks some of the channels; export it again")
        names = dict(zip(columns, listed or [f"D{n}" for n in range(width)], strict=False))
    rate = re.search(r'sample ?rate[\s:=,;"]*(.*)', above, re.I)
    is_sigrok = bool(stated) or "logic" in units or "time" in map(str.lower, titles)
    rate_hz = parse_rate(rate[1]) if rate else None
    return Heading(separator, first, rows, names, time, unit, rate_hz, is_sigrok)


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        line = " ".join(line.split())
    elif separator == ", ":
        line, separator = line.replace(", ", "\t"), "\t"
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True), [])
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells]


def _is_row(cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell]
    levels = [bool(_LEVEL.fullmatch(cell)) for cell in filled]
    known = [
        level or bool(_NUMBER.fullmatch(cell) or DATE.fullmatch(cell))
        for cell, level in zip(filled, levels, strict=True)
    ]
    if not any(levels) or 2 * sum(known) <= len(known):
        return False
    return known[0] or (all(levels[1:]) and _unit(filled[0]) is None)  # a row with a damaged time


def _first_row(lines: list[str], listed: list[str]) -> tuple[int, str]:
    """The number of lines above the first row of samples, and its separator."""
    is_packed = False
    for number, line in enumerate(lines[:_LINES_ABOVE]):
        # A row cut to one cell has no separator, so it takes that of the titles.
        separators = [mark for mark in ";\t|, " if mark in line] or [
            next((mark for mark in ";\t|" if mark in lines[max(number - 1, 0)][1:]), ",")
        ]
        if ", " in line and re.match(r"-?\d+,\d+, ", line):
            separators.insert(0, ", ")  # Saleae Logic 1 with a decimal comma
        for separator in separators:
            cells = _cells(line, separator)
            filled = [cell for cell in cells if cell]
            counting = len(filled) > 2 and filled == [str(n) for n in range(len(filled))]
            if filled == listed or counting:
                break  # Channels may be named by number.
            if _is_row(cells) or (is_packed and len(filled) == 2 and _NUMBER.fullmatch(filled[0])):
                return number, separator
        is_packed |= any(title in line.lower() for title in WORD_BASES)
    raise ValueError(
        "it has no rows of 0 and 1, and is no VCD or .sr file; "
        "export the raw data of the digital channels, not analog data or a decoder's table"
    )


def _titles(above: list[str], separator: str, row: list[str]) -> tuple[list[str], list[str]]:
    """The row of names and the row of units, with empty cells for what is missing."""
    titles = units = blank = [""] * len(row)
    filled = max(column for column, cell in enumerate(row) if cell) + 1
    stray = 0  # a line that may be a damaged first row
    for number, line in reversed(list(enumerate(above, 1))):
        cells = _cells(line.lstrip("#% "), separator)
        while cells and not cells[-1]:
            cells.pop()
        if not cells or line.lstrip('"').startswith(("; ", "META ", "FRAME-")):
            continue
        bare = [cell.lower().strip("[]()") for cell in cells]
        is_comment = line[0] in COMMENT_MARKS
        is_heading = not is_comment and _is_heading(cells)
        if len(cells) <= len(row) and (bare.count("logic") > 1 or _UNITS.issuperset(bare)):
            units = [*bare, *blank][: len(row)]
        elif is_heading and stray:
            raise ValueError(
                f"line {stray}: {above[stray - 1][:40]!r} is no row of samples; mend or remove it"
            )
        elif filled <= len(cells) <= len(row):
            if titles is blank:
                titles = [*cells, *blank][: len(row)]
            if not (_NUMBER.fullmatch(cells[0]) or DATE.fullmatch(cells[0])):
                break
            stray = number
        elif is_heading:
            raise ValueError(
                f"line {number} names {len(cells)} columns, but line {len(above) + 1} has "
                f"{filled}; export it again, with semicolons if its numbers have decimal commas"
            )
        elif not is_comment:
            stray = number
    return titles, units


def _is_heading(cells: list[str]) -> bool:
    if len(cells) < 2 or _NUMBER.fullmatch(cells[0]):
        return False
    return _unit(cells[0]) is not None or 2 * sum(bool(signal_named(c)) for c in cells) > len(cells)


def _unit(title: str) -> str | None:
    """The unit that the title of a time column gives, or None for any other title."""
    title = title.lower()
    if title in UNITS_NS and len(title) > 1:
        return title
    if _COUNTER.fullmatch(title):
        return SAMPLES
    if not (found := _TIME.fullmatch(title[:80])):
        return None
    if found["short"]:
        return found["short"] if found["short"] in UNITS_NS else None
    return (found["unit"] or "").removeprefix("sample_rate")


def _time_column(
    titles: list[str], units: list[str], rows: list[list[str]]
) -> tuple[int | None, str]:
    found: dict[int, str] = {}
    for column, (title, below) in enumerate(zip(titles, units, strict=True)):
        unit = _unit(title)
        if not unit and (below in UNITS_NS or below == SAMPLES):
            unit = below
        # A channel may be called T_CLK or FS.
        is_logic = all(_LEVEL.fullmatch(row[column]) for row in rows)
        is_named = re.match(r"time\b|samples$|[a-z]*seconds", (title or below).lower())
        if unit is not None and (is_named or not is_logic):
            found[column] = unit
    if len(found) > len(set(found.values())):
        raise ValueError("it has several time columns; export the digital channels alone")
    if not found:
        column = next(column for column, cell in enumerate(rows[0]) if cell)
        is_logic = all(_LEVEL.fullmatch(row[column]) for row in rows[:4])
        return None if is_logic else column, ""
    column = min(found, key=lambda column: found[column] not in UNITS_NS)
    if found[column] not in ("", SAMPLES, *UNITS_NS):
        raise ValueError(
            f"the column {titles[column]!r} has no known unit; use s, ms, us, ns or ps"
        )
    return column, found[column]
