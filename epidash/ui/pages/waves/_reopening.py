"""The map of the number of waves over the day of reopening and the contacts after it."""

import math
from typing import Any

import numpy as np

from epidash.models.params import MAX_DAYS
from epidash.models.waves import WavesParams
from epidash.models.waves.params import MAX_CONTACTS
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.waves._reading import CHOICE, WavesContext, day_step, just_below, of_normal, outlook

_KINDS = (
    ("No peak", palette.NEUTRAL),
    ("One wave", palette.SAFE),
    ("One, after reopening", palette.ISOLATED),
    ("Second wave lower", palette.WATCH),
    ("Second wave higher", palette.HARM),
    ("Three or more", palette.CARRIER),
)
_USUAL_CONTACTS = 1.5
_GENERATIONS = 30


def _last_reopening(params: WavesParams) -> float:
    """The horizon, unless that is far later than the disease's own pace calls for. It always holds `t_end`."""
    generation = 1 / params.exits.exposed + 1 / params.exits.ill + params.has_latency / params.latent_rate
    span = max(1.0, min(params.days - params.t_start, math.ceil(_GENERATIONS * generation)))
    while params.t_start + span < params.t_end:  # Doubling keeps the map cached while `t_end` moves.
        span *= 2
    return min(MAX_DAYS, params.t_start + span)


def _kinds(found: dict[str, Any]) -> Array:
    waves, last_day, ratio = (np.array(found[key], float) for key in ("waves", "last_wave_day", "later_over_first"))
    late = last_day > np.array(found["t_end"])
    return np.select([waves == 0, waves == 1, waves == 2], [0, 1 + late, 3 + (ratio > 1)], 5).astype(float)


def _map(context: WavesContext) -> Content:
    params, say = context.params, context.say
    last = _last_reopening(params)
    most = min(MAX_CONTACTS, _USUAL_CONTACTS * max(1, math.ceil(params.f_after / _USUAL_CONTACTS)))
    found = context.analyse("wave_map", {"last_day": last, "most_contacts": most})
    figure = Figure(
        say.time_axis("Day of reopening", last, params.t_start),
        Axis.share("Contacts after reopening (% of normal)", (0, most)),
        height=340,
    )
    figure.regions(found["t_end"], found["f_after"], _kinds(found), _KINDS)
    figure.line(found["t_end"], found["critical_contacts"], "One per case", palette.INK, dash="dot", width=2)
    figure.points(params.t_end, params.f_after, CHOICE, palette.INFECTIOUS, size=13)
    counted = f"up to {say.day(params.days)}" if params.birth_rate else "past the time shown too"
    caption = (
        f"Waves are counted {counted}. Under the dotted line, each case infects fewer than one other at reopening. "
        "Click to set the day and the contacts."
    )
    return Content([figure], caption, actions=_reopen_less(context))


def _reopen_less(context: WavesContext) -> list[Action]:
    ahead = outlook(context)
    if not context.params._anyone_infected() or (ahead["r_effective"] or 0) <= 1:
        return []
    level = just_below(ahead["critical_contacts"])
    return [Action(f"Set contacts after reopening to {of_normal(level)}", {"f_after": level})]


def _click(context: WavesContext, day: float, contacts: float) -> dict[str, Any]:
    params = context.params
    rounded = round(day, 1 if day_step(params) < 1 else 0)
    return {
        "t_end": min(max(rounded, params.t_start), MAX_DAYS),
        "f_after": min(max(round(contacts, 2), 0), MAX_CONTACTS),
    }


MAP: Panel[WavesParams] = Panel("map", "When and how far to reopen", _map, click=_click, slow=always, in_brief=True)
