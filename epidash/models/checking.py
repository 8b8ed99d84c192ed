"""Turns raw values into checked parameters, or into a refusal that names the field."""

import difflib
import json
import reprlib
from collections.abc import Iterable, Mapping
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from epidash.errors import InputError, MalformedError
from epidash.models.params import Declared, Params, declarations

_P = TypeVar("_P", bound=Params)


def check(params: type[_P], values: Any, field: str = "params") -> _P:
    """`values` as `params`. `field` is named when they are not even a mapping."""
    if not isinstance(values, Mapping):
        raise InputError(field, "This must be an object of names and values.")
    try:
        return params.model_validate(values)
    except ValidationError as failure:
        raise _explain(params, failure.errors(include_url=False)[0], field) from None


def changed(params: _P, **changes: Any) -> _P:
    """A checked copy of `params` with some values replaced."""
    return check(type(params), {**params.__dict__, **changes})


def parse_json(source: str | bytes, field: str = "body") -> Any:
    """JSON in any Unicode encoding. NaN is let through, so that its field can be named."""
    try:
        return json.loads(source.removeprefix("\ufeff") if isinstance(source, str) else source)
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise MalformedError(field, f"This is not valid JSON: {error.msg.lower()} at {where}.") from None
    except UnicodeDecodeError:
        raise MalformedError(field, "This is not UTF-8 text. Save it again as UTF-8.") from None
    except RecursionError:
        raise MalformedError(field, "This JSON is nested too deeply.") from None
    except ValueError:
        raise MalformedError(field, "This JSON holds a number that is too long.") from None


def excerpt(value: Any) -> str:
    """The start of something that the user sent, safe to put in a message."""
    shown = value if isinstance(value, str) else reprlib.repr(value)
    return "".join(c if c.isprintable() else "?" for c in shown[:60]) + ("…" if len(shown) > 60 else "")


def unknown(field: str, name: Any, known: Iterable[str], what: str) -> InputError:
    """The refusal of a name that does not exist, with the nearest one or the whole list."""
    names = list(known)
    near = difflib.get_close_matches(excerpt(name), names, n=1)
    hint = f"Did you mean {near[0]}?" if near else f"Known: {', '.join(names) or 'none'}."
    return InputError(field, f"There is no {what} called “{excerpt(name)}”. {hint}")


def check_keys(document: Any, allowed: Iterable[str], field: str) -> Mapping[str, Any]:
    """`document`, once it is known to be an object with only the `allowed` keys."""
    if not isinstance(document, Mapping):
        raise InputError(field, f"This must be a JSON object with {', '.join(allowed)}.")
    for key in document:
        if key not in allowed:
            raise unknown(excerpt(key), key, allowed, "key")
    return document


def _explain(params: type[Params], error: ErrorDetails, whole: str) -> InputError:
    path = [excerpt(part) for part in error["loc"]]
    cause = error.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(".".join(filter(None, [*path, cause.field])), cause.reason)
    field = ".".join(path) or whole
    declared = declarations(params).get(path[0]) if path else None
    label, rest = declared.label if declared else "", path[1:]
    while declared and declared.row and rest:
        params, label = declared.row, f"{label}, row {int(rest[0]) + 1}"
        if len(rest) == 1:
            return InputError(field, f"{label} must be an object with {', '.join(declarations(params))}.")
        declared, rest = declarations(params).get(rest[1]), rest[2:]
        label += f": {declared.label}" if declared else ""
    if declared is None:
        return unknown(field, path[-1] if path else "?", declarations(params), "parameter")
    if error["type"] == "missing":
        return InputError(field, f"{label} is missing.")
    return InputError(field, f"{label} {cause or expectation(declared)}.")


def expectation(declared: Declared) -> str:
    """What a value must be, as the end of a sentence."""
    low, high = (f"{bound:,.12f}".rstrip("0").rstrip(".") for bound in (declared.low, declared.high))
    return {
        "number": f"must be a number from {low} to {high}",
        "whole": f"must be a whole number from {low} to {high}",
        "choice": f"must be one of {', '.join(declared.choices)}",
        "flag": "must be true or false",
        "text": f"must be {'plain text' if declared.lines else 'one line'} of at most {high} characters",
        "date": "must be a date written like 2020-03-15",
        "rows": f"must be a list of {low} to {high} rows",
    }[declared.kind]
