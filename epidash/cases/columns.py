"""Which column holds the dates, and which the cases."""

import pandas as pd

from epidash.cases import numbers, words
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.table import Table
from epidash.errors import InputError

_SAMPLE = 50


def date_column(table: Table, chosen: str | None, account: Account) -> int:
    names = [table.names[i] for i in table.date_columns]
    if chosen is not None:
        found = words.find(chosen, names)
        if found is None:
            account.ask("date_column", f"No column of dates is named {quote(chosen)}.", names)
    else:
        # A week or a time of export that follows from the finest dates is no rival to them.
        frame = pd.DataFrame(table.body[:, table.date_columns], dtype=object)
        distinct = frame.nunique()
        found = int(distinct.argmax())
        if len(names) > 1 and len(frame.drop_duplicates()) > distinct.max():
            found = words.find("date", names)
        if found is None:
            account.ask("date_column", "Several columns hold dates. Which are the dates of the cases?", names)
    account.settle("date_column", names[found], names)
    return table.date_columns[found]


def count_column(table: Table, choices: Choices, account: Account) -> int:
    numeric = [name for i, name in enumerate(table.names) if i not in table.date_columns and is_numeric(table, i)]
    if not numeric:
        raise InputError("file", "No column holds counts. The file needs a number of cases beside each date.")
    if choices.column is None:
        filtered = {words.key(name) for name, _ in choices.where}
        name = _evident([name for name in numeric if words.key(name) not in filtered], choices.kind)
        if name is None:
            account.ask("column", "Which column holds the cases?", numeric)
    else:
        found = words.find(choices.column, table.names)
        if found is None or table.names[found] not in numeric:
            account.ask("column", f"No column of counts is named {quote(choices.column)}.", numeric)
        name = table.names[found]
    return table.names.index(account.settle("column", name, numeric))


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
