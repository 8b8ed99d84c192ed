"""What the user chose, what the reader made of the file, and the questions that it cannot settle."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from epidash.errors import InputError

ALL = "*"
"""As a value in `Choices.where`: every value of that column, added up."""

_MAX_OPTIONS = 5000
_MAX_LISTED = 300
_LABELS = {
    "encoding": "Text encoding",
    "sheet": "Sheet",
    "date_column": "Dates are in",
    "date_format": "Dates are written",
    "column": "Cases are in",
    "decimal": "Decimal mark",
    "unreadable": "Unreadable rows",
    "repeats": "Repeated dates",
    "kind": "The counts are",
    "period": "A date is its period's",
    "weeks": "The weeks are",
    "count": "Each row is",
    "hidden": "A hidden count is",
    "first_date": "Date of the first row",
    "every": "There is a row for each",
    "timestamps": "The times are",
    "member": "File in the archive",
    "empty_lines": "An empty line is",
}


@dataclass(frozen=True)
class Choices:
    """The user's answers. The reader works out whatever is None, or asks."""

    column: str | None = None
    where: tuple[tuple[str, str], ...] = ()
    """Pairs of column and value. Several values of one column are added up."""
    kind: str | None = None
    sheet: str | None = None
    encoding: str | None = None
    date_column: str | None = None
    date_format: str | None = None
    decimal: str | None = None
    period: str | None = None
    repeats: str | None = None
    unreadable: str | None = None
    weeks: str | None = None
    count: str | None = None
    """`rows` for a list with a row for each patient."""
    hidden: str | None = None
    """What a hidden count such as `<5` counts as: a number, or `skip` for no report."""
    first_date: str | None = None
    every: str | None = None
    timestamps: str | None = None
    member: str | None = None
    empty_lines: str | None = None

    @staticmethod
    def pairs(filters: Iterable[str]) -> tuple[tuple[str, str], ...]:
        """`where` from texts such as `Country=France`."""
        split = [text.partition("=") for text in filters]
        if len(split) > _MAX_LISTED or not all(sign for _, sign, _ in split):
            raise InputError("where", f"Write each filter as COLUMN=VALUE, and give at most {_MAX_LISTED}.")
        return tuple((column, value) for column, _, value in split)


@dataclass(frozen=True)
class Decision:
    """One thing that the user can change. `value` is None while it is an open question."""

    field: str
    label: str
    value: str | None
    options: Mapping[str, str]
    """From each value to its description."""


class QuestionError(InputError):
    """The file can be read in more than one way, and the user has to say which."""

    def __init__(self, question: str, decision: Decision) -> None:
        prefix = f"{decision.label}=" if decision.field == "where" else ""
        listed = [
            f"{prefix}{value}" + ("" if text == value else f" ({text})") for value, text in decision.options.items()
        ]
        more = "; and more" if len(listed) > _MAX_LISTED else ""
        choices = f" The choices: {'; '.join(listed[:_MAX_LISTED])}{more}." if listed else ""
        super().__init__(decision.field, question + choices)
        self.question = question


@dataclass
class Account:
    """What has been understood so far. It is filled as the file is read, so it outlives a refusal."""

    decisions: list[Decision] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    preview: list[list[str]] = field(default_factory=list)
    """The corner of the table: its header, then a few rows."""

    def settle(self, name: str, value: str, options: Iterable[str], label: str | None = None) -> str:
        """Record a decision and return its value. `options` are values, or map values to descriptions."""
        decision = _decision(name, value, options, label)
        self.decisions.append(decision)
        return value

    def ask(self, name: str, question: str, options: Iterable[str], label: str | None = None) -> NoReturn:
        decision = _decision(name, None, options, label)
        self.decisions.append(decision)
        raise QuestionError(question, decision)

    def decide(self, name: str, value: str | None, question: str, options: Mapping[str, str]) -> str:
        """Settle on `value` if it is one of `options`, else ask."""
        if value is None:
            self.ask(name, question, options)
        if value not in options:
            self.ask(name, f"{quote(value)} does not suit this file.", options)
        return self.settle(name, value, options)


def quote(text: str) -> str:
    """The user's text, cut to fit a message."""
    return f"“{shorten(text)}”"


def shorten(text: str) -> str:
    return text if len(text) <= 60 else text[:59] + "…"


def _decision(name: str, value: str | None, options: Iterable[str], label: str | None) -> Decision:
    texts = options if isinstance(options, Mapping) else {}
    kept = list(options)[:_MAX_OPTIONS]
    if value is not None and value not in kept:
        kept.append(value)
    return Decision(name, label or _LABELS[name], value, {key: texts.get(key, key) for key in kept})
