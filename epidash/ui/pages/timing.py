"""/timing: when to act, and for how long."""

from dataclasses import replace

from epidash.models.timing import MODEL, TimingParams
from epidash.ui.content import Action, Answer
from epidash.ui.context import Context
from epidash.ui.diagram import Box, Diagram
from epidash.ui.page import Step
from epidash.ui.pages._paper.beds import burden
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages._paper.strip import is_yours
from epidash.ui.pages._parallel import course, sweeps
from epidash.ui.pages._parallel.about import about
from epidash.ui.pages._parallel.answer import answer, ever_infected
from epidash.ui.words import number, percent

_Context = Context[TimingParams]

_ABOUT = about(
    [
        "F = q(t) γ R_{s} (I + ξA) S",
        "S′ = −F",
        "E′ = F − σE",
        "I′ = (1 − χ) σE − γI",
        "A′ = χσE − γA",
        "R′ = γ (I + A)",
        "R_{0} = R_{s} (1 − χ + χξ)",
    ],
    "The infectious are I + A.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 0.6),
            "E": Box("E", "Incubating", 1, 0.6),
            "I": Box("I", "With symptoms", 2.1, 0),
            "A": Box("A", "No symptoms", 2.1, 1.2),
            "R": Box("R", "Recovered", 3.1, 0.6),
        },
        [("S", "E", "F"), ("E", "I", "(1 − χ)σ"), ("E", "A", "χσ"), ("I", "R", "γ"), ("A", "R", "γ")],
    ),
    [],
    notes=["The defaults are the paper's values for COVID-19 in Brasília in 2020."],
)


def _with_best_start(context: _Context, shared: Answer) -> Answer:
    """For the user's own outbreak. The start that infects fewest is a late one, so it is held against the beds."""
    if (best := sweeps.best_start(context)) is None or abs(best[0] - context.params.t_start) < 0.5:
        return shared
    say, (day, infected) = context.say, best
    sentences = [shared.headline, f"Starting on **{say.day(day)}** would infect fewest: {say.amount(infected)}."]
    if (found := burden(context, t_start=day)) and found["beds"]["days_over"]:
        sentences.append(f"But **your beds would then run out on {say.day(found['beds']['first_day_over'])}**.")
    return replace(shared, headline=" ".join(sentences), actions=[Action("Try that start", {"t_start": day})])


def _answer(context: _Context) -> Answer:
    """The control is the spread of cases with symptoms, which is easily taken for that of all cases."""
    params, shared, r0 = context.params, answer(context), f"{context.summary['r0']:.2f}"
    if is_yours(context):
        return _with_best_start(context, shared)
    if r0 == f"{params.r_symptomatic:.2f}":
        return shared
    spread = (
        f"**R_{{0}} is {r0}**: a case with symptoms infects {number(params.r_symptomatic)}, and the "
        f"{percent(params.asymptomatic_share)} without infect {number(params.stage_table()['A'].r)} each."
    )
    return replace(shared, why=f"{shared.why} {spread}")


def _overshoot(context: _Context) -> str:
    summary = context.summary
    return (
        f"The wave turns once {percent(1 - summary['s_star'])} have been infected, but it goes on to reach "
        f"{percent(ever_infected(summary))}. That overshoot is all that temporary measures can prevent."
    )


def _too_early(context: _Context) -> str:
    free = context.variant(strategy="none").summary
    return (
        f"The peak moves from {context.say.day(free['peak_day'])} to {context.say.day(context.summary['peak_day'])}, "
        f"yet {percent(ever_infected(context.summary))} are infected, against {percent(ever_infected(free))} with no "
        "measures. Almost nobody became immune during the lockdown, so the wave was only put off."
    )


def _best_start(context: _Context) -> str:
    say, summary, early = context.say, context.summary, context.variant(t_start=110).summary
    return (
        f"Starting later infects fewer: {percent(ever_infected(summary))} against {percent(ever_infected(early))}, "
        f"because measures now end close to the turning point. The price is a peak of "
        f"{say.amount(summary['peak_infectious'])} in place of {say.figure(early['peak_infectious'])}."
    )


def _longer(context: _Context) -> str:
    shorter = context.variant(t_end=200).summary
    return (
        f"Twice as long takes the infected from {percent(ever_infected(shorter))} only to "
        f"{percent(ever_infected(context.summary))}. No lockdown that ends gets below "
        f"{percent(1 - context.summary['s_star'])}."
    )


_LESSON = (
    Step(
        "The overshoot",
        "With no measures, cases stop growing once enough people are immune. Do infections stop there?",
        {"strategy": "none"},
        _overshoot,
        before={"strategy": "none", "days": 120},
        panel="phase",
    ),
    Step(
        "Acting early",
        "Lock down from day 30 to day 90, while cases are rare. How many fewer are infected in the end?",
        {"t_start": 30, "t_end": 90},
        _too_early,
        before={"strategy": "none"},
    ),
    Step(
        "The best start",
        "This lockdown runs from day 110 to day 170. If it starts 12 days later, are more infected, or fewer?",
        {"t_start": 122},
        _best_start,
        panel="start",
    ),
    Step(
        "Going on for longer",
        "This lockdown lasts 90 days. What would another 90 gain?",
        {"t_end": 290, "days": 1200},
        _longer,
        before={"t_end": 200, "days": 1200},
        panel="length",
    ),
)

PAGE = paper_page(
    MODEL,
    title="Timing",
    question="When to act, and for how long?",
    blurb="Move a lockdown's start and end, and see why an early one can merely put the wave off.",
    answer=_answer,
    panels=[course.COURSE, *sweeps.ALL, course.PHASE, course.COMPARTMENTS],
    about=_ABOUT,
    lesson=_LESSON,
)
