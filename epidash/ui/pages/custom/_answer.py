"""The answer, and what the controls need to know of the text."""

from typing import Any

import numpy as np

from epidash.analyses.custom._common import outcome_of
from epidash.analyses.custom._sweeps import first_setting, shares_in
from epidash.flows._expressions import names_in
from epidash.flows._notation_tokens import spelled
from epidash.models.custom import CustomParams
from epidash.models.custom._infection import reproduction_number
from epidash.models.custom._run import fading, overlooked, roles, watched
from epidash.models.model import Run
from epidash.solver import Array
from epidash.ui.content import Action, Answer, Caution, Fact
from epidash.ui.markup import plain
from epidash.ui.pages.custom._common import Typed, called, symbol
from epidash.ui.words import listing, number

_COMPARTMENT_OPTIONS = (
    "phase.x", "phase.y", "chance.compartment",
    *(f"{name}.{key}" for name in ("sweep", "start", "uncertainty", "sensitivity") for key in ("peak_of", "final_of")),
)  # fmt: skip
_COURSES = {
    "level": "{name} stays at **{final}**.",
    "falls": "{name} never rises above its start of {start}, and is **{final}** on {last}.",
    "settles": "{name} rises and levels off at about **{final}**.",
    "rises": "{name} is still rising on {last}, at **{final}**.",
    "peaks": "{name} peaks at **{peak}** on **{day}**.",
    "returns": "{name} peaks at **{peak}** on **{day}**, and is rising again on {last}, at {final}.",
    "waves": "{name} comes in waves. It is highest on **{day}**, at **{peak}**, and is {final} on {last}.",
    "lingers": "{name} peaks at **{peak}** on **{day}**, and is {final} on {last}.",
}


def r0_of(params: CustomParams, run: Run) -> float | None:
    """Unlike the summary's, also where the infected were worked out from the flows."""
    named: float | None = run.summary["r0"]
    if params.named_infected():
        return named
    return reproduction_number(params.typed, roles(params).infected, params.typed.start())


def shown_r0(r0: float) -> str:
    """Never rounded to 1 unless it is."""
    return number(r0, 6 if abs(r0 - 1) < 0.005 else 3)


def _waves(values: Array) -> int:
    """The peaks that stand well above the dip before them, and are large enough to see."""
    values = values[np.r_[True, np.diff(values) != 0]]
    turns = values[np.r_[True, np.diff(np.diff(values) > 0), False]]
    return int(((turns[1:] > 1.25 * turns[:-1]) & (turns[1:] > 0.05 * values.max())).sum())


def shape(run: Run, name: str) -> str:
    """A key of `_COURSES`."""
    values, peak = run.curve[name], run.summary["peak"][name]
    size, late = np.abs(values).max(), np.interp(0.97 * run.curve["t"][-1], run.curve["t"], values)
    is_rising = values[-1] - late > 1e-3 * abs(values[-1])
    if np.ptp(values) <= 1e-6 * size:
        return "level"
    if peak - values[-1] <= 1e-4 * size:
        return "rises" if is_rising else "settles"
    if _waves(values) > 1:
        return "waves"
    if peak - values[0] <= 1e-9 * size:
        return "falls"
    return "returns" if is_rising else "lingers" if abs(values[-1]) > 0.01 * size else "peaks"


def _course(context: Typed, name: str) -> str:
    summary, say = context.summary, context.say
    return _COURSES[shape(context.run, name)].format(
        name=called(context.params, name), start=number(context.run.series[name][0]),
        peak=number(summary["peak"][name]), day=say.day(summary["peak_day"][name]),
        final=number(summary["final"][name]), last=say.day(context.params.days),
    )  # fmt: skip


def _threshold(r0: float) -> str:
    if abs(r0 - 1) < 1e-6:
        return "R_{0} is **1**: at first each case just replaces itself."
    return (
        f"R_{{0}} is **{shown_r0(r0)}**, above 1, so the infection can spread."
        if r0 > 1
        else f"R_{{0}} is **{shown_r0(r0)}**, below 1, so as things stand on day 0 the infection cannot spread."
    )


def _why(params: CustomParams, r0: float | None) -> str:
    infected = roles(params).infected
    if not infected:
        return "No flow looks like an infection. For R_{0}, name the compartments that carry one, under the sliders."
    if r0 is None:
        return "R_{0} does not exist here: the infected never leave, or a rate has no slope where there are no cases."
    declaration = params.typed.declaration
    formulas = (*declaration.definitions.values(), *(flow.rate for flow in declaration.flows))
    sentences = [
        "R_{0} is how many new cases each case causes at first. Anyone who is immune on day 0 lowers it."
        if len(set(roles(params).feeders.values())) < 2
        else "R_{0} is the growth per step of the chain. From one kind of host to the other and back is two steps."
    ]
    if any("time" in names_in(formula) for formula in formulas):
        sentences.append("It uses the rates of day 0, which change later.")
    if params.measures:
        sentences.append("It leaves out the dated measures.")
    return " ".join(sentences)


