"""The answer, and what the controls need to know of the text."""

from typing import Any

import numpy as np

from epidash.analyses.custom._common import outcome_of
from epidash.analyses.custom._sweeps import first_setting, shares_in, swept_outcome
from epidash.flows._expressions import names_in
from epidash.flows._notation_tokens import spelled
from epidash.models.custom import CustomParams
from epidash.models.custom._outlook import INFECTIONS, Endemic, counting, endemic, infections
from epidash.models.custom._run import counts_individuals, fading, overlooked, roles, watched
from epidash.models.custom._slips import slips
from epidash.models.model import Run
from epidash.solver import Array
from epidash.ui.content import Action, Answer, Caution, Fact
from epidash.ui.markup import plain
from epidash.ui.pages.custom import _reproduction
from epidash.ui.pages.custom._common import Typed, called, symbol
from epidash.ui.pages.custom._reproduction import basic_of, r0_of
from epidash.ui.words import count, listing, number

_COMPARTMENT_OPTIONS = (
    "phase.x", "phase.y", "chance.compartment",
    *(f"{name}.{key}" for name in ("sweep", "start", "uncertainty", "sensitivity") for key in ("peak_of", "final_of")),
)  # fmt: skip
_SWEPT_OUTCOMES = ("sweep.final_of", "start.final_of")
_INCREDIBLE = 100  # As an R0.
_UNDIVIDED = "**Check the text.** Such an R_{0} is rare. Should the infection's rate be divided by the population?"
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


def _exactly(amount: float) -> str:
    """To the individual, so that a start reads as it was typed."""
    return number(amount, max(3, len(f"{abs(amount):.0f}")) if abs(amount) < 1e12 else 3)


def _few(params: CustomParams, amount: float) -> str:
    """Where the text counts individuals, a small amount says so."""
    if not counts_individuals(params) or not 0 <= amount < 99.5:
        return number(amount)
    return "under one individual" if amount < 0.995 else count(round(amount), "individual")


def _course(context: Typed, name: str, stays: Endemic | None) -> str:
    params, summary, say, kind = context.params, context.summary, context.say, shape(context.run, name)
    if stays and name == stays.name and kind in ("returns", "lingers"):
        kind = "peaks"
    return _COURSES[kind].format(
        name=called(params, name).replace(" (", "\u00a0(", 1), start=_exactly(context.run.series[name][0]),
        peak=number(summary["peak"][name]), day=say.day(summary["peak_day"][name]),
        final=_few(params, summary["final"][name]), last=say.day(params.days),
    )  # fmt: skip


def _staying(context: Typed, stays: Endemic) -> str:
    params, name = context.params, stays.name
    if shape(context.run, name) in ("level", "settles"):
        return "The infection is **endemic**: it stays for good."
    return f"The infection becomes **endemic**: {symbol(params, name)} settles near {_few(params, stays.state[name])}."


def _facts(context: Typed) -> list[Fact]:
    params, say, summary, found = context.params, context.say, context.summary, roles(context.params)
    free = context.variant(measures=()).summary if params.measures else None
    facts, last = [], say.day(params.days)
    for name in found.infectious[:2] or [watched(params)]:
        has_peak = shape(context.run, name) not in ("level", "settles")
        note = f"on {say.day(summary['peak_day'][name])}" if has_peak else "where it stays"
        note += f"; {number(free['peak'][name])} without measures" if free else ""
        facts.append(Fact(f"Highest {symbol(params, name)}", number(summary["peak"][name]), note))
    name = found.feeders.get(watched(params), params.compartments[-1])
    is_refilled = any(flow.changes.get(name, 0) > 0 for flow in params.typed.declaration.flows)
    # What is left of a compartment that fills again says little of how many were infected.
    if is_refilled and (total := infections(params)) is not None and (total or not slips(params.typed)):
        unchecked = infections(params, with_measures=False) if free else None
        note = "any reinfections included" if unchecked is None else f"{number(unchecked)} without measures"
        return [*facts, Fact(f"Infections by {last}", number(total), note)]
    note = f"from {_exactly(context.run.series[name][0])} at first"
    note += f"; {_exactly(free['final'][name])} without measures" if free else ""
    return [*facts, Fact(f"{called(params, name)} on {last}", _exactly(summary["final"][name]), note)]


def _choices(context: Typed) -> dict[str, list[tuple[Any, str]]]:
    params, main = context.params, watched(context.params)
    automatic = {"compartment": main, "peak_of": main, "final_of": outcome_of(params, "", "")}
    automatic["parameter"] = first_setting(params)

    def offered(key: str, names: Any) -> list[tuple[Any, str]]:
        panel, _, option = key.partition(".")
        chosen = getattr(context.all_options.get(panel), option, "")
        if key in _SWEPT_OUTCOMES and counting(params):
            rest = [(name, name) for name in (INFECTIONS, *names)]
            usual = swept_outcome(params, "").removeprefix("all ")
            is_offered = chosen == INFECTIONS or params.typed.find(chosen) in names
            return [("" if is_offered else chosen, f"Auto: {usual}"), *rest]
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
        "slips": [{"line": slip.line, "text": slip.text} for slip in slips(typed)],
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
    r0, basic, stays = r0_of(params, context.run), basic_of(params), endemic(params)
    sentences = [] if r0 is None else [_reproduction.verdict(r0, basic)]
    sentences += [_course(context, name, stays) for name in roles(params).infectious[:2] or [watched(params)]]
    doubts = [f"**Check the text.** {plain(slip.text)}" for slip in slips(params.typed)[:1] if not slip.is_mild]
    if not doubts and r0 is not None and r0 > _INCREDIBLE and counts_individuals(params):
        doubts = [_UNDIVIDED]
    return Answer(
        " ".join([*sentences, _staying(context, stays)] if stays else sentences),
        " ".join([*doubts, _reproduction.explained(params, r0, basic)]),
        [*([] if r0 is None else _reproduction.facts(params, r0, basic)), *_facts(context)],
        warnings=_warnings(context),
        choices=_choices(context),
        data=_controls(params),
    )
