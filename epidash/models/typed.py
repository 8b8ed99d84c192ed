"""Reads values as people type them into a box or an address."""

import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, TypeVar

from epidash.errors import InputError
from epidash.models.checking import check, excerpt, expectation, parse_json
from epidash.models.params import Declared, Params, declarations

_P = TypeVar("_P", bound=Params)
_DECIMAL = re.compile(r"[+-]?([0-9]+[.,]?[0-9]*|[.,][0-9]+)([eE][+-]?[0-9]+)?")
_GROUPED = re.compile(r"([+-]?[1-9][0-9]{0,2}([,.' ])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]*))?")
_COUNTED = ("people", "beds", "reported cases a day")  # 1,900 of these is never 1.9.
_POWERS = {"thousand": 3, "k": 3, "million": 6, "m": 6, "billion": 9, "bn": 9}
_SPELT = re.compile(rf"([0-9., ]+)({'|'.join(_POWERS)})", re.IGNORECASE | re.ASCII)
_FLAGS = {"true": True, "1": True, "false": False, "0": False}


def check_typed(params: type[_P], values: Any) -> _P:
    """Like `check`, but any value may still be the text that was typed."""
    return check(params, _read_all(params, values, ""))


def _read_all(params: type[Params], values: Any, prefix: str) -> Any:
    if not isinstance(values, Mapping):
        return values
    known = declarations(params)
    return {
        name: _read(known[name], value, prefix + name) if name in known else value for name, value in values.items()
    }


def _read(declared: Declared, value: Any, field: str) -> Any:
    if isinstance(value, str) and declared.kind != "text":
        value = value.strip()
        if declared.null and value in ("", "null"):
            return None
        if declared.kind in ("number", "whole"):
            return _read_number(declared, value, field)
        if declared.kind == "flag":
            return _FLAGS.get(value.lower(), value)
        if declared.kind == "rows":
            value = parse_json(value, field)
    if declared.row and isinstance(value, list) and len(value) <= declared.high:
        return [_read_all(declared.row, row, f"{field}.{index}.") for index, row in enumerate(value)]
    return value


def _read_number(declared: Declared, typed: str, field: str) -> float:
    """`2,5` is 2.5, `1e-3` is 0.001, `3 000 000` is three million, and `40%` of a share is 0.4.

    A box that shows percent adds the sign to whatever is typed, and is then answered in percent.
    """
    in_percent = typed.endswith("%") and (declared.percent or declared.high <= 2)
    typed = typed.removesuffix("%").strip() if in_percent else typed
    readings = _readings(typed)
    if (spelt := _SPELT.fullmatch(typed[:60])) and declared.unit in _COUNTED:
        power = _POWERS[spelt[2].lower()]
        readings = [float(Decimal(repr(reading)).scaleb(power)) for reading in _readings(spelt[1].strip())[:1]]
    values = [_hundredth(reading) for reading in readings] if in_percent else readings
    allowed = [value for value in values if declared.low <= value <= declared.high]
    if not values or (in_percent and not allowed):
        wanted = f"{declared.label} {_in_percent(declared) if in_percent else expectation(declared)}"
        problem = f"“{excerpt(typed)}” is not a number" if typed else "the box is empty"
        raise InputError(field, f"{wanted}." if values else f"{wanted}, but {problem}.")
    if len(allowed) == 2 and declared.unit not in _COUNTED:
        raise InputError(field, f"“{typed}” could mean {readings[0]:g} or {readings[1]:g}. Type one of those.")
    return (allowed or values)[-1]


def _readings(typed: str) -> list[float]:
    digits = re.sub(r"\s", " ", typed).replace("−", "-").replace("’", "'")
    readings = []
    if len(digits) <= 40 and _DECIMAL.fullmatch(digits):
        readings.append(float(digits.replace(",", ".")))
    # A lone point is always a decimal point: that is how the boxes and links write numbers.
    if (grouped := _GROUPED.fullmatch(digits)) and not (readings and grouped[2] == "."):
        readings.append(float(f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or 0}"))
    return readings


def _hundredth(value: float) -> float:
    """Moves the point, so that 0.47% is 0.0047 in the link, where dividing gives 0.004699999999999999."""
    return float(Decimal(repr(value)).scaleb(-2))


def _in_percent(declared: Declared) -> str:
    low, high = (f"{100 * bound:,.12f}".rstrip("0").rstrip(".") for bound in (declared.low, declared.high))
    return f"must be a number from {low}% to {high}%"
