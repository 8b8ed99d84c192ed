"""Tables without dates: numbered days or weeks, or bare counts in order."""

import datetime as dt
import re
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import _faults, _hidden, _terms, daily, dates, numbers, table, words
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.grid import Grid, Texts
from epidash.cases.limits import MAX_DAYS
from epidash.cases.table import Table
from epidash.errors import TooLargeError

_Ints = NDArray[np.int64]
ROW = "the row's place"
"""The name of the column that is added to a table with no numbers of its own."""
_EVERY = {"day": "day", "week": "week"}
_NUMBER = re.compile(
    r"(?i)(?:([djtws]|se|ew|kw|wk|day|week|jour|semaine|tag|woche|d[ií]a|semana|giorno|settimana|dag)[._]? ?)?"
    r"(-?\d{1,5})(?:[.,]0+)?"
)
_BOTCHED = re.compile(r"(?i)#.*|-?inf(inity)?|\D{0,8}\d+\D{0,3}")
_EMPTY_LINES = {"missing": "a count that is missing", "skip": "only a space"}
_UNITS = {"d": "day", "j": "day", "t": "day", "w": "week", "s": "week", "se": "week", "ew": "week"}
_ZERO = 2**20
"""Added to a row's number, so that 0 is left to mean none."""
_TOP = 300


def find(grid: Grid, choices: Choices) -> Table | None:
    """The table in a grid without dates, or None if it has no run of counts."""
    grid = _upright(grid.without_comments())
    top = grid.cells[:_TOP, :120]
    counted = np.array([[_is_count(cell) for cell in row] for row in top], dtype=bool).reshape(top.shape)
    if counted.any(axis=1).sum() < (2 if choices.first_date else 3):
        return None
    column = int(counted.sum(axis=0).argmax())
    first = int(counted[:, column].argmax())
    # `Rows,12` above the header is no data.
    for row in range(first + 1, min(first + 8, len(top) - 3)):
        if _is_header(top[row], counted[row], column) and counted[row + 1 : row + 3, column].all():
            first = row + 1
    while first > 0 and _is_spoilt(top[:first, column]):
        first -= 1
    above = range(max(0, first - 3), first)
    header = max(above, key=lambda row: ((top[row] != "").sum(), top[row, column] != "", row), default=-1)
    names = list(grid.cells[header]) if header >= 0 else [""] * grid.cells.shape[1]
    found = table._below(grid, header, names, [])
    index = _numbers_column(found, choices)
    if index is not None:
        return replace(found, date_columns=[index], numbered=True)
    calendar = (words.DATE, words.YEAR, words.MONTH)
    if not choices.first_date and any(name in part for name in names for part in calendar if name not in words.CASES):
        return None  # Its dates cannot be read, and its rows may be in any order.
    places = np.array([str(place) for place in _places(found)], dtype=object)
    body = np.column_stack([found.body, places])
    return replace(found, names=[*found.names, ROW], body=body, date_columns=[len(found.names)], numbered=True)


def steps(found: Table) -> _Ints:
    """A positive number for each row that has one, in step with the row's own; else 0."""
    codes, texts = pd.factorize(found.body[:, found.date_columns[0]])
    parsed = np.array([_ZERO + int(match[2]) if (match := _NUMBER.fullmatch(text)) else 0 for text in texts])
    if found.names[found.date_columns[0]] == ROW:
        totals = [row for row in range(len(codes))[-3:] if any(cell in words.TOTAL for cell in found.body[row, :20])]
        return np.where(np.isin(np.arange(len(codes)), totals), 0, _ZERO + _places(found))
    return parsed[codes].astype(np.int64)


def place(
    found: Table, own: _Ints, series: NDArray[np.intp], choices: Choices, account: Account
) -> tuple[_Ints, _Ints]:
    """The first day and the length of the period of each chosen row. `own` are their `steps`."""
    name = found.names[found.date_columns[0]]
    first = _first_date(choices.first_date, account)
    unit = _unit(name, found.body[0, found.date_columns[0]])
    usual = unit or next((_unit(other, "") for other in found.names if other in words.CASES), None)
    every = account.decide("every", choices.every or usual, "Is there a count for each day, or for each week?", _EVERY)
    span = 7 if every == "week" else 1
    if name == ROW:
        empty = len(found.names) == 2 and np.ptp(own) >= len(own)
        question = f"There are empty lines among the counts. Does each stand for a {every}?"
        if not empty or account.decide("empty_lines", choices.empty_lines, question, _EMPTY_LINES) == "skip":
            own = np.asarray(pd.Series(series).groupby(series).cumcount(), dtype=np.int64)
        account.notes.append(f"The rows were read in order, one for each {every}.")
    elif every == "week":
        own = _through_new_year(own - _ZERO, series)
    offsets = own - own.min()
    if not (unit == "day" and span == 7 and not (offsets % 7).any()):  # Days 0, 7, 14 number weeks too.
        offsets = offsets * span
    if offsets.max() >= MAX_DAYS:
        raise TooLargeError("file", f"The rows cover more than {MAX_DAYS:,} days.")
    if span == 7 and account.decide("period", choices.period or "start", "", daily._PERIODS) == "end":
        first -= 6
    return first + offsets, np.full(len(own), span)


