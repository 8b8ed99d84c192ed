"""/isolation: how many cases must be found and isolated."""

import math
from dataclasses import replace
from typing import Any

from epidash.models.isolation import MODEL, IsolationParams
from epidash.models.model import Run
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Answer, Content, Fact
from epidash.ui.context import Context
from epidash.ui.diagram import Box, Diagram
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, Step
from epidash.ui.pages._paper.page import paper_page
from epidash.ui.pages._parallel import answer, course, sweeps
from epidash.ui.pages._parallel.about import about
from epidash.ui.words import listing, number, percent

_Context = Context[IsolationParams]
_WITH, _WITHOUT = "Isolated, of cases with symptoms, ζ_{I}", "Isolated, of cases without symptoms, ζ_{A}"


def _is_enough(params: IsolationParams, plane: dict[str, Any], r_now: float) -> str:
    """Says what it rests on: the default, in which every case with symptoms is found in time, is an ideal."""
    ill, silent = params._transmission_now()
    kinds = (
        (ill, params.isolate_symptomatic, "{} of cases with symptoms"),
        (silent, params.isolate_asymptomatic, "{} of cases without symptoms"),
    )
    found = [words.format(percent(share)) for spread, share, words in kinds if spread * share > 0]
    verdict = (
        f"**Isolation alone prevents an outbreak, if it finds {listing(found)} before they infect anyone.** "
        f"Each case then infects {number(r_now, 4)} others on average."
    )
    if not plane["symptomatic_needed"] or plane["symptomatic_needed"] > params.isolate_symptomatic - 1e-3:
        return verdict
    return f"{verdict} It fails below {percent(plane['symptomatic_needed'])} of those with symptoms."


def _falls_short(params: IsolationParams, plane: dict[str, Any]) -> str:
    ill, now = params._transmission_now()[0], percent(params.isolate_symptomatic)
    if (needed := plane["symptomatic_needed"]) is not None:
        return (
            f"To stop cases growing, **{percent(needed)} of cases with symptoms** must be isolated before they "
            f"infect anyone. The setting here is {now}."
        )
    if (needed := plane["asymptomatic_needed"]) is not None:
        return (
            f"With {now} of cases with symptoms isolated before they infect anyone, **{percent(needed)} of those "
            "without symptoms** must be found as well to stop cases growing."
        )
    return (
        "To stop cases growing, **more cases of both kinds** must be isolated before they infect anyone: at least "
        f"{percent(1 - 1 / ill)} of those with symptoms, even if all the others are found."
    )


def _just_over(share: float) -> float:
    return min(1.0, math.floor(share * 100 + 1.1) / 100)


def _close_the_gap(params: IsolationParams, plane: dict[str, Any]) -> list[Action]:
    ways = (
        ("symptomatic", "Isolate {} of cases with symptoms"),
        ("asymptomatic", "Isolate {} of cases without symptoms"),
    )
    actions = [
        Action(label.format(percent(_just_over(needed))), {f"isolate_{kind}": _just_over(needed)})
        for kind, label in ways
        if (needed := plane[f"{kind}_needed"]) is not None
    ]
    both = _just_over(1 - 1 / plane["r_without_isolation"])
    changes = {name: max(both, getattr(params, name)) for name in ("isolate_symptomatic", "isolate_asymptomatic")}
    return actions or [Action(f"Isolate {percent(both)} of all cases", changes)]


def _nothing_done(context: _Context) -> Run | None:
    """With neither isolation nor a lockdown, unless nobody is isolated anyway."""
    if not (context.params.isolate_symptomatic or context.params.isolate_asymptomatic):
        return None
    no_strategy = {"strategy": "none", "t_start": 0, "t_end": 0, "q": 1, "period": 1, "measures": ()}
    return context.variant(isolate_symptomatic=0, isolate_asymptomatic=0, **no_strategy)


def _course(context: _Context) -> Content:
    content = course.COURSE.draw(context)
    if (free := _nothing_done(context)) and isinstance(figure := content.figures[0], Figure):
        figure.line(free.curve["t"], free.curve["infectious"], "Nothing done", palette.INK, dash="dot", width=1.8)
    return content


def _answer(context: _Context) -> Answer:
    params, r_now, plane = context.params, answer.r_now(context), context.analyse("isolation_plane")
    if plane["r_without_isolation"] <= 1:
        verdict = "This infection cannot cause an outbreak here, **even with nobody isolated**."
    else:
        verdict = _is_enough(params, plane, r_now) if r_now <= 1 else _falls_short(params, plane)
    strategy = "As it is set" if params.strategy == "none" else f"As it is set, {answer.strategy_in_words(context)}"
    infected, peak, measures, floor = answer.facts(context)
    floor = replace(floor, label="The best with a lockdown too")
    if (free := _nothing_done(context)) and context.summary["s_final"] is not None:
        unchecked = context.say.figure(answer.ever_infected(free.summary, params.immune_share))
        infected = replace(infected, note=f"with nothing done {unchecked}")
    spread = Fact("Infections per case", number(r_now), f"{number(plane['r_without_isolation'])} without isolation")
    ideal = "Real cases are often found only after they have infected others, so this is a best case."
    return Answer(
        answer.headline(context, strategy, verdict),
        answer.why(context) if r_now > 1 else ideal if plane["r_without_isolation"] > 1 else "",
        [spread, infected, peak, floor] if params.strategy == "none" else [spread, infected, peak, measures, floor],
        _close_the_gap(params, plane) if r_now > 1 else [],
        answer.later_infections(context),
        tone="good" if r_now <= 1 else "neutral",
    )


