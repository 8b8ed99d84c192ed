"""Panels that follow one run: the infectious, what is reported, the tests, the compartments and the phase portrait."""

from collections.abc import Sequence
from dataclasses import replace

from epidash.models.model import Run
from epidash.models.testing.params import TestingParams
from epidash.ui import palette, plots
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._about import ABOUT
from epidash.ui.pages.testing._answer import other_ways
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import number

_CONFIRMED = palette.INK
_SHORT = {
    "S": "Susceptible", "E": "Incubating", "I_a": "No symptoms", "I_p": "Before symptoms", "U_a": "Never noticed",
    "D_a": "Found, no symptoms", "U_p": "Fell ill", "D_p": "Found before ill",
}  # fmt: skip
_DWARFS = 4  # A baseline this many times larger than the other curves would flatten them.


def _top(context: Here, free: Run | None, others: Sequence[Run]) -> float | None:
    """Where to cut a linear axis so that the baseline does not flatten all else."""
    peaks = [run.summary["peak_infectious"] for run in (context.run, *others)]
    highest = max(peaks + [other.run.summary["peak_infectious"] * other.factor for other in context.others])
    if free is None or context.view.scale == "log" or free.summary["peak_infectious"] <= _DWARFS * highest:
        return None
    return float(1.25 * highest)


def _course(context: Here) -> Content:
    curve, summary, free = context.run.curve, context.summary, words.baseline(context)
    ways = {name: context.variant(**changes) for name, changes in other_ways(context).items() if changes}
    lower = Axis("Infections per case, R", (0, 1.1 * max(1.2, words.r_free(context))), hover=".3~r")
    figure = plots.epidemic_curve(context, lower, baseline=free, spells=words.spells(context))
    for name, run in ways.items():
        label, colour, dash = words.PROTOCOLS[name]
        figure.line(run.curve["t"], run.curve["infectious"], label, colour, dash=dash, width=2)
    figure.line(curve["t"], curve["r_effective"], "Infections per case (R)", palette.INK, width=2, row=1)
    figure.hline(1, "R = 1", palette.INK, row=1)
    notes = []
    if free and (top := _top(context, free, list(ways.values()))):
        figure.rows = (replace(figure.rows[0], range=(0, top)), lower)
        peak = context.say.amount(free.summary["peak_infectious"])
        notes.append(f"With no measures the curve runs off the top, to {peak}; “Log” shows it all.")
    if words.is_acting(context):
        start, end = summary["control_start"], summary["control_end"]
        figure.handle("t_start", start, "Start", left=True)
        if end is not None:
            figure.handle("duration", end, "End", low=start, origin=start)
        notes.append("Drag “Start” to move the measures.")
    if ways:
        notes.append("Each measure alone is set to give the same R.")
    return Content([figure], " ".join(notes))


def _reported(context: Here) -> Content:
    say, curve, summary = context.say, context.run.curve, context.summary
    figure = Figure(say.time_axis(), say.amount_axis("New each day"), say.amount_axis("Total so far"), by_x=True)
    figure.line(curve["t"], curve["new_infections"], "New infections", palette.of("new_infections"))
    figure.line(curve["t"], curve["new_confirmed"], "Newly confirmed", _CONFIRMED, dash="dash")
    figure.line(curve["t"], curve["infected_total"], "Ever infected", palette.of("infected_total"), row=1)
    figure.line(curve["t"], curve["confirmed"], "Confirmed so far", _CONFIRMED, row=1)
    figure.shade(words.spells(context), "Under measures")
    if not summary["infected_total"]:
        return Content([figure])
    seen = words.share(summary["confirmed_total"] / summary["infected_total"])
    return Content(
        [figure],
        f"By {say.day(context.params.days)}, **{seen}** of the infected are confirmed: "
        f"{say.amount(summary['confirmed_total'])}. A case is confirmed by a test, or on falling ill.",
    )


def _tests(context: Here) -> Content:
    params, found = context.params, context.analyse("tests_needed")
    most = found["most"]
    if not most["random"]:
        offer = [] if params.r else [Action("Add testing", {"r": TestingParams().r})]
        return Content(lead="Nobody is tested in the time shown, so there are no tests to count.", actions=offer)
    height = Axis("Tests a day (logarithmic scale)", log=True, floor=min(1, most["random"] / 10), hover=",.3~r")
    figure = Figure(context.say.time_axis(), height, by_x=True, height=420)
    figure.line(found["t"], found["random"], "At random", palette.BASELINE, dash="dash")
    figure.line(found["t"], found["traced"], "By tracing contacts", palette.ISOLATED, width=3)
    figure.shade(words.spells(context), "Under measures")
    verdict = " With so many cases, tracing saves nothing." if most["traced"] >= most["random"] else ""
    return Content(
        [figure],
        f"At random, everyone must be tested as often as the cases: up to **{words.tests(most['random'])}** tests a "
        f"day. Testing only the {number(params.contacts_per_case)} contacts of each new case takes at most "
        f"**{words.tests(most['traced'])}**.{verdict}",
    )


def _compartments(context: Here) -> Content:
    say, curve = context.say, context.run.curve
    # S is often within a hair of everyone, where an axis from zero would show a flat line.
    susceptible = replace(say.amount_axis("Still susceptible", log=False), from_zero=False, hover=",.7~r")
    rows = (say.amount_axis("Infected now"), say.amount_axis("No longer spreading it, in total"), susceptible)
    figure = Figure(say.time_axis(), *rows, by_x=True)
    for row, columns in enumerate((("E", "I_a", "I_p"), ("U_a", "D_a", "U_p", "D_p"), ("S",))):
        for column in columns:
            label = f"{_SHORT[column]} ({ABOUT.diagram.boxes[column].symbol})"
            figure.line(curve["t"], curve[column], label, palette.of(column), row=row)
    figure.shade(words.spells(context), "Under measures")
    return Content(
        [figure], "All who were not immune are in one of these groups. Only the two infectious ones spread it."
    )


def _phase(context: Here) -> Content:
    params, summary, free = context.params, context.summary, words.baseline(context)
    is_dwarfed = free and free.summary["peak_infectious"] > _DWARFS * summary["peak_infectious"]
    figure = plots.phase_portrait(context, None if is_dwarfed else free)
    figure.x = replace(figure.x, hover=".6~r")
    lasting = summary["r_target"] if words.is_acting(context) and params.duration is None else summary["r0"]
    caption = "Time runs from right to left."
    if lasting * params._not_immune() > 1 and context.run.curve["S"][-1] < 1 / lasting + 0.2:
        figure.vline(1 / lasting, "Turning point (1/R)", palette.SUSCEPTIBLE)
        caption += " The curve climbs until about the turning point, where immunity brings R down to 1."
    elif lasting * params._not_immune() <= 1:
        caption += " With R at or below 1, the curve turns without any help from new immunity."
    return Content([figure], caption)


COURSE: Panel[TestingParams] = Panel("course", "The outbreak over time", _course)
REPORTED: Panel[TestingParams] = Panel("reported", "What the case counts show", _reported)
TESTS: Panel[TestingParams] = Panel("tests", "Tests needed a day", _tests)
COMPARTMENTS: Panel[TestingParams] = Panel("compartments", "Where everyone is", _compartments)
PHASE: Panel[TestingParams] = Panel("phase", "Phase portrait", _phase)
