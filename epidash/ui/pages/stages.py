"""/stages: cases that spread more, or for longer."""

from dataclasses import replace

import numpy as np

from epidash.models.stages import MODEL, StagesParams
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Answer, Content
from epidash.ui.context import Context
from epidash.ui.diagram import Box, Diagram
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, Step
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages._parallel import answer, course, sweeps
from epidash.ui.pages._parallel.about import about
from epidash.ui.words import number, percent

_Context = Context[StagesParams]
_OFF_THE_PLOT = 1.3


def _main_spreader(context: _Context) -> str:
    shares = context.analyse("transmission_shares")
    if len(shares["stage"]) == 1 or shares["transmission"][0] is None:
        return ""
    top = int(np.argmax(np.subtract(shares["transmission"], shares["cases"])))
    if shares["transmission"][top] < shares["cases"][top] + 1e-9:
        return "Every stage spreads in proportion to its cases."
    return (
        f"Stage {top + 1} has {percent(shares['cases'][top])} of the cases but causes "
        f"**{percent(shares['transmission'][top])} of the infections**."
    )


def _answer(context: _Context) -> Answer:
    return replace(answer.answer(context), headline=answer.headline(context, verdict=_main_spreader(context)))


def _thresholds(context: _Context) -> Content:
    found, summary = context.analyse("thresholds"), context.summary
    figure = Figure(context.say.time_axis(), Axis.share("Share of the population", (0, 1.08)), by_x=True)
    figure.line(found["t"], found["S"], "Still susceptible (S)", palette.SUSCEPTIBLE)
    for name, label, colour, dash in (
        ("s_star", "S*(t): no take-off", palette.SUSCEPTIBLE, "dot"),
        ("s_bar", "S̄(t): steady decay", palette.INK, "dashdot"),
    ):
        level = np.nan_to_num(np.array(found[name], dtype=float), nan=_OFF_THE_PLOT)
        figure.line(found["t"], level, label, colour, dash=dash, width=1.8)
    figure.shade(course.spells_of(context), "Under measures")
    reading = "Below S*(t) cases cannot take off, and below S̄(t) they decay exponentially. Measures raise both lines."
    what = "Doing nothing" if summary["control_start"] is None else "This"
    return Content([figure], f"{reading} {what} is {answer.CLASSES[summary['strategy_class']]}.")


def _size(context: _Context) -> Content:
    found, say = context.analyse("thresholds"), context.say
    figure = Figure(say.time_axis(), say.amount_axis("Size of the outbreak"), by_x=True)
    figure.line(found["t"], found["U"], "Weighted by spread (U)", palette.OTHERS[0])
    figure.line(found["t"], found["norm"], "Norm of (E, I_{i})", palette.OTHERS[1], dash="dash")
    figure.shade(course.spells_of(context), "Under measures")
    return Content(
        [figure],
        "U counts each infectious case by how many it will infect. Without measures it turns exactly when S passes "
        "S*. The norm, the root of the summed squares of the infected groups, can go on rising for a while.",
    )


def _shares(context: _Context) -> Content:
    found = context.analyse("transmission_shares")
    ticks = tuple(str(number) for number in range(1, len(found["stage"]) + 1))
    figure = Figure(Axis("Stage", ticks=ticks, prefix="stage "), Axis.share("Share of all", None))
    figure.bars(found["cases"], "Cases", palette.BASELINE)
    figure.bars(found["transmission"], "Infections caused", palette.INFECTIOUS)
    if any(stage.q is not None for stage in context.params.stages) and context.params.strategy in (
        "permanent",
        "finite",
    ):
        figure.bars(found["transmission_under_measures"], "Under measures", palette.MEASURES)
    return Content([figure], "A stage's part in the spread is its share of cases times how many each infects.")


