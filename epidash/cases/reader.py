"""The one way in for a case file."""

import re

import numpy as np

from epidash.cases import (
    _archives,
    _records,
    _silence,
    _undated,
    daily,
    dates,
    decoding,
    delimited,
    kind,
    reports,
    table,
    words,
    workbook,
)
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.counts import Counts
from epidash.cases.grid import Grid
from epidash.cases.limits import check_bytes
from epidash.errors import InputError, MalformedError

_NO_TABLE = (
    "No dates with counts were found. The file needs a column or a row of dates with their year, "
    "such as 2020-03-01, and the number of cases beside each. For counts in order without dates, give the first date."
)


def read(content: bytes, choices: Choices | None = None, account: Account | None = None) -> Counts:
    """New cases for each calendar day of a text table, a workbook or JSON, packed or not. They sum to the file's total.

    Raises QuestionError where the file can be read in several ways, and another InputError where it cannot
    be read. Either way `account` receives what was understood.
    """
    choices, account = choices or Choices(), account or Account()
    check_bytes(len(content))
    content = _archives.unpack(content, choices.member, account)
    if not content.strip():
        raise MalformedError("file", "The file is empty.")
    found = _table(content, choices, account)
    account.preview = found.preview()[: 1 if choices.count == "rows" else None]  # No patient's row is given back.
    dated, date_header, header = reports.extract(found, choices, account)
    if choices.first_date is not None and not found.numbered:
        account.notes.append("The file has dates of its own, so the first date given was not used.")
    if choices.count == "rows":
        return daily._from_rows(dated, date_header, choices.period, account)

    largest = np.bincount(dated.series, np.abs(dated.values))[dated.series].argmax()
    # In a table of several measures it is the chosen row's label that says what the counts are.
    described = " ".join([header, *(value for _, value in choices.where if value in words.CASES)])
    if (
        kind.decide(dated.values[dated.series == dated.series[largest]], described, choices.kind, account)
        == "cumulative"
    ):
        counts = daily.from_cumulative(dated, account)
    else:
        sundays = choices.weeks == "cdc" and (dated.days % 7 == 0).all() and date_header not in words.END
        counts = daily.from_new(dated, "start" if found.numbered or sundays else date_header, choices.period, account)
        if header in words.ROLLING and header not in words.AVERAGE and (np.diff(dated.days) == 1).any():
            account.notes.append(f"If {quote(header)} is a rolling total, each case is counted several times.")
    if header in words.CURRENT:
        account.notes.append(f"{quote(header)} seems to count people ill at a time. The fit needs new cases.")
    if negative := int((counts.values < 0).sum()):
        account.notes.append(f"Days with a negative count, kept as corrections: {negative:,}.")
    return _with_stop(counts, account)


def _with_stop(counts: Counts, account: Account) -> Counts:
    """The counts with the zeros after reporting stopped marked as no report."""
    stop = _silence.stop(counts.values)
    if stop is None:
        return counts
    account.notes.append(f"Reports seem to stop after {counts.date(stop - 1)}. Later zeros count as no report.")
    later = (np.arange(len(counts.values)) >= stop) & (counts.values == 0)
    return Counts(counts.start, counts.values, counts.no_report | later)


def _table(content: bytes, choices: Choices, account: Account) -> table.Table:
    if workbook.is_workbook(content):
        return _sheet(workbook.sheets(content), choices, account)
    names = [choices.column or "", *(text for pair in choices.where for text in pair)]
    text = decoding.decode(content, choices.encoding, names, account)
    if re.match(r"(?i)\s*<(\?xml|!doctype|html|table|meta|head)", text):
        raise MalformedError("file", "This is a web page or XML. Open it in a spreadsheet, and save it as CSV or xlsx.")
    grids = _records.grids(text) if _records.is_json(text) else {"": delimited.read(text)}
    if len(grids) > 1:
        return _sheet(grids, choices, account)
    return next(iter(_tables(grids, choices).values()))


def _tables(grids: dict[str, Grid], choices: Choices) -> dict[str, table.Table]:
    """The tables with dates, or else those without. There is at least one."""
    dated = {name: found for name, grid in grids.items() if (found := table.find(grid))}
    firm = {name for name, found in dated.items() if _is_dated(found)}
    if firm and choices.first_date is None and choices.sheet in (None, *dated):
        return dated
    others = {name: grid for name, grid in grids.items() if name not in firm}
    tables = dated | {name: found for name, grid in others.items() if (found := _undated.find(grid, choices))}
    if not tables:
        raise InputError("file", _NO_TABLE)
    return tables


def _is_dated(found: table.Table) -> bool:
    """Whether the dates are the table's own, not a date of export above or below undated counts."""
    if found.wide:
        return True
    cells = found.body[:300, found.date_columns].ravel()
    dated = sum(bool(dates.readings(cell)) for cell in cells)
    return dated > 2 or 3 * dated > len(found.body) > 1


def _sheet(grids: dict[str, Grid], choices: Choices, account: Account) -> table.Table:
    tables = _tables(grids, choices)
    # A sheet of notes may carry a date or two.
    names = [name for name, found in tables.items() if found.wide or len(found.body) > 2] or list(tables)
    if choices.sheet is not None:
        names = list(tables)
        index = words.find(choices.sheet, names)
        if index is None:
            account.ask("sheet", f"No sheet with dates and counts is named {quote(choices.sheet)}.", names)
        names = [names[index]]
    if len(names) > 1:
        account.ask("sheet", "Several sheets have dates and counts. Which one?", list(tables))
    return tables[account.settle("sheet", names[0], list(tables))]
