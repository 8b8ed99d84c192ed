"""Finding the table in a grid: where its dates run, and which row is its header."""

import functools
import itertools
import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from epidash.cases import _terms, dates, numbers, words
from epidash.cases.choices import shorten
from epidash.cases.grid import Grid, Texts
from epidash.errors import MalformedError

# How far down and across to look for the start of the table.
_TOP = 300
_LEFT = 120
_UNKNOWN = ("unknown", "missing", "?")
_NO_PART = re.compile(r"ly\b|day of (the )?(week|year)|weekday|\bper\b|birth")
_DRESSED = re.compile(r"(?:19|20)\d[., ']\d{3}|[12][.,]\d+[eE]\+?0?5")
_PART = re.compile(r"(?:[^\W\d]{1,8}\.? ?)?(\d{1,6}|\d{1,3}[., ']\d{3})(?:[.,]0{1,2})?")


@dataclass(frozen=True)
class Table:
    names: list[str]
    """Distinct, and never empty."""
    body: Texts
    lines: NDArray[np.int64]
    date_columns: list[int]
    wide: bool
    """Whether the dates are the names of `date_columns`, not their cells."""
    separator: str
    title: str = ""
    """The text above the header."""
    from_1904: bool = False
    unit: str = "Line"
    numbered: bool = False
    """Whether the date column holds the numbers of days or weeks, in place of dates."""

    def preview(self, rows: NDArray[np.intp] | None = None) -> list[list[str]]:
        shown = self.body[:5] if rows is None else self.body[rows[:5]]
        return [[shorten(cell) for cell in row[:30]] for row in (self.names, *shown)]


def find(grid: Grid) -> Table | None:
    """The table in `grid`, or None where no dates stand beside counts."""
    grid = grid.without_comments()
    if grid.cells.size == 0:
        return None
    top = grid.cells[:_TOP, :_LEFT]
    written = {text for text in set(top.ravel()) if dates.is_written_date(text)}
    dated = np.array([[cell in written for cell in row] for row in top], dtype=bool)
    down, across = dated.sum(axis=0), dated.sum(axis=1)
    if across.max() > down.max() and (table := _wide(grid, int(across.argmax()))):
        return table
    # A date or two in the lines above a table of numbered days must not pass for its date column.
    firm = down.max() > len(top) / 2
    return (
        (_long(grid, dated) if firm else None)
        or _from_parts(grid)
        or _numbered(grid)
        or (_long(grid, dated) if down.any() else None)
    )


def _wide(grid: Grid, header: int) -> Table | None:
    cells = grid.cells[header]
    columns = [i for i, cell in enumerate(cells) if dates.readings(cell)]
    below = grid.cells[header + 1 : header + _TOP, columns[:_LEFT]]
    if not any(map(numbers.is_number, below.ravel())):
        return None
    for cell in cells[columns[0] : columns[-1]]:
        if cell[:1].isdecimal() and not dates.readings(cell):
            raise MalformedError("file", f"Line {grid.lines[header]}: “{shorten(cell)}” is not a date.")
    table = _below(grid, header, list(cells), columns)
    names = [cell if dates.readings(cell) else name for cell, name in zip(cells, table.names, strict=True)]
    return replace(table, names=names, wide=True)


def _long(grid: Grid, dated: NDArray[np.bool_]) -> Table | None:
    down = dated.sum(axis=0)
    column = int(down.argmax())
    counted = (
        row
        for row in np.flatnonzero(dated[:, column])
        if any(numbers.is_number(cell) for i, cell in enumerate(grid.cells[row, :_LEFT]) if i != column)
    )
    # The top rows may all lack a count, and a list of patients may have no number at all.
    first = int(next(counted, np.flatnonzero(dated[:, column])[-1]))
    while first > 0 and re.match(r"\d", grid.cells[first - 1, column]) and _is_like(grid, first - 1, column):
        first -= 1
    while first > 0 and dated[first - 1, column]:
        first -= 1
    first = _above_undated(grid, first, column, dated[:, column])
    header = _header(grid, first, column)
    if header is None and first > 0 and not grid.cells[:, 1:].any():
        header = first - 1
    start = first if header is None else header + 1
    filled = (~np.vectorize(numbers.is_missing, otypes=[bool])(grid.cells[start:_TOP, :_LEFT])).sum(axis=0)
    columns = [i for i, count in enumerate(dated[start:].sum(axis=0)) if i == column or count > filled[i] / 2]
    if header is None:
        return _below(grid.rows(slice(first, None)), -1, [""] * grid.cells.shape[1], columns)
    return _below(grid, header, _names(grid, header), columns)


