"""Which column holds the dates, and which the cases."""

import pandas as pd

from epidash.cases import _faults, _hidden, _terms, numbers, words
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.table import Table
from epidash.errors import InputError

_SAMPLE = 50


def date_column(table: Table, chosen: str | None, account: Account, patients: bool = False) -> int:
    """The column to date the cases by. A patient has several dates, and none of them follows from another."""
    names = [table.names[i] for i in table.date_columns]
    if chosen is not None:
        found = words.find(chosen, names)
        if found is None:
            account.ask("date_column", f"No column of dates is named {quote(chosen)}.", names)
    else:
        # A week or a time of export that follows from the finest dates is no rival to them.
        rivals = [i for i, name in enumerate(names) if name not in _terms.BIRTH] or list(range(len(names)))
        frame = pd.DataFrame(table.body[:, [table.date_columns[i] for i in rivals]], dtype=object)
        distinct = frame.nunique()
        found = rivals[int(distinct.argmax())]
        if len(rivals) > 1 and (patients or len(frame.drop_duplicates()) > distinct.max()):
            found = words.find("date", names)
        if found is None:
            account.ask("date_column", "Several columns hold dates. Which are the dates of the cases?", names)
    account.settle("date_column", names[found], names)
    return table.date_columns[found]


def count_column(table: Table, choices: Choices, account: Account) -> int:
    numeric = _candidates(table, choices)
    if not numeric:
        raise InputError("file", "No column holds counts. The file needs a number of cases beside each date.")
    if choices.column is None:
        filtered = {words.key(name) for name, _ in choices.where}
        numeric = [name for name in numeric if not _terms.is_personal(name) or name == "ID"] or numeric
        free = [name for name in numeric if words.key(name) not in filtered and not _terms.is_personal(name)]
        name = _evident(free, choices.kind)
        if name is None:
            account.ask("column", "Which column holds the cases?", numeric)
    else:
        found = words.find(choices.column, table.names)
        if found is None or table.names[found] not in numeric:
            account.ask("column", f"No column of counts is named {quote(choices.column)}.", numeric)
        name = table.names[found]
    return table.names.index(account.settle("column", name, numeric))


def _candidates(table: Table, choices: Choices) -> list[str]:
    """The columns with numbers, and those that should have them but hold only errors or hidden counts."""
    others = [(i, name) for i, name in enumerate(table.names) if i not in table.date_columns]
    numeric = {i for i, _ in others if is_numeric(table, i)}

    def is_spoilt(column: int, name: str) -> bool:
        if numeric and name not in words.CASES and name != choices.column:
            return False
        cells = [cell for cell in pd.unique(table.body[:, column])[:_SAMPLE] if not numbers.is_missing(cell)]
        spoilt = sum(_faults.is_fault(cell) or (name in words.CASES and _hidden.is_mark(cell)) for cell in cells)
        return 2 * spoilt > len(cells)

    return [name for i, name in others if i in numeric or is_spoilt(i, name)]


def is_numeric(table: Table, column: int) -> bool:
    """Whether a good part of a column's distinct values are numbers."""
    values = pd.unique(table.body[:, column])
    sample = values[:: max(1, len(values) // _SAMPLE)]
    filled = [value for value in sample if not numbers.is_missing(value)]
    return bool(filled) and 3 * sum(map(numbers.is_number, filled)) >= len(filled)


def _evident(names: list[str], kind: str | None) -> str | None:
    """The one column that can be meant, if the headers leave only one."""
    if len(names) > 1:
        calendar = (words.YEAR, words.MONTH, words.WEEK, words.DAY, words.NOT_COUNTS)
        names = [name for name in names if name in words.CASES or not any(name in part for part in calendar)]
    if len(names) > 1:
        names = [name for name in names if name in words.CASES and name not in words.NOT_CASES]
    if len(names) > 1:
        # New and cumulative cases side by side are one series written twice.
        running = [name for name in names if name in words.CUMULATIVE]
        if not running and any(name in words.NEW for name in names):
            running = [name for name in names if name in words.TOTAL and name not in words.NEW]
        if len(running) == 1:
            names = running if kind == "cumulative" else [name for name in names if name not in running]
    return names[0] if len(names) == 1 else None
