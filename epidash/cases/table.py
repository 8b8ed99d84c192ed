"""Finding the table in a grid: where its dates run, and which row is its header."""

import re
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from epidash.cases import dates, numbers, words
from epidash.cases.choices import shorten
from epidash.cases.grid import Grid, Texts
from epidash.errors import MalformedError

# How far down and across to look for the start of the table.
_TOP = 300
_LEFT = 120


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

    def preview(self, rows: NDArray[np.intp] | None = None) -> list[list[str]]:
        shown = self.body[:5] if rows is None else self.body[rows[:5]]
        return [[shorten(cell) for cell in row[:30]] for row in (self.names, *shown)]


def find(grid: Grid) -> Table | None:
    """The table in `grid`, or None where no dates stand beside counts."""
    comments = np.array([cell.startswith(("# ", "```")) for cell in grid.cells[:, :1].ravel()], dtype=bool)
    comments &= (grid.cells[:, 1:] == "").all(axis=1)
    if comments.any():
        grid = Grid(grid.cells[~comments], grid.lines[~comments], grid.widths[~comments], grid.separator)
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
    first = int(next(counted, np.flatnonzero(dated[:, column])[-1]))  # The top rows may all lack a count.
    while first > 0 and re.match(r"\d", grid.cells[first - 1, column]) and _is_like(grid, first - 1, column):
        first -= 1
    while first > 0 and dated[first - 1, column]:
        first -= 1
    header = _header(grid, first, column)
    start = first if header is None else header + 1
    filled = (grid.cells[start:_TOP, :_LEFT] != "").sum(axis=0)
    columns = [i for i, count in enumerate(dated[start:].sum(axis=0)) if i == column or count > filled[i] / 2]
    if header is None:
        body = Grid(grid.cells[first:], grid.lines[first:], grid.widths[first:], grid.separator)
        return _below(body, -1, [""] * grid.cells.shape[1], columns)
    return _below(grid, header, _names(grid, header), columns)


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
        year, month, week, day = (
            next((i for i, cell in enumerate(row) if cell in part and len(cell) < 16), None)
            for part in (words.YEAR, words.MONTH, words.WEEK, words.DAY)
        )
        if month is not None and day is not None:
            parts, pattern = [year, month, day], "{}-{}-{}"
        elif week is not None:
            parts, pattern = [year, week], "{}-W{}"
        else:
            parts, pattern = [year, month], "{}-{}"
        used = [i for i in parts if i is not None]
        if len(set(used)) < len(parts):
            continue
        joined = [pattern.format(*cells) for cells in grid.cells[:, used]]
        if any(map(dates.readings, joined[header + 1 : header + 4])):
            joined[header] = " + ".join(row[used])
            cells = np.column_stack([np.array(joined, dtype=object), np.delete(grid.cells, used, axis=1)])
            rebuilt = Grid(cells, grid.lines, grid.widths + 1 - len(used), grid.separator)
            return _below(rebuilt, header, list(cells[header]), [0])
    return None


def _numbered(grid: Grid) -> Table | None:
    """A table whose dates are bare numbers: 20200301, 202010, or a spreadsheet's 43891."""
    top = grid.cells[:_TOP, :_LEFT]
    dated = np.array([[cell[:5].isdecimal() and bool(dates.readings(cell)) for cell in row] for row in top])
    calendars = {}
    for column in np.flatnonzero(dated.any(axis=0)):
        first = int(dated[:, column].argmax())
        header = _header(grid, first, int(column))
        name = "" if header is None else top[header, column]
        if name not in words.CASES and dates.is_numeric_calendar(list(top[first:, column]), name):
            calendars[column] = name in words.DATE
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
    return Table(distinct, body, lines, date_columns, False, grid.separator)
