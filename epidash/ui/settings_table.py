"""Parameter values in words, for the brief and for comparisons."""

from functools import lru_cache
from typing import Any

from epidash.models.params import Declared, Params, declarations
from epidash.ui.content import Table
from epidash.ui.markup import plain
from epidash.ui.words import number

_SINGULAR = {"people": "person", "days": "day", "groups": "group"}


def label_of(declared: Declared) -> str:
    return f"{declared.label} ({declared.symbol})" if declared.symbol else declared.label


def in_words(declared: Declared, value: Any) -> str:
    if value is None:
        return declared.null
    if declared.row:
        columns = declarations(declared.row).items()
        rows = (
            ", ".join(
                f"{column.symbol or column.label.lower()} {in_words(column, getattr(row, name))}"
                if column.kind != "text"
                else plain(getattr(row, name))
                for name, column in columns
                if column.applies(row)
            )
            for row in value
        )
        return "; ".join(rows) or "none"
    if declared.percent:
        return f"{number(100 * value, 7)}%"
    if declared.kind in ("number", "whole"):
        shown, unit = number(value, 7), _SINGULAR.get(declared.unit, declared.unit) if value == 1 else declared.unit
        return f"day {shown}" if declared.unit == "day" else f"{shown} {unit}".strip()
    if declared.kind == "flag":
        return "yes" if value else "no"
    return declared.choices.get(value) or plain(str(value))


def settings_table(params: Params) -> Table:
    """The parameters that apply."""
    rows = [
        _row(type(params), name, getattr(params, name))
        for name, declared in declarations(type(params)).items()
        if declared.applies(params) and not declared.hidden
    ]
    return Table(("Setting", "Value"), rows)


@lru_cache(maxsize=256)
def _row(params: type[Params], name: str, value: Any) -> tuple[str, str]:
    declared = declarations(params)[name]
    return label_of(declared), in_words(declared, value)