def _above_undated(grid: Grid, first: int, column: int, dated: NDArray[np.bool_]) -> int:
    """The first row of data, given that `first` is one: the rows above it may lack a date, as patients do."""
    below = [set(cells) - {""} for cells in grid.cells[first:_TOP, :_LEFT].T]
    row = first
    while row > 1:
        cells = grid.cells[row - 1, :_LEFT]
        others = [(cell, seen) for i, (cell, seen) in enumerate(zip(cells, below, strict=True)) if i != column and cell]
        familiar = any(cell in seen or numbers.is_number(cell) for cell, seen in others)
        nameless = numbers.is_missing(cells[column]) or cells[column].lower() in _UNKNOWN
        if not (dated[row - 1] or (nameless and (familiar or dated[: row - 1].any() or not others))):
            break
        row -= 1
    # Only a header vouches for them.
    return row if row > 0 and grid.cells[row - 1, column] and not dated[row - 1] and _is_full(grid, row - 1) else first


def _is_full(grid: Grid, row: int) -> bool:
    filled = (grid.cells[row:_TOP, :_LEFT] != "").sum(axis=1)
    return bool(filled[0] >= np.median(filled)) and not any(map(numbers.is_number, grid.cells[row, :_LEFT]))


def _is_like(grid: Grid, row: int, column: int) -> bool:
    """Whether a row is data, even if its date is mistyped: the date cell has the next one's pattern."""
    upper, lower = (re.sub(r"\d+", "0", grid.cells[i, column]) for i in (row, row + 1))
    return upper == lower


def _header(grid: Grid, first: int, column: int) -> int | None:
    """The fullest of the rows just above the data. Group names and units fill fewer cells."""

    def rank(row: int) -> tuple[bool, int, bool, int]:
        others = [cell for i, cell in enumerate(grid.cells[row]) if i != column and not numbers.is_missing(cell)]
        named = grid.cells[row, column] in words.DATE
        return bool(others) and (named or not all(map(numbers.is_number, others))), len(others), named, row

    best = max(map(rank, range(max(0, first - 4), first)), default=None)
    return best[-1] if best and best[1] else None


def _names(grid: Grid, header: int) -> list[str]:
    """The header's cells, with the row above joined in where they are blank or repeat."""
    cells = list(grid.cells[header])
    if header == 0 or not any(grid.cells[header - 1, 1:]):
        return cells
    repeats = Counter(cells)
    names, group = [], ""
    for cell, above in zip(cells, grid.cells[header - 1], strict=True):
        group = above or group
        names.append(above if not cell else f"{group} {cell}".strip() if repeats[cell] > 1 else cell)
    return names


def _from_parts(grid: Grid) -> Table | None:
    """A table with the year, and the month and day or the week, in columns of their own."""
    for header, row in enumerate(grid.cells[:30, :_LEFT]):
        year, month, week, day = (_naming(row, part) for part in (words.YEAR, words.MONTH, words.WEEK, words.DAY))
        layouts = {"{}-{}-{}": [year, month, day], "{}-W{}": [year, week], "{}-{}": [year, month]}
        # A spreadsheet may give the week 202306 a thousands mark or an exponent.
        layouts["W{}"] = [[i for i in week if any(map(_DRESSED.fullmatch, grid.cells[header + 1 :][:3, i]))]]
        for pattern, candidates in layouts.items():
            for used in (list(choice) for choice in itertools.product(*candidates)):
                sample = _joined(grid.cells[header + 1 : header + 6, used], pattern)
                if len(set(used)) < len(used) or not any(map(dates.readings, sample)):
                    continue
                joined = _joined(grid.cells[:, used], pattern)
                joined[header] = " + ".join(row[used])
                cells = np.column_stack([np.array(joined, dtype=object), np.delete(grid.cells, used, axis=1)])
                rebuilt = replace(grid, cells=cells, widths=grid.widths + 1 - len(used))
                return _below(rebuilt, header, list(cells[header]), [0])
    return None


