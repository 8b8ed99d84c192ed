"""R0 in words. The summary's `r0` counts those who start immune, and the textbook's R0 does not."""

from typing import NamedTuple

import numpy as np

from epidash.flows._expressions import names_in
from epidash.models.custom import CustomParams
from epidash.models.custom._course import Course
from epidash.models.custom._infection import all_susceptible, reproduction_number, without_infection
from epidash.models.custom._run import roles
from epidash.models.model import Run
from epidash.ui.content import Fact
from epidash.ui.pages.custom._common import symbol
from epidash.ui.words import listing, number

EFFECTIVE = "effective R on day 0"


class Basic(NamedTuple):
    r0: float
    immune: list[str]
    """The compartments that were counted as susceptible for it."""


def r0_of(params: CustomParams, run: Run) -> float | None:
    """Unlike the summary's, also where the infected were worked out from the flows."""
    named: float | None = run.summary["r0"]
    if params.named_infected():
        return named
    return reproduction_number(params.typed, roles(params).infected, params.typed.start())


def basic_of(params: CustomParams, changed: dict[str, float] | None = None) -> Basic | None:
    """R0 with everyone susceptible, where that differs from `r0_of`."""
    typed, infected, start = params.typed, roles(params).infected, params.typed.start(changed)
    values, immune = all_susceptible(typed, infected, start)
    if not immune:
        return None
    basic, now = (reproduction_number(typed, infected, one) for one in (values, start))
    return None if basic is None or now is None or shown_r0(basic) == shown_r0(now) else Basic(basic, immune)


def r0_name(params: CustomParams) -> str:
    """What `r0_of` is, within a sentence."""
    return f"the {EFFECTIVE}" if basic_of(params) else "R_{0}"


def shown_r0(r0: float) -> str:
    """Never rounded to 1 unless it is."""
    return number(r0, 6 if abs(r0 - 1) < 0.005 else 3)


def verdict(r0: float, basic: Basic | None) -> str:
    what = f"R_{{0}} is **{shown_r0(basic.r0)}**, but some start immune. The {EFFECTIVE}" if basic else "R_{0}"
    if abs(r0 - 1) < 1e-6:
        return f"{what} is **1**: at first each case just replaces itself."
    return (
        f"{what} is **{shown_r0(r0)}**, above 1, so the infection can spread."
        if r0 > 1
        else f"{what} is **{shown_r0(r0)}**, below 1, so as things stand a few cases cannot start an epidemic."
    )


def _drifts(params: CustomParams) -> bool:
    infected = roles(params).infected
    if all(not flow.changes.keys().isdisjoint(infected) for flow in params.typed.declaration.flows):
        return False
    course = Course(params, measures=())
    free = without_infection(params.typed, infected, course.values)
    state = np.array([[free[name] for name in course.names]])
    return bool(np.abs(course.slopes(state, 0.0)).max() > 1e-6 * state.max())


def explained(params: CustomParams, r0: float | None, basic: Basic | None) -> str:
    if not roles(params).infected:
        return "No flow looks like an infection. For R_{0}, name the compartments that carry one, under the sliders."
    if r0 is None:
        return (
            "R_{0} does not exist here: the infected never leave, or a rate has no slope where there are no cases. A "
            "flow such as recovery needs its compartment in its rate, as in “gamma × I”."
        )
    declaration = params.typed.declaration
    formulas = (*declaration.definitions.values(), *(flow.rate for flow in declaration.flows))
    sentences = [
        "R_{0} is how many new cases one case causes when everyone is susceptible."
        if len(set(roles(params).feeders.values())) < 2
        else "R_{0} is the growth per step of the chain. From one kind of host to the other and back is two steps."
    ]
    if basic:
        sentences.append("The effective R allows for the immune.")
    if any("time" in names_in(formula) for formula in formulas):
        sentences.append("It uses the rates of day 0, which change later.")
    elif not basic and _drifts(params):
        sentences.append("It takes the compartments as on day 0, though they would change even with no infection.")
    if params.measures:
        sentences.append("It leaves out the dated measures.")
    return " ".join(sentences)


def facts(params: CustomParams, r0: float, basic: Basic | None) -> list[Fact]:
    def some(names: list[str]) -> str:
        return listing([symbol(params, name) for name in names[:4]] + ["others"] * (len(names) > 4))

    note = f"with {some(list(roles(params).infected))} {'named' if params.infected else 'taken'} as infected"
    if not basic:
        return [Fact("R_{0}", shown_r0(r0), note)]
    return [
        Fact("R_{0}", shown_r0(basic.r0), f"if those in {some(basic.immune)} were susceptible"),
        Fact("Effective R on day 0", shown_r0(r0), note),
    ]
