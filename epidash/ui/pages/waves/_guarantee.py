"""Whether the paper's conditions guarantee a single peak, and which of them fails."""

from typing import Any

import numpy as np

from epidash.models.waves import WavesParams
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.waves._reading import WavesContext, just_below, of_normal, spells
from epidash.ui.words import listing, number

# What each condition asks, and what is wrong where it fails.
_WORDS = {
    "no_latent_stage": ("No separate latent stage", "the paper proves nothing for a latent stage"),
    "no_births": ("No births", "births keep adding susceptible people"),
    "carriers_recover_first": ("Carriers recover at least as fast as the ill", "carriers outlast the ill"),
    "few_first_carriers": ("Few carriers on day 0", "there are too many carriers on day 0"),
    "low_spread": ("Under one infection per case at all times", "the spread is too high"),
}
_HIGHEST_SHOWN = 20.0


def _here(params: WavesParams, condition: dict[str, Any]) -> str:
    name, value = condition["name"], condition["value"]
    if name == "no_latent_stage":
        return params.variant.upper()
    if name == "carriers_recover_first":
        return f"{number(value)} against {number(condition['limit'])} a day"
    if name == "low_spread":
        bound = " by the paper's bound" if params.has_carriers else ""
        return "no bound" if value is None else f"up to {number(value)}{bound}"
    if name == "few_first_carriers" and value:
        return "few enough" if condition["holds"] else "too many for the ill"
    return f"{number(value)} a day" if value else "none"


def _lead(failed: list[str]) -> str:
    if not failed:
        return "**One peak is guaranteed**, however long you wait: every condition holds."
    reasons = listing([_WORDS[name][1] for name in failed])
    return f"**One peak is not guaranteed**, because {reasons}. That alone does not mean that a second wave comes."


def _running_test(context: WavesContext, found: dict[str, Any]) -> tuple[list[Figure], str]:
    params, say, test = context.params, context.say, np.array(found["test"], dtype=float)
    if np.isnan(test).all():
        return [], ""
    # Carriers who outlast the ill make their ratio grow without bound.
    span = (0, _HIGHEST_SHOWN) if params.has_carriers and np.nanmax(test) > _HIGHEST_SHOWN else None
    axis = Axis("Running test (infections per case)", span, from_zero=True, hover=",.2f")
    figure = Figure(say.time_axis(), axis, height=220, by_x=True)
    name = "From carriers per ill" if params.has_carriers else "Allowing for immunity"
    figure.line(found["t"], test, name, palette.SUSCEPTIBLE)
    figure.hline(1, "One per case")
    figure.shade(spells(params), "Under measures")
    rule = "While the running test is below one, falling illness cannot turn upwards."
    if found["below_from"] is None:
        return [figure], f"{rule} It has not settled below one by {say.day(params.days)}."
    return [figure], (
        f"{rule} It stays there from **{say.day(found['below_from'])}** to the end of the time shown, "
        "so at most one peak falls in that time."
    )


def _cap_contacts(params: WavesParams, limit: float) -> Action:
    level = just_below(limit)
    capped = {name: min(level, getattr(params, name)) for name in ("f_before", "f_during", "f_after")}
    return Action(f"Cap contacts at {of_normal(level)} throughout", capped)


def _guarantee(context: WavesContext) -> Content:
    params, found = context.params, context.analyse("one_peak")
    failed = [condition["name"] for condition in found["conditions"] if not condition["holds"]]
    rows = [
        (_WORDS[condition["name"]][0], _here(params, condition), "yes" if condition["holds"] else "**no**")
        for condition in found["conditions"]
    ]
    figures, caption = _running_test(context, found)
    actions = [_cap_contacts(params, found["contacts_limit"])] if failed == ["low_spread"] else []
    return Content(figures, caption, [Table(("Condition", "Here", "Holds"), rows)], actions, lead=_lead(failed))


GUARANTEE: Panel[WavesParams] = Panel("guarantee", "Is one peak guaranteed?", _guarantee)
