"""Line lists, which have a row for each patient: recognising one, and counting its rows."""

import datetime as dt

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import _terms, columns, numbers, words
from epidash.cases.choices import ALL, Account, Choices, quote
from epidash.cases.daily import Reports
from epidash.cases.grid import Texts
from epidash.cases.selection import Rows, Selection
from epidash.cases.table import Table
from epidash.errors import InputError

_Ints = NDArray[np.int64]
WAYS = {"rows": "one case, as in a list of patients", "column": "a number of cases"}
_ONLY_ROWS = {"rows": WAYS["rows"]}
_QUESTION = "If each row is one case, the rows can be counted."
_FILTERS = 6
_FILTER_VALUES = 60


def is_list(table: Table, days: _Ints, choices: Choices, account: Account) -> bool:
    """Whether the rows are to be counted. Asks where they seem to be patients, so that no age is ever added up."""
    if choices.count == "rows":
        account.settle("count", "rows", WAYS)
        return True
    rows, repeated = _selected(table, days, choices)
    names = [name for i, name in enumerate(table.names) if i not in table.date_columns]
    offered = columns._candidates(table, choices)
    meant = offered
    if choices.column is not None:
        index = words.find(choices.column, offered)
        meant = [] if index is None else [offered[index]]

    def ask(reason: str, ways: dict[str, str]) -> None:
        account.preview = [table.preview()[0]]
        account.ask("count", f"{reason} {_QUESTION}", ways)

    # Among the columns of states or countries, ID is Idaho or Indonesia.
    idaho = choices.column is not None and meant == ["ID"] and not repeated
    if not offered:
        ask("No column holds counts.", _ONLY_ROWS)
    if meant and not idaho and all(map(_terms.is_personal, meant)):
        what = "ages" if meant[0] in _terms.AGE else "identifiers"
        ask(f"{quote(meant[0])} holds {what}, not numbers of cases.", _ONLY_ROWS)
    if choices.count is not None:
        account.decide("count", choices.count, "", WAYS)
        return False
    meant = [name for name in meant if not _terms.is_personal(name)]
    numbering = [name for name in meant if _is_numbering(name, table.body[rows, table.names.index(name)], repeated)]
    others = [name for name in meant if name not in numbering]
    # A table of regions may have a column that numbers its rows, too.
    listlike = repeated and not any(map(_names_counts, others)) and (choices.repeats or _is_uneven(days[rows]))
    if numbering and (listlike or not others):
        ask(f"{quote(numbering[0])} seems to number the rows, not to count cases.", WAYS)
    if listlike and choices.column is None and _has_people(table, names, rows):
        ask("The file seems to list patients.", WAYS)
    if repeated and _is_uneven(days[rows]):
        account.settle("count", "column", WAYS)
    return False


def select(table: Table, choices: Choices, account: Account) -> Rows:
    """The rows of the patients meant, with or without a date. Columns to narrow them by are offered."""
    filled = (table.body != "").sum(axis=1)
    heading = (table.body[:, :3] == np.array(table.names[:3], dtype=object)).all(axis=1)
    selection = Selection(table, np.flatnonzero(~heading & (filled > 0)), [], account)
    selection.keep(choices.where)
    taken = {words.key(name) for name, _ in choices.where}
    offers: list[tuple[str, str]] = []
    for i, name in enumerate(table.names[:100]):
        if len(offers) + len(taken) >= _FILTERS:
            break
        if i in table.date_columns or words.key(name) in taken or _terms.is_personal(name):
            continue
        cells = table.body[selection.rows, i]
        most = min(_FILTER_VALUES, len(cells) / 3)
        if len(pd.unique(cells[:1000])) <= most and 1 < len(pd.unique(cells)) <= most:
            offers.append((name, ALL))
    selection.keep(tuple(offers))
    return selection.rows


