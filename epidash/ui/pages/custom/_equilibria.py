"""The table of equilibria."""

from typing import Any

from epidash.models.custom import CustomParams
from epidash.ui.content import Content, Table
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, symbol
from epidash.ui.words import listing, number

_STABILITY = {
    "stable": "Stable: after a small push it comes back",
    "unstable": "Unstable: a small push can grow",
    "neutral": "Neutral: a small push does not grow at first, nor is it undone",
    "unknown": "Not known: a rate has no slope here",
}
_KINDS = {True: "With infection", False: "No infection", None: "At rest"}


def _stability(entry: dict[str, Any]) -> str:
    words = _STABILITY[entry["stability"]]
    return f"{words}, in waves {number(entry['period'])} days apart" if entry["period"] else words


def _lead(found: dict[str, Any]) -> str:
    stable = [entry for entry in found["equilibria"] if entry["stability"] == "stable"]
    if found["continuum"]:
        return "It can rest in **a whole range of states**, so where it ends depends on its start. Here are two."
    if not found["equilibria"]:
        return "The search found **no equilibrium** without a negative amount."
    if len(stable) != 1:
        return (
            "The search found **several stable equilibria**, so the start decides."
            if stable
            else "The search found **no stable equilibrium**."
        )
    return {
        True: "The search found one stable equilibrium, and in it **the infection stays**.",
        False: "The search found one stable equilibrium, and in it **the infection is gone**.",
        None: "The search found **one stable equilibrium**.",
    }[stable[0]["infected"]]


def _draw(context: Typed) -> Content:
    params, found = context.params, context.analyse("equilibria")
    if found["depends_on_time"]:
        return Content(
            lead="The rates change with time, so the model has no fixed state of rest.",
            caption="To look for one, switch that change off: set the strength of the seasons to 0, for example.",
        )
    rows = [
        (
            _KINDS[entry["infected"]],
            "; ".join(
                f"{symbol(params, name)}\u00a0=\u00a0{number(value, 4)}" for name, value in entry["state"].items()
            ),
            _stability(entry),
        )
        for entry in found["equilibria"]
    ]
    caption = "The search is numerical and may miss some. It keeps any total that the flows conserve as it is on day 0."
    if params.measures:
        caption += " Parameters are as the measures leave them on the last day."
    if tallies := [symbol(params, name) for name in found["tallies"]]:
        caption += f" Left out, since no rate depends on them: {listing(tallies)}."
    return Content(
        caption=caption, tables=[Table(("Kind", "State", "Stability"), rows)] if rows else [], lead=_lead(found)
    )


PANEL: Panel[CustomParams] = Panel("equilibria", "Equilibria: where it can come to rest", _draw, slow=always)
