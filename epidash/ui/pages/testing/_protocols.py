"""The five protocols on one plot, for a target R that the user sets."""

from typing import Any, Literal

from epidash.analyses.testing import TargetOptions
from epidash.models import params as declare
from epidash.models.testing.params import MAX_TESTING, TestingParams
from epidash.ui import palette
from epidash.ui.content import Action, Content, Table
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import number, percent

_COLUMNS = {
    "infectious": "Infectious at once",
    "new_confirmed": "Newly confirmed each day",
    "confirmed": "Confirmed so far",
    "infected_total": "Ever infected",
}
_EXAMPLE_TARGET = 0.9
_USE = {"distancing": "Use distancing alone", "testing": "Use testing alone", "both": "Use both"}


class _Options(TargetOptions):
    show: Literal["infectious", "new_confirmed", "confirmed", "infected_total"] = declare.choice(
        "infectious", _COLUMNS, "Show", help="What the five curves count."
    )


def _lead(context: Here, found: dict[str, Any]) -> str:
    params, target, protocols = context.params, found["target"], found["protocols"]
    goal = f"**{words.r_number(target)}** infections per case"
    if target >= words.r_free(context):
        return (
            f"A target of {goal} needs no measures, since each case infects {words.r_number(words.r_free(context))} "
            "others without any. Set a lower one to compare the ways to reach it."
        )
    opening = f"To reach {goal} takes {words.measures(params, protocols['distancing']['changes']['u'], 0)}"
    if protocols["testing"] is None:
        return (
            f"{opening}. **Testing alone cannot reach it**: even {number(MAX_TESTING)} tests per case per day leave "
            f"{words.r_number(found['lowest_by_testing'])}."
        )
    return f"{opening}, or {words.measures(params, 1, protocols['testing']['changes']['r'])}, or some of each."


def _row(context: Here, name: str, protocol: dict[str, Any] | None) -> list[str]:
    say, label = context.say, words.PROTOCOLS[name][0]
    if protocol is None:
        return [label, "100%", "out of reach", "–", "–", "–", "–"]
    changes, summary = protocol["changes"], protocol["summary"]
    over = words.over_on(protocol["fade_day"], protocol["comes_back"], protocol["curve"])
    never_began = summary["peak_infectious"] * context.params.population <= 1
    unsure = "not yet" if protocol["fade_day"] is None else f"{say.day(protocol['fade_day'])}, or it returns"
    return [
        label,
        percent(changes["u"]),
        number(changes["r"]),
        say.figure(summary["peak_infectious"]),
        say.figure(summary["infected_total"]),
        say.day(over) if over is not None else "–" if never_began else unsure,
        words.pace(context.params, changes["u"], changes["r"]),
    ]


def _rounded(changes: dict[str, Any]) -> dict[str, Any]:
    return {name: value and float(f"{value:.6g}") for name, value in changes.items()}


def _caption(context: Here, found: dict[str, Any]) -> str:
    protocols = found["protocols"]
    if protocols["none"]["summary"]["control_start"] is None:
        return "The curves are the same, because too few cases are confirmed for any measure to start."
    caption = "The scale is logarithmic, so that small and large outbreaks both show. Only the lockdown ends."
    if protocols["testing"] is None or not words.trend(found["target"]):
        return caption
    disease, ways = context.params._disease_now(), (protocols[name]["changes"] for name in ("testing", "distancing"))
    tested, distanced = (disease.growth_rate(way["u"], way["r"]) for way in ways)
    if abs(tested) <= abs(distanced):
        return caption
    change = "fall" if tested < 0 else "grow"
    return f"{caption} At the same R, cases {change} faster under testing, which shortens the time each is at large."


def _draw(context: Here) -> Content:
    say, column = context.say, context.options.show
    lacks_target = context.options.target is None and words.r_target(context) >= words.r_free(context) > 1
    found = context.analyse("protocols", {"target": _EXAMPLE_TARGET if lacks_target else context.options.target})
    protocols = found["protocols"]
    figure = Figure(say.time_axis(), say.amount_axis(_COLUMNS[column], log=True), by_x=True, height=340)
    for name, protocol in protocols.items():
        if protocol:
            label, colour, dash = words.PROTOCOLS[name]
            figure.line(protocol["curve"]["t"], protocol["curve"][column], label, colour, dash=dash)
    figure.hline(1 / say.population, "One person", palette.BASELINE)
    actions = [Action(label, _rounded(protocols[name]["changes"])) for name, label in _USE.items() if protocols[name]]
    head = (
        "", "Contacts kept", "Testing rate", f"Peak ({say.unit})",
        f"Infected by {say.day(context.params.days)}", "Over by", "While in force, cases",
    )  # fmt: skip
    return Content(
        [figure],
        _caption(context, found),
        [Table(head, [_row(context, name, protocol) for name, protocol in protocols.items()])],
        actions if found["target"] < words.r_free(context) else [],
        lead=("Your measures do not lower R, so this is an example. " if lacks_target else "") + _lead(context, found),
    )


def _is_long(params: TestingParams) -> bool:
    return params.days > 2000


PROTOCOLS: Panel[TestingParams] = Panel(
    "protocols", "Five ways to respond", _draw, options=_Options, slow=_is_long, wide=True, in_brief=True
)
