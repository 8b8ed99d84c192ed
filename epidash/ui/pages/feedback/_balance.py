"""The rule v(I) against v̂(I), where a click edits the user's own curve."""

from typing import Any

from epidash import service
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._params import EVERYONE, MAX_POINTS, curve
from epidash.models.feedback._system import knots, rule
from epidash.ui import palette
from epidash.ui.content import Action, Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.feedback._common import KEPT_APART, Feedback, mark_equilibria, rounded
from epidash.ui.words import percent

_REACH = 0.05  # A click within this share of the plot's width takes hold of a point.
_ALONG_THE_RISE = (0, 0.25, 0.5, 1, 2, 4, 8)  # In half levels: where points stand in for the increasing rule.


def _draw(context: Feedback) -> Content:
    params, found = context.params, context.analyse("equilibria")
    top, steady = found["rule"]["infectious"][-1], found["balance"]
    figure = Figure(context.say.amount_axis("Infectious at once, I", log=False, range=(0, top)), KEPT_APART)
    if steady["v"]:
        figure.band(steady["infectious"], 0, steady["v"], "Too weak: cases grow", palette.HARM)
        figure.line(steady["infectious"], steady["v"], "Just enough, v̂(I)", palette.INFECTIOUS, width=2)
    equilibria = list(found["equilibria"])
    for other in context.others:
        theirs = service.analyse("equilibria", other.scenario, {"top_per_100k": top * EVERYONE})
        levels = [level * other.factor for level in theirs["rule"]["infectious"]]
        if theirs["rule"]["v"] != found["rule"]["v"] or other.factor != 1:
            figure.line(levels, theirs["rule"]["v"], other.label, other.colour, dash="dot", width=1.8)
        if theirs["balance"] == steady and other.factor == 1:
            equilibria += theirs["equilibria"]
    figure.line(found["rule"]["infectious"], found["rule"]["v"], "Your measures, v(I)", palette.MEASURES, width=3)
    if params.strategy == "custom" and params.points:
        across, up = zip(*knots(params), strict=True)
        figure.points(across, up, "Your points", palette.MEASURES, symbol="square", size=9)
    mark_equilibria(figure, equilibria, "infectious", "v")
    meaning = (
        "Cases can stay level at no cases, and wherever the two curves meet."
        if steady["v"]
        else "This disease cannot hold a level even without measures, so the only resting point is no cases."
    )
    if params.strategy == "custom":
        return Content(
            [figure], f"{meaning} Click above or below a point to move it, or elsewhere to add one.", [_table(context)]
        )
    return Content(
        [figure],
        f"{meaning} Click the plot to bend the measures into a curve of your own.",
        [_table(context)],
        [Action("Edit this curve", _as_custom(_points(params)))],
    )


def _table(context: Feedback) -> Table:
    rows = [
        (
            context.say.amount(point["infectious"]) if point["infectious"] else "No cases",
            percent(point["v"]),
            _behaviour(context, point),
        )
        for point in context.analyse("equilibria")["equilibria"]
    ]
    return Table(("Infectious", "Kept apart", "Close to it"), rows)


def _behaviour(context: Feedback, point: dict[str, Any]) -> str:
    if not point["infectious"]:
        return "Stable: a few cases die out" if point["stable"] else "Unstable: a few cases spread"
    if point["period"] is None:
        return "Stable: cases return" if point["stable"] else "Unstable: a tipping point"
    trend = "Stable: waves fade" if point["stable"] else "Unstable: waves grow"
    return f"{trend}, {context.say.span(point['period'])} apart"


def _points(params: FeedbackParams) -> list[tuple[float, float]]:
    """The rule as points: the infectious per 100,000, and v."""
    if params.strategy == "custom":
        return sorted({(point.infectious_per_100k, point.v) for point in params.points})
    levels = {
        "decreasing": [0, params.i_max_per_100k],
        "increasing": sorted({rounded(step * params.half_level_per_100k, 0, EVERYONE) for step in _ALONG_THE_RISE}),
    }.get(params.strategy, [0])
    return [(level, round(float(rule(params, level / EVERYONE)[0]), 6)) for level in levels]


def _as_custom(points: list[tuple[float, float]]) -> dict[str, Any]:
    return {"strategy": "custom", "points": curve(*sorted(points))}


def _click(context: Feedback, infectious: float, v: float) -> dict[str, Any]:
    points, level = _points(context.params), rounded(infectious * EVERYONE, 0, EVERYONE)
    reach = _REACH * EVERYONE * context.analyse("equilibria")["rule"]["infectious"][-1]
    nearest = min(points, key=lambda point: abs(point[0] - level), default=None)
    if nearest and (abs(nearest[0] - level) <= reach or len(points) == MAX_POINTS):
        points.remove(nearest)
        level = nearest[0] if abs(nearest[0] - level) <= reach else level
    return _as_custom([*points, (level, min(max(round(v, 2), 0), 1))])


BALANCE: Panel[FeedbackParams] = Panel("balance", "Where cases can come to rest", _draw, click=_click)
