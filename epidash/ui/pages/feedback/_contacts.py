"""Why transmission falls by (1 - v)²: a drawn town, and many random trials."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.params import Params, Whole
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.feedback._common import Feedback
from epidash.ui.words import count, number, percent


class _Experiment(Params):
    v: float = declare.share(0.5, "Kept apart", symbol="v", help="They are drawn at random, infectious or not.")
    seed: Whole = declare.whole(
        1, 0, 1_000_000, "Random draw", unit="number", slider=(0, 50, 1), help="Each number gives other contacts."
    )


@dataclass(frozen=True)
class _Drawing:
    """A figure without its axes."""

    figure: Figure

    def to_dict(self) -> dict[str, Any]:
        drawn = self.figure.to_dict()
        for axis in ("xaxis", "yaxis"):
            drawn["layout"][axis] |= {"visible": False, "fixedrange": True}
        return drawn


def _town(town: dict[str, Any]) -> _Drawing:
    x, y, infectious, apart, left = (np.array(town[key]) for key in ("x", "y", "infectious", "apart", "left"))
    contacts = np.array(town["contacts"])
    figure = Figure(Axis(""), Axis(f"A town of {len(x)} people"))
    for chosen, label, colour, dash, width in (
        (contacts[~left], "Contact prevented", palette.BASELINE, "dot", 1),
        (contacts[left], "Contact that can infect", palette.INFECTIOUS, "solid", 2.5),
    ):
        across, up = (np.column_stack([values[chosen], np.full(len(chosen), np.nan)]).ravel() for values in (x, y))
        figure.line(across, up, label, colour, dash=dash, width=width, tooltip=False)
    for group, label, colour, symbol in (
        (infectious, "Infectious", palette.INFECTIOUS, "diamond"),
        (~infectious, "Susceptible", palette.SUSCEPTIBLE, "circle"),
    ):
        for chosen, hollow in ((group & ~apart, False), (group & apart, True)):
            name = f"{label}, kept apart" if hollow else label
            figure.points(x[chosen], y[chosen], name, colour, symbol=symbol, hollow=hollow, tooltip=False)
    return _Drawing(figure)


def _draw(context: Feedback) -> Content:
    v, found = context.options.v, context.analyse("contact_graph", context.options.model_dump())
    shares, left = np.array(found["v"]), found["town"]["left"]
    figure = Figure(Axis.share("People kept apart, v", (0, 1)), Axis.share("Contacts that can still infect"))
    figure.points(shares, found["contacts_left"], "One random trial", palette.INFECTIOUS, size=5)
    figure.line(shares, (1 - shares) ** 2, "(1 − v)^{2}", palette.INK, width=2)
    figure.line([0, 1], [1, 0], "1 − v", palette.BASELINE, dash="dash", width=2)
    figure.points(v, np.mean(left), "The town", palette.MEASURES, symbol="star", size=15)
    lead = (
        f"Infection needs two people to be out and about. With {percent(v)} kept apart, the chance is "
        f"{percent(1 - v)} for one of them and **{percent((1 - v) ** 2)}** for both."
    )
    caption = (
        f"In the town, {sum(left)} of {count(len(left), 'contact')} between an infectious and a susceptible person "
        f"remain: {percent(float(np.mean(left)), 2)}. Over {count(len(shares), 'trial')} on larger random graphs, "
        f"(1 − v)^{{2}} is typically out by {number(100 * found['error_of_square'], 2)} percentage points, and "
        f"1 − v by {number(100 * found['error_of_line'], 2)}."
    )
    return Content([_town(found["town"]), figure], caption, lead=lead)


CONTACTS: Panel[FeedbackParams] = Panel(
    "contacts", "Why transmission falls by (1 − v)²", _draw, _Experiment, slow=always,
    folded="An experiment on random contacts, with a share v of people kept apart.",
)  # fmt: skip
