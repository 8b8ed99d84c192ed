"""The paper's sensitivity study."""

from typing import Literal

from epidash.models import params as declare
from epidash.models.feedback import MODEL, FeedbackParams
from epidash.models.params import Params
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.feedback._common import Feedback
from epidash.ui.words import listing, number, percent

_NAMES = {
    "beta": "Transmission, β",
    "k": "Onset, k",
    "alpha": "Recovery, α",
    "gamma": "Waning, γ",
    "v": "Kept apart, v",
}
_GROUPS = {column: f"{MODEL.describe(column).label} ({column})" for column in "SEIR"}
_SPREAD = 0.25


class _Study(Params):
    v: float = declare.share(0.4, "Kept apart", symbol="v", help="The study holds the measures at this strength.")
    group: Literal["S", "E", "I", "R"] = declare.choice("I", _GROUPS, "Group to plot")


def _draw(context: Feedback) -> Content:
    options = context.options
    found = context.analyse("sensitivity_study", {"v": options.v, "spread": _SPREAD})
    change = Axis(f"Local sensitivity of {options.group}")
    local = Figure(context.say.time_axis(), change, by_x=True)
    for index, (name, label) in enumerate(_NAMES.items()):
        values, dash = found["local"][options.group][name]["elasticity"], palette.DASHES[index % len(palette.DASHES)]
        local.line(found["t"], values, label, palette.OTHERS[index], dash=dash, width=2)
    ranked = Figure(
        Axis("Partial rank correlation (PRCC)", (-1, 1), hover=".2f"),
        Axis("Effect on infections per case", ticks=tuple(reversed(_NAMES.values()))),
    )
    ranked.bars([found["prcc"][name] for name in reversed(_NAMES)], "", palette.SUSCEPTIBLE, across=True)
    rows = [
        [
            label.rpartition(" ")[2],
            *(_shown(found["local"][group][name]["mean"]) for group in _GROUPS),
            _shown(found["prcc"][name]),
        ]
        for name, label in _NAMES.items()
    ]
    caption = (
        f"With your disease and start, and {percent(options.v)} always kept apart, a case infects β(1 − v)^{{2}}/α = "
        f"{number(found['reproduction_number'])} others. A local sensitivity of 2 means that a very small rise in "
        "the parameter raises the group by twice that percentage. The bars come from varying all five by "
        f"{percent(_SPREAD)} either way: near 1 a parameter raises the infections per case, near −1 it lowers them, "
        f"and near 0 it does nothing. The table's groups are {listing(list(_GROUPS.values()))}."
    )
    title = "Mean local sensitivity, and PRCC"
    return Content([local, ranked], caption, [Table(("To", *_GROUPS, "PRCC"), rows, title)])


def _shown(value: float | None) -> str:
    return "–" if value is None else number(round(value, 3), 2)


STUDY: Panel[FeedbackParams] = Panel(
    "study", "The paper's sensitivity study", _draw, _Study, slow=always,
    folded="Which rates matter most under measures of constant strength.",
)  # fmt: skip
