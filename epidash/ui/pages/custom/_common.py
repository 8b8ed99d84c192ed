"""How the page names and plots what the text declares."""

import re
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from epidash.flows._notation import TypedModel
from epidash.flows._writing import Writer
from epidash.models.custom import CustomParams
from epidash.models.custom._outlook import INFECTIONS, counting
from epidash.models.params import Params
from epidash.ui._flow_diagram import colours
from epidash.ui.axis import Axis
from epidash.ui.context import Context
from epidash.ui.markup import plain

Typed: TypeAlias = Context[CustomParams]
NO_MEASURES = "no measures"
_LONGEST_MEANING = 24


@lru_cache(maxsize=32)
def writer_of(typed: TypedModel) -> Writer:
    return Writer(typed.declaration)


def symbol(params: CustomParams, name: str) -> str:
    """As the diagram and the equations have it."""
    return writer_of(params.typed).name(name)


def meaning(typed: TypedModel, name: str) -> str:
    """The first few words of the comment beside a compartment's start, if they are short enough for a label."""
    line = typed.lines.get(name)
    if sum(other == line for other in typed.lines.values()) > 1:  # The comment is about all the values on its line.
        return ""
    words = re.split(r"[,;(]", typed.comments.get(name, ""))[0].strip()
    return plain(words.replace("*", "∗")) if len(words) <= _LONGEST_MEANING and words.isprintable() else ""


def called(params: CustomParams, name: str) -> str:
    """Such as "I (infectious)"."""
    return f"{symbol(params, name)} ({words})" if (words := meaning(params.typed, name)) else symbol(params, name)


def colour(params: CustomParams, name: str) -> str:
    return colours(params.compartments)[name]


def amount_axis(context: Typed, title: str, values: Any) -> Axis:
    """On the chosen scale, which `values` keep from reaching absurdly low."""
    highest = np.nanmax(np.array([*np.ravel(values), 0], dtype=float)) or 1.0
    return Axis(title, log=context.view.scale == "log", floor=1e-8 * float(highest), from_zero=True)


def usable(context: Typed, options: Params | None = None) -> dict[str, Any]:
    """A panel's options, less any name that has gone from the text since it was chosen."""
    params, values = context.params, (options or context.options).model_dump()
    for key in values.keys() & {"x", "y", "compartment", "peak_of", "final_of", "parameter"}:
        if key == "final_of" and values[key] == INFECTIONS and counting(params):
            continue
        known = params.typed.settings if key == "parameter" else params.compartments
        values[key] = values[key] if params.typed.find(values[key]) in known else ""
    if values.get("measure", 0) > len(params.measures):
        values["measure"] = 1
    return values
