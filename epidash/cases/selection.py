"""Narrowing a table of several regions, ages or measures to the series that the user means."""

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import columns, numbers, words
from epidash.cases.choices import ALL, Account, quote
from epidash.cases.table import Table
from epidash.errors import InputError

Rows = NDArray[np.intp]
_MOST_LABELS = 300
"""How many columns are searched for one that tells series apart."""


class Selection:
    """The rows still in play. `series` numbers the series that each belongs to: several are added up."""

    def __init__(self, table: Table, rows: Rows, counts: list[int], account: Account) -> None:
        self.rows = rows
        self.series: Rows = np.zeros(len(rows), dtype=np.intp)
        self._table = table
        self._counts = counts
        self._account = account
        taken = {*table.date_columns, *counts}
        self._free = [i for i in range(len(table.names)) if i not in taken]

    def keep(self, where: tuple[tuple[str, str], ...]) -> None:
        """Apply the user's filters, a column at a time."""
        names = [self._table.names[i] for i in self._free]
        wanted: dict[int, list[str]] = {}
        for name, value in where:
            found = words.find(name, names)
            if found is None:
                known = "; ".join(names[:100]) or "none"
                raise InputError("where", f"There is no column {quote(name)}. Columns to select by: {known}.")
            wanted.setdefault(self._free[found], []).append(value.strip())
        for column, values in wanted.items():
            self._keep(column, values)

    def keep_named(self, name: str) -> None:
        """Where dates run across, a row stands for a column: keep the one that `name` heads, if any does."""
        for column in self._free[:3]:
            if _match(name, _labels(self._table.body[self.rows, column])[1]) is not None:
                return self._keep(column, [name])
        return self._account.notes.append(f"The dates run across, so there is no column {quote(name)} to choose.")

    def require_one_series(self, days: NDArray[np.int64]) -> None:
        """Ask, where a column still tells several series apart. `days` has each table row's day."""
        slots = pd.factorize(self.series * 2**22 + days[self.rows])[0]
        most = int(np.bincount(slots).max())
        best = (False, 0, False)
        splitter = None
        for column in self._free[:_MOST_LABELS]:
            name = self._table.names[column]
            if most == 1 and name not in words.PLACE:
                continue
            cells = self._table.body[self.rows, column]
            textual = not columns.is_numeric(self._table, column)
            # Another count differs from row to row too, but has far more values than a date has rows.
            if not textual and (len(pd.unique(cells)) > 1.5 * most or name in words.NOT_CASES):
                continue
            codes, labels = _labels(cells)
            gain = len(pd.unique(slots * len(labels) + codes)) - int(slots.max()) - 1
            if gain == 0 and not (textual and name in words.PLACE and len(set(labels) - {""}) > 1):
                continue
            rank = (textual, gain, name not in words.NOT_COUNTS)  # a name is easier to pick than its code
            if splitter is None or rank > best:
                best, splitter = rank, column
        if splitter is not None:
            name = self._table.names[splitter]
            options, whole = self._options(*_labels(self._table.body[self.rows, splitter]))
            warning = "" if whole is None else f" {quote(whole)} seems to be the total of the others."
            self._account.ask("where", f"The file has several values of {name}. Which one?{warning}", options, name)

    def _keep(self, column: int, values: list[str]) -> None:
        name = self._table.names[column]
        codes, labels = _labels(self._table.body[self.rows, column])
        options, whole = self._options(codes, labels)
        picked = set(range(len(labels))) if ALL in values else set()
        for value in (value for value in values if value != ALL):
            found = _match(value, labels)
            if found is None:
                self._account.ask("where", f"No row has {quote(value)} as its {name}.", options, name)
            picked.add(found)
        if len(picked) > 1 and whole is not None and labels.index(whole) in picked:
            self._account.notes.append(f"{quote(whole)} seems to be a total, so cases may be counted twice.")
        chosen = ALL if ALL in values else " + ".join(labels[i] for i in sorted(picked))
        self._account.settle("where", chosen, options, name)
        kept = np.isin(codes, list(picked))
        self.rows = self.rows[kept]
        self.series = pd.factorize(self.series[kept] * len(labels) + codes[kept])[0]
        self._free.remove(column)

    def _options(self, codes: Rows, labels: list[str]) -> tuple[dict[str, str], str | None]:
        """The choices for a column, and the value that is the total of the others, if one seems to be."""
        whole = next((label for label in labels if label in words.TOTAL or label in words.EVERYONE), None)
        if whole is None and len(labels) > 2 and self._counts:
            cell_codes, texts = pd.factorize(self._table.body[self.rows, self._counts[-1]])
            sizes = np.array([abs(numbers.parse(text, "point") or 0.0) for text in texts])
            totals = np.bincount(codes, sizes[cell_codes])
            if totals.max() > 0 and abs(totals.sum() / totals.max() - 2) < 0.02:
                whole = labels[totals.argmax()]
        options = {label: label or "blank" for label in labels}
        if whole is None and len(labels) > 1:
            options = {ALL: "all of them, added up", **options}
        return options, whole


def _labels(cells: NDArray[np.object_]) -> tuple[Rows, list[str]]:
    """A code for each cell, and each code's label. Letter case and a closing full stop make no difference."""
    codes, texts = pd.factorize(cells)
    merged, _ = pd.factorize(np.array([text.casefold().rstrip(".") for text in texts], dtype=object))
    return merged[codes], list(texts[np.unique(merged, return_index=True)[1]])


def _match(value: str, labels: list[str]) -> int | None:
    number = numbers.parse(value, "point")
    if number is None or value in labels:
        return words.find(value, labels)
    equal = [i for i, label in enumerate(labels) if numbers.parse(label, "point") == number]
    return equal[0] if len(equal) == 1 else None
