"""The one way in for a case file."""

import numpy as np

from epidash.cases import daily, decoding, delimited, kind, reports, table, words, workbook
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.counts import Counts
from epidash.cases.limits import check_bytes
from epidash.errors import InputError, MalformedError

_NO_TABLE = (
    "No dates with counts were found. The file needs a column or a row of dates with their year, "
    "such as 2020-03-01, and the number of cases beside each."
)


def read(content: bytes, choices: Choices | None = None, account: Account | None = None) -> Counts:
    """New cases for each calendar day of a CSV, TSV or xlsx file. They sum to the file's total.

    Raises QuestionError where the file can be read in several ways, and another InputError where it cannot
    be read. Either way `account` receives what was understood.
    """
    choices, account = choices or Choices(), account or Account()
    check_bytes(len(content))
    if not content.strip():
        raise MalformedError("file", "The file is empty.")
    found = _sheet(content, choices, account) if workbook.is_workbook(content) else _text(content, choices, account)
    account.preview = found.preview()
    dated, date_header, header = reports.extract(found, choices, account)

    largest = np.bincount(dated.series, np.abs(dated.values)).argmax()
    # In a table of several measures it is the chosen row's label that says what the counts are.
    described = " ".join([header, *(value for _, value in choices.where if value in words.CASES)])
    if kind.decide(dated.values[dated.series == largest], described, choices.kind, account) == "cumulative":
        counts = daily.from_cumulative(dated, account)
    else:
        counts = daily.from_new(dated, date_header, choices.period, account)
        if header in words.ROLLING and header not in words.AVERAGE and (np.diff(dated.days) == 1).any():
            account.notes.append(f"If {quote(header)} is a rolling total, each case is counted several times.")
    if header in words.CURRENT:
        account.notes.append(f"{quote(header)} seems to count people ill at a time. The fit needs new cases.")
    if negative := int((counts.values < 0).sum()):
        account.notes.append(f"Days with a negative count, kept as corrections: {negative:,}.")
    return counts


def _text(content: bytes, choices: Choices, account: Account) -> table.Table:
    names = [choices.column or "", *(text for pair in choices.where for text in pair)]
    text = decoding.decode(content, choices.encoding, names, account)
    found = table.find(delimited.read(text))
    if found is None:
        raise InputError("file", _NO_TABLE)
    return found


def _sheet(content: bytes, choices: Choices, account: Account) -> table.Table:
    tables = {name: found for name, grid in workbook.sheets(content).items() if (found := table.find(grid))}
    if not tables:
        raise InputError("file", _NO_TABLE)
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
