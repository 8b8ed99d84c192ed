"""Parameter declarations. A control, its checks, link key, schema and docs row all follow from one."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Annotated, Any, Literal, TypeAlias

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

MAIN = ""
"""The group of controls that is always open."""
SETTING = "Population and time"
MAX_DAYS = 3650
MAX_POPULATION = 1e10

Kind: TypeAlias = Literal["number", "whole", "choice", "flag", "text", "date", "rows"]


class Params(BaseModel):
    """A frozen set of declared values. A check across fields raises InputError in a model validator."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, validate_default=True)


@dataclass(frozen=True)
class Declared:
    """All that is known of one parameter. Symbols and help may hold `t_{I}` and `x^{2}`."""

    kind: Kind
    label: str
    help: str = ""
    unit: str = ""
    symbol: str = ""
    group: str = MAIN
    order: int = 0
    """Controls are sorted by this, then stand as declared."""
    when: Mapping[str, tuple[Any, ...]] = field(default_factory=dict)
    """It applies only while each named parameter has one of the listed values."""
    low: float = 0
    high: float = 0
    """The bounds of a number, of a text's length or of the count of rows."""
    slider: tuple[float, float | str, float] | None = None
    """The usual range and the step. The top may be "days", or another parameter to stay a step below."""
    log: bool = False
    before: str = ""
    """A parameter that must not be lower. Either one's slider pushes the other along."""
    null: str = ""
    """What None means, in a few words. Empty where None is not allowed."""
    unset: float | None = None
    """Where the slider starts when the user turns None off."""
    choices: Mapping[str, str] = field(default_factory=dict)
    row: type[Params] | None = None
    new_row: Mapping[str, Any] = field(default_factory=dict)
    sums_to_one: str = ""
    """The column of a table that the user can rescale to sum to 1."""
    hidden: bool = False
    lines: int = 0
    """The height of the box for a text of several lines."""

    @property
    def percent(self) -> bool:
        """Whether it is a share. Controls show those in percent; links, files and the API hold fractions."""
        return self.kind == "number" and self.unit.startswith("share")

    def __call__(self, schema: dict[str, Any]) -> None:
        """Add to the field's JSON Schema; pydantic calls this."""
        extras: dict[str, Any] = {"unit": self.unit, "symbol": self.symbol, "appliesWhen": dict(self.when)}
        schema.update({key: value for key, value in extras.items() if value})

    def applies(self, params: Params) -> bool:
        return all(getattr(params, name) in values for name, values in self.when.items())


def declarations(params: type[Params]) -> dict[str, Declared]:
    """Each parameter's declaration, in the order of the controls."""
    return _declarations(params)


@cache
def _declarations(params: type[Params]) -> dict[str, Declared]:
    found = {
        name: info.json_schema_extra
        for name, info in params.model_fields.items()
        if isinstance(info.json_schema_extra, Declared)
    }
    return dict(sorted(found.items(), key=lambda item: item[1].order))


def _field(default: Any, declared: Declared, **constraints: Any) -> Any:
    return Field(default, title=declared.label, description=declared.help, json_schema_extra=declared, **constraints)


def number(default: Any, low: float, high: float, label: str, **more: Any) -> Any:
    """A real number from `low` to `high`. `more` sets fields of `Declared`; a default of `...` requires it."""
    declared = Declared("number", label, low=low, high=high, **more)
    return _field(default, declared, ge=low, le=high, strict=True)


def whole(default: Any, low: int, high: int, label: str, **more: Any) -> Any:
    """A whole number; annotate it as `Whole`."""
    return _field(default, Declared("whole", label, low=low, high=high, **more), ge=low, le=high)


def choice(default: str, choices: Mapping[str, str], label: str, **more: Any) -> Any:
    """One of `choices`, which maps each value to its label; annotate it as a Literal of the values."""
    return _field(default, Declared("choice", label, choices=choices, **more))


def flag(default: bool, label: str, **more: Any) -> Any:
    return _field(default, Declared("flag", label, **more), strict=True)


def text(default: Any, longest: int, label: str, **more: Any) -> Any:
    """One line of the user's own text."""
    declared = Declared("text", label, high=longest, **more)
    return _field(default, declared, max_length=longest, strict=True, pattern=r"^[^\x00-\x1f\x7f\uFFFE\uFFFF]*$")


def long_text(default: Any, longest: int, label: str, *, lines: int = 10, **more: Any) -> Any:
    """The user's own text, which may hold tabs and line breaks."""
    declared = Declared("text", label, high=longest, lines=lines, **more)
    printable = r"^[^\x00-\x08\x0b\x0c\x0e-\x1f\x7f\uFFFE\uFFFF]*$"
    return _field(default, declared, max_length=longest, strict=True, pattern=printable)


def date(default: dt.date | None, label: str, **more: Any) -> Any:
    """A calendar date; annotate it as `IsoDate`."""
    return _field(default, Declared("date", label, **more))


def rows(default: Any, row: type[Params], fewest: int, most: int, label: str, **more: Any) -> Any:
    """A table; annotate it as `tuple[Row, ...]` and give `new_row`, the values of an added row.

    A row may hold tables of its own, and a column's `when` names other columns of its row.
    """
    declared = Declared("rows", label, low=fewest, high=most, row=row, **more)
    return _field(default, declared, min_length=fewest, max_length=most, fail_fast=True)


def _only_numbers(value: Any) -> Any:
    if isinstance(value, bool | str):
        raise ValueError("must be a whole number")
    return value


def _only_iso_dates(value: Any) -> dt.date:
    try:
        day = dt.date.fromisoformat(str(value)) if isinstance(value, str | dt.date) else None
    except ValueError:
        day = None
    if day is None or not 1800 <= day.year <= 2200:
        raise ValueError("must be a date from 1800 to 2200, written like 2020-03-15")
    return day


Whole: TypeAlias = Annotated[int, BeforeValidator(_only_numbers)]
IsoDate: TypeAlias = Annotated[dt.date, BeforeValidator(_only_iso_dates)]


def population(default: float) -> Any:
    return number(
        default, 1, MAX_POPULATION, "Population", unit="people", symbol="N", group=SETTING, order=90,
        slider=(1e3, 1e9, 1), log=True, help="How many people live in the place.",
    )  # fmt: skip


def horizon(default: float, usual_most: float = 1500) -> Any:
    return number(
        default, 1, MAX_DAYS, "Time shown", unit="days", group=SETTING, order=91, slider=(10, usual_most, 1),
        help="How far the simulation runs. It does not change earlier days.",
    )  # fmt: skip


def day(default: Any, label: str, *, step: float = 1, **more: Any) -> Any:
    """A moment, in days from the start, whose slider spans the time shown."""
    return number(default, 0, MAX_DAYS, label, unit="day", slider=(0, "days", step), **more)


def share(default: Any, label: str, **more: Any) -> Any:
    """A fraction from 0 to 1."""
    return number(default, 0, 1, label, **{"unit": "share, 0 to 1", "slider": (0, 1, 0.01), **more})


class ModelParams(Params):
    """What every model takes. A model declares `population` and `days` again with its own defaults."""

    population: float = population(1e6)
    days: float = horizon(365)
    start_date: IsoDate | None = date(
        None, "Date of day 0", group=SETTING, order=92, null="No date",
        help="Set it to read the results in calendar dates.",
    )  # fmt: skip