def _first_date(text: str | None, account: Account) -> int:
    if text is None:
        account.ask("first_date", "The file has no dates. On what date does its first row begin?", ())
    days = {day for day, span in dates.readings(text).values() if span == 1}
    if len(days) != 1:
        account.ask("first_date", f"{quote(text)} is not a date written like 2020-03-15.", ())
    day = days.pop()
    account.settle("first_date", str(dt.date.fromordinal(day)), ())
    return day


def _is_count(cell: str) -> bool:
    return numbers.is_number(cell) or (len(cell) > 1 and _hidden.is_mark(cell))


def _is_header(cells: Texts, counted: NDArray[np.bool_], column: int) -> bool:
    name = cells[column]
    return not counted.any() and (name in words.CASES or (all(cells) and (name in words.DATE or name in words.WEEK)))


def _is_spoilt(above: Texts) -> bool:
    """Whether the last of the cells above the first count stands for a count too. A dash there is a unit."""
    cell = above[-1]
    if numbers.is_missing(cell):
        return cell not in ("", "-")
    headed = any(name in words.CASES for name in above[-4:-1]) and cell not in words.CASES
    return _faults.is_fault(cell) or cell == "*" or (headed and _BOTCHED.fullmatch(cell) is not None)


def _upright(grid: Grid) -> Grid:
    """Counts along one row, or along a row under their numbers, turned into columns."""
    rows, width = grid.cells.shape
    if rows > 2 or width < 4 or not all(map(_is_count, grid.cells[:, 1:4].ravel())):
        return grid
    return replace(grid, cells=grid.cells.T, lines=np.full(width, grid.lines[-1]), widths=np.full(width, rows))


def _places(found: Table) -> _Ints:
    """Each row's place. In a single column an empty line may be an empty cell, unless the lines are double-spaced."""
    gaps = np.diff(found.lines)
    if len(found.names) - (ROW in found.names) > 1 or len(gaps) == 0 or gaps.min() != 1:
        return np.arange(len(found.lines)) + 1
    places: _Ints = found.lines - found.lines[0] + 1
    return places


def _numbers_column(found: Table, choices: Choices) -> int | None:
    """The column that numbers the days or weeks."""
    if choices.date_column is not None and (index := words.find(choices.date_column, found.names)) is not None:
        return index
    listed = choices.count == "rows"
    ranked = []
    for i, name in enumerate(found.names[:120] if len(found.names) > 1 or listed else ()):
        cells = [cell for cell in found.body[:_TOP, i] if cell]
        own = [int(match[2]) for cell in cells if (match := _NUMBER.fullmatch(cell))]
        if 2 * len(own) <= len(cells) or name in words.CASES or name == choices.column:
            continue
        even = len(own) > 2 and np.isin(np.diff(own), (1, -1)).mean() > 0.7
        unit = _unit(name, cells[0])
        if unit or name in _terms.STEP or name in words.DATE or (even and not listed and name not in _terms.AGE):
            # Of weeks and the days within them, the days tell more rows apart.
            ranked.append((unit is not None, len(set(own)), -i))
    return -max(ranked)[2] if ranked else None


def _unit(header: str, cell: str) -> str | None:
    """`day` or `week`, if the header or a cell such as `Day 3` says."""
    prefix = (match[1] or "") if (match := _NUMBER.fullmatch(cell)) else ""
    said = f"{header} {prefix}"
    if (said in words.WEEK) != (said in words.DAY or said in _terms.DAYS):
        return "week" if said in words.WEEK else "day"
    return _UNITS.get(prefix.lower())


def _through_new_year(weeks: _Ints, series: NDArray[np.intp]) -> _Ints:
    """Numbers that go on rising where the weeks of the year start again: 51, 52, 1 become 51, 52, 53."""
    if weeks.max() > 53:
        return weeks
    if (np.diff(weeks) == -1).sum() > (np.diff(weeks) == 1).sum():
        return _through_new_year(weeks[::-1], series[::-1])[::-1]
    before = pd.Series(weeks).groupby(series).shift(fill_value=0).to_numpy()
    years = pd.Series(np.where(before - weeks > 40, np.maximum(before, 52), 0)).groupby(series).cumsum()
    return np.asarray(weeks + years.to_numpy(), dtype=np.int64)