def _naming(row: Texts, part: words._Words) -> list[int]:
    """The likeliest columns for one part of a date. `Weekly cases` and `day of week` are none."""
    named = [i for i, cell in enumerate(row) if len(cell) < 32 and cell in part and cell not in words.CASES]
    plain = [i for i in named if not _NO_PART.search(words.fold(row[i]))]
    return sorted(plain, key=lambda i: len(row[i]) >= 16)[:3]


def _joined(parts: Texts, pattern: str) -> list[str]:
    """Each row's parts as one date, or "" if all are blank. `2023.0` and `W06` are numbers."""

    @functools.cache
    def plain(cell: str) -> str:
        if cell.isdecimal():
            return cell
        number = numbers.parse(cell, "point") or numbers.parse(cell, "comma")
        if number is not None and number.is_integer():
            return f"{number:.0f}"
        return re.sub(r"\D", "", match[1]) if (match := _PART.fullmatch(cell)) else cell

    blank = numbers.is_missing
    return ["" if all(map(blank, cells)) else pattern.format(*map(plain, cells)) for cells in parts]


def _numbered(grid: Grid) -> Table | None:
    """A table whose dates are bare numbers: 20200301, 202010, or a spreadsheet's 43891."""
    top = grid.cells[:_TOP, :_LEFT]
    dated = np.array([[cell[:5].isdecimal() and bool(dates.readings(cell)) for cell in row] for row in top])
    calendars = {}
    for column in np.flatnonzero(dated.any(axis=0)):
        first = int(dated[:, column].argmax())
        header = _header(grid, first, int(column))
        name = "" if header is None else top[header, column]
        personal = _terms.is_personal(name) and name not in words.DATE
        if name not in words.CASES and not personal and dates.is_numeric_calendar(list(top[first:, column]), name):
            calendars[column] = name in words.DATE or name in words.WEEK
    if calendars:
        return _long(grid, dated & (np.arange(top.shape[1]) == max(calendars, key=calendars.__getitem__)))
    for row in np.flatnonzero(dated[:30].sum(axis=1) > 2):
        if dates.is_numeric_calendar(list(top[row, dated[row].argmax() :]), ""):
            return _wide(grid, int(row))
    return None


def _below(grid: Grid, header: int, names: list[str], date_columns: list[int]) -> Table:
    body, lines = grid.cells[header + 1 :], grid.lines[header + 1 :]
    width = grid.widths[header] if header >= 0 else grid.widths[0]
    for row in np.flatnonzero((body[:, width:] != "").any(axis=1))[:_TOP]:
        # A footnote may have commas of its own; a row of data has a date, or ends in counts.
        if any(map(dates.readings, body[row, :_LEFT])) or all(map(numbers.is_number, body[row, width - 1 :][:2])):
            raise MalformedError(
                "file",
                f"Line {lines[row]} has more cells than the header. "
                f"A value that contains “{grid.separator}” needs quotation marks around it.",
            )
    taken: set[str] = set()
    distinct = []
    for number, name in enumerate(names, 1):
        unique = name or f"column {number}"
        while unique in taken:
            unique = f"{unique} ({number})"
        taken.add(unique)
        distinct.append(unique)
    title = " ".join(grid.cells[: max(header, 0), 0][:5])
    return Table(distinct, body, lines, date_columns, False, grid.separator, title, grid.from_1904, grid.unit)
