"""The chosen cells of a table as dated numbers, with the rows that are not data set aside."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import _calendar, _faults, _hidden, _patients, _undated, columns, dates, numbers, words
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.daily import Reports
from epidash.cases.grid import Texts
from epidash.cases.selection import Rows, Selection
from epidash.cases.table import Table
from epidash.errors import InputError

_Ints = NDArray[np.int64]
_Problem = tuple[int, str, str]
"""A line, a cell's text, and what that should have been."""
_REPEATS = {"sum": "add them up", "first": "keep the first in the file", "last": "keep the last in the file"}


def extract(table: Table, choices: Choices, account: Account) -> tuple[Reports, str, str]:
    """The reports, with the headers of their dates and of their counts ("" where dates run across)."""
    if table.wide:
        if choices.count == "rows":
            raise InputError("count", "The dates of this table run across, so its rows are not patients.")
        return _across(table, choices, account), "", ""
    table = _with_chosen_dates(table, choices.date_column)
    date_column = columns.date_column(table, choices.date_column, account, choices.count == "rows")
    date_texts, date_header = table.body[:, date_column], table.names[date_column]
    if table.numbered:
        days = spans = _undated.steps(table)
    else:
        days, spans = _calendar.periods(date_texts, date_header, table, choices, account)
    if not days.any():
        raise InputError("file", "The table has no row with a date.")
    if _patients.is_list(table, days, choices, account):
        return _counted(table, date_column, days, spans, choices, account), date_header, ""
    column = columns.count_column(table, choices, account)
    cells = table.body[:, column]

    selection = Selection(table, np.flatnonzero(days), [column], account)
    selection.keep(choices.where)
    account.preview = table.preview(selection.rows)
    selection.require_one_series(days)
    rows = selection.rows
    dated = days[rows], spans[rows]
    if table.numbered:
        dated = _undated.place(table, days[rows], selection.series, choices, account)
    values, problems = _values(cells[rows], table.lines[rows], table, choices, account)
    strays = _strays(table, np.flatnonzero(days == 0), column, float(np.nansum(values)), choices, account)
    problems += [(table.lines[row], date_texts[row], "date") for row in strays]
    _report(problems, table, choices, account)
    return _ordered(selection.series, *dated, values, choices, account), date_header, table.names[column]


def _with_chosen_dates(table: Table, chosen: str | None) -> Table:
    """The table with the column that the user named among its dates, if it has any, however far down."""
    column = None if chosen is None else words.find(chosen, table.names)
    if column is None or column in table.date_columns or table.numbered:
        return table
    if not any(map(dates.is_written_date, pd.unique(table.body[:, column])[:300])):
        return table
    return replace(table, date_columns=[*table.date_columns, column])


def _counted(table: Table, column: int, days: _Ints, spans: _Ints, choices: Choices, account: Account) -> Reports:
    """The number of rows with each date."""
    if table.names[column] == _undated.ROW:
        raise InputError("count", "No column says on which day each case was, so the rows cannot be counted.")
    rows = _patients.select(table, choices, account)
    unreadable = _patients.undated(table, rows[days[rows] == 0], column, account)
    _report([(table.lines[row], table.body[row, column], "date") for row in unreadable], table, choices, account)
    rows = rows[days[rows] > 0]
    dated = days[rows], spans[rows]
    if table.numbered and len(rows):
        dated = _undated.place(table, days[rows], np.arange(len(rows)), choices, account)
    return _patients.tally(table, rows, *dated, account)