def _plane(context: _Context) -> Content:
    params, plane = context.params, context.analyse("isolation_plane")
    figure = Figure(Axis.share(_WITH, (0, 1)), Axis.share(_WITHOUT, (0, 1)))
    figure.area([0, 1, 1, 0], [0, 0, 1, 1], "Outbreak", palette.HARM)
    safe_x, safe_y = plane["no_outbreak"].values()
    figure.area(safe_x, safe_y, "No outbreak", palette.SAFE)
    figure.points(params.isolate_symptomatic, params.isolate_asymptomatic, "Your choice", palette.INK, size=13)
    silent = params._transmission_now()[1] / (plane["r_without_isolation"] or 1)
    return Content(
        [figure], f"Cases without symptoms cause {percent(silent)} of infections. Click the plot to set both shares."
    )


def _as_share(value: float) -> float:
    return min(1.0, max(0.0, round(value, 2)))


def _relief(context: _Context) -> Content:
    relief = context.analyse("lockdown_relief")
    figure = Figure(Axis.share(_WITHOUT, (0, 1)), Axis.share("Cut in contacts that brings R to 1", None))
    figure.line(relief["isolate_asymptomatic"], [1 - q for q in relief["q"]], "With isolation", palette.MEASURES)
    figure.hline(1 - relief["q_without_isolation"], "With nobody isolated", palette.BASELINE, dash="dash")
    figure.points(context.params.isolate_asymptomatic, 1 - relief["q_now"], "Your choice", palette.INK)
    return Content(
        [figure],
        f"A lockdown must cut contacts by **{percent(1 - relief['q_now'])}** to stop growth, against "
        f"{percent(1 - relief['q_without_isolation'])} with nobody isolated.",
    )


_ABOUT = about(
    [
        "F = q(t) γ R_{s} (I + ξA) S",
        "S′ = −F",
        "E′ = F − σE",
        "I′ = (1 − ζ_{I})(1 − χ) σE − γI",
        "A′ = (1 − ζ_{A}) χσE − γA",
        "Q′ = [ζ_{I} (1 − χ) + ζ_{A} χ] σE − γQ",
        "R′ = γ (I + A + Q)",
        "R_{0} = R_{s} [(1 − ζ_{I})(1 − χ) + (1 − ζ_{A}) χξ]",
    ],
    "The infectious are I + A + Q, though Q infect nobody.",
    Diagram(
        {
            "S": Box("S", "Susceptible", 0, 1),
            "E": Box("E", "Incubating", 1, 1),
            "I": Box("I", "With symptoms", 2.1, 0),
            "A": Box("A", "No symptoms", 2.1, 1),
            "Q": Box("Q", "Isolated", 2.1, 2),
            "R": Box("R", "Recovered", 3.1, 1),
        },
        [
            ("S", "E", "F"),
            ("E", "I", "missed"),
            ("E", "A", "missed"),
            ("E", "Q", "found"),
            *((x, "R", "γ") for x in "IAQ"),
        ],
    ),
    ["Isolation is in place from day 0 for ever. It is perfect, and begins before a case infects anyone."],
)


def _symptoms_only(context: _Context) -> str:
    say, summary, before = context.say, context.summary, context.variant(isolate_symptomatic=0).summary
    return (
        f"Each case infects {number(summary['r0'])} others in place of {number(before['r0'])}: still more than one. "
        f"The peak moves from {say.day(before['peak_day'])} to {say.day(summary['peak_day'])}, and "
        f"{percent(answer.ever_infected(summary))} are infected, because most cases never show symptoms."
    )


def _enough(context: _Context) -> str:
    needed = context.analyse("isolation_plane")["asymptomatic_needed"]
    return (
        f"{percent(needed)} is enough. Just past that line each case infects {number(context.summary['r0'], 4)} "
        "others, and the outbreak never starts."
    )


def _milder(context: _Context) -> str:
    relief = context.analyse("lockdown_relief")
    return (
        f"Contacts need to fall by only {percent(1 - relief['q_now'])}, against "
        f"{percent(1 - relief['q_without_isolation'])} with no isolation. The two measures multiply."
    )


_LESSON = (
    Step(
        "Isolating the sick",
        "Nobody is isolated yet. If everyone with symptoms is, does the outbreak stop?",
        {},
        _symptoms_only,
        before={"isolate_symptomatic": 0},
    ),
    Step(
        "Finding the rest",
        "What share of the cases without symptoms must be found as well? All of them? Half?",
        {"isolate_asymptomatic": 0.3},
        _enough,
        panel="plane",
    ),
    Step(
        "With a lockdown",
        "Suppose that only 15% of them can be found. How hard must a lockdown then be to stop growth?",
        {"isolate_asymptomatic": 0.15, "strategy": "finite", "t_start": 380, "t_end": 560, "days": 900},
        _milder,
        before={"isolate_asymptomatic": 0.15, "days": 900},
        panel="relief",
    ),
)

PAGE = paper_page(
    MODEL,
    title="Isolation",
    question="How many cases must we find and isolate?",
    blurb="See when isolation alone prevents an outbreak, and how much milder it lets a lockdown be.",
    answer=_answer,
    panels=[
        replace(course.COURSE, draw=_course),
        Panel(
            "plane",
            "Where isolation is enough",
            _plane,
            click=lambda _, x, y: {"isolate_symptomatic": _as_share(x), "isolate_asymptomatic": _as_share(y)},
            in_brief=True,
        ),
        Panel(
            "relief",
            "How much milder a lockdown can be",
            _relief,
            click=lambda _, x, __: {"isolate_asymptomatic": _as_share(x)},
            in_brief=True,
        ),
        *sweeps.ALL,
        course.PHASE,
        course.COMPARTMENTS,
    ],
    about=_ABOUT,
    lesson=_LESSON,
)