def undated(table: Table, rows: Rows, column: int, account: Account) -> Rows:
    """Of `rows`, which have no date, those whose date cannot be read. The rest are blank or no patients."""
    body = table.body[rows]
    filled = (body != "").sum(axis=1)
    usual = np.median((table.body[:1000] != "").sum(axis=1))
    first_cells = body[np.arange(len(body)), (body != "").argmax(axis=1)]
    remark = (filled == 1) & (usual > 2) & np.array([" " in cell for cell in first_cells], dtype=bool)
    for i in range(max(0, len(rows) - 20), len(rows)):
        remark[i] |= first_cells[i] in words.TOTAL or first_cells[i] in words.FOOTNOTE
    blank = np.array([numbers.is_missing(cell) for cell in body[:, column]], dtype=bool)
    if lacking := int((blank & ~remark).sum()):
        account.notes.append(f"Rows with no date in {quote(table.names[column])}, which were left out: {lacking:,}.")
    return np.compress(~blank & ~remark, rows)


def tally(table: Table, rows: Rows, days: _Ints, spans: _Ints, account: Account) -> Reports:
    """How many of `rows` have each date. `days` and `spans` have an entry for each of them."""
    if len(rows) == 0:
        raise InputError("file", "None of the chosen rows has a date.")
    for i, name in enumerate(table.names[:100]):
        if name in _terms.IDENTIFIER and name in _terms.NUMBERING:
            known = [cell for cell in table.body[rows, i] if cell]
            if 0 < (again := len(known) - len(set(known))) < len(known) / 2:
                account.notes.append(f"Rows that repeat an earlier {quote(name)}, and were counted too: {again:,}.")
    distinct, first, cases = np.unique(days, return_index=True, return_counts=True)
    shown = ([str(dt.date.fromordinal(day)), str(count)] for day, count in zip(distinct[:5], cases, strict=False))
    account.preview = [["date", "rows counted"], *shown]
    return Reports(np.zeros(len(distinct), dtype=np.int64), distinct, spans[first], cases.astype(np.float64))


def _selected(table: Table, days: _Ints, choices: Choices) -> tuple[Rows, bool]:
    """The dated rows that the filters leave, and whether a series of theirs has a date twice."""
    selection = Selection(table, np.flatnonzero(days), [], Account())
    try:
        selection.keep(choices.where)
    except InputError:  # It is raised again, in its turn.
        return selection.rows[:0], False
    slots = selection.series * 2**22 + days[selection.rows]
    return selection.rows, len(pd.unique(slots)) < len(slots)


def _names_counts(name: str) -> bool:
    return name in _terms.COUNT or (name in words.CASES and name not in _terms.NUMBERING)


def _is_numbering(name: str, cells: Texts, repeated: bool) -> bool:
    """Whether the cells are whole numbers that never repeat, and run on as serial numbers do."""
    sample = cells[:5000]
    counts = _names_counts(name) and not (words.key(name) == "n" and len(sample) >= 8)  # N° is both.
    if len(sample) < 4 or counts or len(set(sample)) < len(sample):
        return False
    found = np.array([numbers.parse(cell, "point") for cell in sample], dtype=np.float64)
    if np.isnan(found).any() or (found % 1).any():
        return False
    named = name in _terms.NUMBERING or name.startswith(("#", "column "))
    if not repeated:
        return named and not name.startswith("column ") and bool((np.diff(found) == 1).all())
    return bool(np.ptp(found) < 1.5 * len(found) or (named and np.ptp(found) < 0.5 * found.min()))


def _has_people(table: Table, names: list[str], rows: Rows) -> bool:
    """Whether a column has an identifier for each row, or ages in single years."""
    for name in filter(_terms.is_personal, names[:100]):
        cells = table.body[rows[:5000], table.names.index(name)]
        if name in _terms.AGE and not columns.is_numeric(table, table.names.index(name)):
            continue
        if len(set(cells)) >= (min(30, 0.6 * len(cells)) if name in _terms.AGE else 0.9 * len(cells)):
            return True
    return False


def _is_uneven(days: _Ints) -> bool:
    """A table of regions or ages has the same number of rows for most dates."""
    rows = np.unique(days, return_counts=True)[1]
    return bool(np.bincount(rows).max() < 0.8 * len(rows))