def _across(table: Table, choices: Choices, account: Account) -> Reports:
    across = table.date_columns
    days, spans = _calendar.periods(np.array(table.names, dtype=object)[across], "", table, choices, account)
    if not days.all():
        raise InputError("date_format", f"{quote(table.names[across[days.argmin()]])} is not a date in this format.")
    # A row of totals that were never calculated is as good as empty.
    totals = [row for row in range(len(table.body))[-3:] if table.body[row, 0] in words.TOTAL]
    unsaved = [row for row in totals if (table.body[row, across] == _faults.UNSAVED).all()]
    filled = np.setdiff1d(np.flatnonzero((table.body[:, across] != "").any(axis=1)), unsaved).astype(np.intp)
    selection = Selection(table, filled, across, account)
    selection.keep(choices.where)
    if choices.column is not None:
        selection.keep_named(choices.column)
    rows = selection.rows
    account.preview = table.preview(rows)
    selection.require_one_series(np.zeros(len(table.body), dtype=np.int64))
    cells = table.body[rows][:, across].ravel()
    values, problems = _values(cells, np.repeat(table.lines[rows], len(across)), table, choices, account)
    _report(problems, table, choices, account)
    series = np.repeat(selection.series, len(across))
    return _ordered(series, np.tile(days, len(rows)), np.tile(spans, len(rows)), values, choices, account)


def _values(
    cells: Texts, lines: _Ints, table: Table, choices: Choices, account: Account
) -> tuple[NDArray[np.float64], list[_Problem]]:
    """Each cell's number or NaN, and those that are neither a number, nor hidden, nor missing."""
    codes, distinct = pd.factorize(cells)
    mark = numbers.decimal_mark(distinct, choices.decimal, table.separator, account)
    values = np.array([numbers.parse(text, mark) for text in distinct], dtype=np.float64)
    faulty = np.isnan(values) & np.array([not numbers.is_missing(text) for text in distinct], dtype=bool)
    marked = faulty.copy()
    marked[faulty] = [_hidden.is_mark(text) for text in distinct[faulty]]
    problems = [(lines[i], cells[i], "count") for i in np.flatnonzero((faulty & ~marked)[codes])]
    return _hidden.replace(cells, values[codes], marked[codes], choices, account), problems


def _strays(table: Table, undated: Rows, column: int, total: float, choices: Choices, account: Account) -> Rows:
    """The rows with a count but no date that may belong to the series. Totals and footnotes do not."""
    counted = [
        row
        for row in undated
        if numbers.is_number(table.body[row, column]) and table.body[row, 0] not in words.FOOTNOTE
    ]
    totals = {
        row
        for row in counted[-1000:]
        if any(cell in words.TOTAL for cell in table.body[row, :20])
        or (row == len(table.body) - 1 and numbers.parse(table.body[row, column], "point") == total)
    }
    if totals:
        account.notes.append(f"{table.unit} {table.lines[min(totals)]} is a total, and was left out.")
    strays = np.array([row for row in counted if row not in totals], dtype=np.intp)
    if len(strays) == 0:
        return strays
    selection = Selection(table, strays, [column], Account())
    try:
        selection.keep(choices.where)
    except InputError:  # they all belong to other series
        return strays[:0]
    return selection.rows


def _report(problems: list[_Problem], table: Table, choices: Choices, account: Account) -> None:
    if problems:
        line, text, expected = min(problems)
        others = f", and {len(problems) - 1:,} more cannot be read" if len(problems) > 1 else ""
        found = f"{table.unit} {line}: {text if _faults.is_fault(text) else quote(text)} is not a {expected}{others}."
        question = f"{found} Correct the file, or leave out what cannot be read."
        account.decide("unreadable", choices.unreadable, question, {"skip": "leave them out"})
        account.notes.append(f"{found} Left out.")


def _ordered(
    series: Rows, days: _Ints, spans: _Ints, values: NDArray[np.float64], choices: Choices, account: Account
) -> Reports:
    frame = pd.DataFrame({"series": series, "days": days, "spans": spans, "values": values}).dropna()
    if frame.empty:
        raise InputError("column", "The chosen rows have no counts in this column.")
    repeated = frame["days"][frame.duplicated(["series", "days"])]
    rule = "first"
    if len(repeated):
        question = f"{dt.date.fromordinal(repeated.iloc[0])} has several rows, and no column tells them apart."
        rule = account.decide("repeats", choices.repeats, question, _REPEATS)
    frame = frame.groupby(["series", "days"], as_index=False).agg({"spans": "max", "values": rule})
    kept = [frame[name].to_numpy() for name in ("series", "days", "spans", "values")]
    return replace(Reports(*kept), blank_days=days[np.isnan(values)])