_ABOUT = about(
    [
        "F = S Σ q_{i}(t) γ_{i} R_{i} I_{i}",
        "S′ = −F",
        "E′ = F − σE",
        "I_{i}′ = x_{i} σE − γ_{i} I_{i}",
        "R′ = Σ γ_{i} I_{i}",
        "R_{0} = Σ x_{i} R_{i}",
        "S*(t) = 1 / Σ x_{i} q_{i} R_{i}",
        "S̄(t) = min γ_{i} / Σ x_{i} q_{i} γ_{i} R_{i}",
        "U = E + Σ R_{i} I_{i} / R_{0}",
    ],
    "Stage i takes a share x_{i} of the cases, each of which infects R_{i} people over 1/γ_{i} days.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 1),
            "E": Box("E", "Incubating", 1, 1),
            "I1": Box("I_{1}", "First stage", 2.1, 0),
            "I2": Box("…", "Other stages", 2.1, 1),
            "I3": Box("I_{n}", "Last stage", 2.1, 2),
            "R": Box("R", "Recovered", 3.1, 1),
        },
        [
            ("S", "E", "F"),
            *(("E", f"I{n}", f"x_{{{i}}}σ") for n, i in enumerate("1in", 1)),
            *((f"I{n}", "R", f"γ_{{{i}}}") for n, i in enumerate("1in", 1)),
        ],
    ),
    ["The stages are parallel: a case goes through exactly one."],
    notes=["The default stages are illustrative."],
)

_PRESETS = {preset.key: preset.params for preset in MODEL.presets}


def _same_size(context: _Context) -> str:
    say, summary, before = context.say, context.summary, context.variant(**_PRESETS["plain"]).summary
    return (
        f"{percent(answer.ever_infected(summary))} are infected, against {percent(answer.ever_infected(before))}: the "
        f"final size depends only on the average, R_{{0}} = {number(summary['r0'])}. The timing does change: the peak "
        f"moves from {say.day(before['peak_day'])} to {say.day(summary['peak_day'])}."
    )


def _targeted(context: _Context) -> str:
    before = context.variant(strategy="none").summary
    return (
        f"The infected fall from {percent(answer.ever_infected(before))} to "
        f"{percent(answer.ever_infected(context.summary))}, though only {percent(context.params.stages[0].share)} of "
        "cases changed anything. Measures count by the spread that they remove."
    )


def _two_lines(context: _Context) -> str:
    say, summary = context.say, context.summary
    return (
        f"No: measures start on {say.day(context.params.t_start)}, and the infectious go on rising until "
        f"{say.day(summary['peak_day'])}. S is below S*(t) but above S̄(t), so the strategy is "
        f"{summary['strategy_class']}. The long cases are still piling up."
    )


_SPREADERS = _PRESETS["superspreaders"]["stages"]
_LESSON = (
    Step(
        "A few spread most",
        "All cases are alike here. Let a tenth do most of the spreading, at the same average. Are more infected?",
        _PRESETS["superspreaders"],
        _same_size,
        before=_PRESETS["plain"],
        panel="shares",
    ),
    Step(
        "Aiming the measures",
        "From day 130, only that tenth cut their contacts, to 30%. Nobody else changes. Does it matter?",
        {
            "strategy": "permanent",
            "t_start": 130,
            "q_rule": "fixed",
            "q": 1,
            "stages": [{**_SPREADERS[0], "q": 0.3}, _SPREADERS[1]],
        },
        _targeted,
        before=_PRESETS["superspreaders"],
    ),
    Step(
        "Two thresholds",
        "With three stages again, measures bring R to 1 on day 130. Do the infectious fall from that day on?",
        _PRESETS["weak"],
        _two_lines,
        panel="thresholds",
    ),
)

PAGE = paper_page(
    MODEL,
    title="Stages",
    question="What if some cases spread more, or for longer?",
    blurb="Describe up to eight kinds of case, aim measures at some of them, and see which drive the spread.",
    answer=_answer,
    panels=[
        course.COURSE,
        Panel("thresholds", "The susceptible against both thresholds", _thresholds, in_brief=True),
        Panel("shares", "Which stages spread it", _shares, in_brief=True),
        Panel("size", "Is the outbreak growing?", _size),
        *sweeps.ALL,
        course.PHASE,
        course.COMPARTMENTS,
    ],
    about=_ABOUT,
    lesson=_LESSON,
)