def _facts(context: Typed, r0: float | None) -> list[Fact]:
    params, say, summary, found = context.params, context.say, context.summary, roles(context.params)
    free = context.variant(measures=()).summary if params.measures else None
    facts = []
    if r0 is not None:
        names = listing([symbol(params, name) for name in found.infected[:4]] + ["others"] * (len(found.infected) > 4))
        facts.append(Fact("R_{0}", shown_r0(r0), f"with {names} {'named' if params.infected else 'taken'} as infected"))
    for name in found.infectious[:2] or [watched(params)]:
        has_peak = shape(context.run, name) not in ("level", "settles")
        note = f"on {say.day(summary['peak_day'][name])}" if has_peak else "where it stays"
        note += f"; {number(free['peak'][name])} without measures" if free else ""
        facts.append(Fact(f"Highest {symbol(params, name)}", number(summary["peak"][name]), note))
    name = found.feeders.get(watched(params), params.compartments[-1])
    note = f"from {number(context.run.series[name][0])} at first"
    note += f"; {number(free['final'][name])} without measures" if free else ""
    return [*facts, Fact(f"{called(params, name)} on {say.day(params.days)}", number(summary["final"][name]), note)]


def _choices(context: Typed) -> dict[str, list[tuple[Any, str]]]:
    params, main = context.params, watched(context.params)
    automatic = {"compartment": main, "peak_of": main, "final_of": outcome_of(params, "", "")}
    automatic["parameter"] = first_setting(params)

    def offered(key: str, names: Any) -> list[tuple[Any, str]]:
        panel, _, option = key.partition(".")
        chosen = getattr(context.all_options.get(panel), option, "")
        usual = f"Auto: {automatic[option]}" if automatic.get(option) else "Automatic"
        return [(chosen if params.typed.find(chosen) not in names else "", usual), *((name, name) for name in names)]

    settings = [*params.adjustable, *(name for name in params.compartments if name in params.typed.settings)]
    return {
        **{key: offered(key, params.compartments) for key in _COMPARTMENT_OPTIONS},
        **{key: offered(key, settings) for key in ("sweep.parameter", "r0.parameter", "uncertainty.ranges.parameter")},
        "measures.parameter": [(name, name) for name in params.adjustable],
        "start.measure": [(at, f"{at}: {row.parameter} × {row.factor:g}") for at, row in enumerate(params.measures, 1)],
    }


def _controls(params: CustomParams) -> dict[str, Any]:
    typed, shares = params.typed, shares_in(params.typed)
    return {
        "sliders": [
            {
                "name": name, "value": setting.value, "span": setting.span, "help": plain(typed.comments[name][:80]),
                "isStart": name in params.compartments, "isShare": name in shares,
            }
            for name, setting in typed.settings.items()
        ],
        "compartments": params.compartments,
        "names": sorted({form for name in typed.formulas for form in (name, spelled(name))}),
        "totals": [
            name for name, formula in typed.declaration.definitions.items()
            if len(used := set(names_in(formula))) > 1 and used.issubset(params.compartments)
        ],
        "lastFlow": typed.flow_lines[-1],
        "infected": roles(params).infected,
    }  # fmt: skip


def _warnings(context: Typed) -> list[str | Caution]:
    params = context.params
    warnings: list[str | Caution] = []
    if names := listing([symbol(params, name) for name in overlooked(params)[:5]]):
        text = f"The flows suggest that the infection is also carried by {names}, which R_{{0}} now leaves out."
        warnings.append(Caution(text, Action("Go by the flows", {"infected": ""})))
    if (faded := fading(params, context.run)) is not None:
        warnings.append(
            f"By {context.say.day(faded)} the infected are fewer than one. If the text counts individuals, a real "
            "outbreak could have ended there, with no later wave: see the chance runs."
        )
    return warnings


def answer(context: Typed) -> Answer:
    params = context.params
    r0 = r0_of(params, context.run)
    courses = [_course(context, name) for name in roles(params).infectious[:2] or [watched(params)]]
    return Answer(
        " ".join([_threshold(r0), *courses] if r0 is not None else courses),
        _why(params, r0),
        _facts(context, r0),
        warnings=_warnings(context),
        choices=_choices(context),
        data=_controls(params),
    )
