"""The kinds of strategy side by side."""

from typing import Any

from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._params import STRATEGIES as NAMES
from epidash.ui import palette
from epidash.ui.content import Action, Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.feedback._common import KEPT_APART, Feedback, infections
from epidash.ui.words import listing, percent

_PLACES = ("1st", "2nd", "3rd", "4th")
_BEST = {"effect": "Fewest infections", "intensity": "Mildest", "duration": "Shortest"}


def _draw(context: Feedback) -> Content:
    params, say, found = context.params, context.say, context.analyse("strategies")
    rows = found["strategies"]
    ends = [row["extinct_day"] for row in rows if row["extinct_day"]]
    axis = say.time_axis(last=min(params.days, max(30, 2 * max(ends)))) if ends else say.time_axis()
    cases = Figure(axis, say.amount_axis("Infectious at once"), height=260, by_x=True)
    measures = Figure(axis, KEPT_APART, height=260, by_x=True)
    for row, colour, dash in zip(rows, palette.OTHERS, palette.DASHES, strict=False):
        curve = context.variant(strategy=row["strategy"], stop_at_extinction=True).curve
        shown = slice(curve["t"].searchsorted(axis.range[1] if axis.range else params.days) + 1)
        for figure, column in ((cases, "infectious"), (measures, "v")):
            figure.line(curve["t"][shown], curve[column][shown], NAMES[row["strategy"]], colour, dash=dash)
    titles = (
        "Outcome", f"Effect: infections by {say.day(params.days)}", "Intensity: mean share kept apart", "Duration",
        "Time kept apart, each",
    )  # fmt: skip
    names = {kind: f"“{name}”" for kind, name in NAMES.items()}
    winners = [
        f"**{title}:** {listing([names[row['strategy']] for row in rows if row[f'{rank}_rank'] == 1])}."
        for rank, title in _BEST.items()
        if any(row[f"{rank}_rank"] > 1 for row in rows)
    ]
    caption = (
        "All begin from your start and are lifted once it dies out, at under 1 infectious per 100,000. The three "
        f"standard kinds have a full strength of {percent(params.v0)}. The least comes 1st. With no measures the "
        f"infections come to {infections(context, found['no_measures']['infected_total'])}."
    )
    actions = [
        Action(f"Use “{NAMES[row['strategy']]}”", {"strategy": row["strategy"]})
        for row in rows
        if row["strategy"] != params.strategy
    ]
    cells = zip(titles, *(_cells(context, row) for row in rows), strict=True)
    table = Table(["Result", *(NAMES[row["strategy"]] for row in rows)], list(cells))
    return Content([cases, measures], caption, [table], actions, lead=" ".join(winners))


def _cells(context: Feedback, row: dict[str, Any]) -> list[str]:
    say, length = context.say, row["control_days"]
    if row["extinct_day"] is not None:
        outcome = f"Dies out on {say.day(row['extinct_day'])}"
    elif row["level"]:
        outcome = f"Settles at {say.amount(row['level'])}"
    else:
        outcome = {"dies_out": "Dies out in the end", "waves": "Endless waves"}.get(row["outcome"], "Undecided")
    values = {
        "effect": infections(context, row["infected_total"]),
        "intensity": percent(row["v_mean"]),
        "duration": "Still on" if length is None else say.span(length),
    }
    ranked = [f"{value} ({_PLACES[row[f'{rank}_rank'] - 1]})" for rank, value in values.items()]
    return [outcome, *ranked, say.span(row["v_total"])]


STRATEGIES: Panel[FeedbackParams] = Panel(
    "strategies", "The kinds of strategy side by side", _draw, slow=always, wide=True, in_brief=True
)
