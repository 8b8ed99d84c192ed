"""Chance, where so few are infected that the average is the wrong answer: at the start, or in an option's trough."""

import math
from typing import Any

import numpy as np

from epidash.models import params as declare
from epidash.models.outbreak import OutbreakParams
from epidash.models.params import MAX_POPULATION, Params, Whole
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content, Fact
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.outbreak._outcomes import Outcome, Situation, Study, courses, letters, starts_with_few, study
from epidash.ui.words import count, number

_NEAR_ZERO = 10  # People infected at once.
_BINS = 24
_SPREAD_OF_CASES = (
    "These chances can err either way. Superspreading is left out. It makes dying out likelier, and large outbreaks "
    "faster. And here many cases recover early by luck: if all are infectious about equally long, as with measles, "
    "dying out is much less likely."
)


class _OddsOptions(Params):
    threshold: float = declare.number(
        20, 1, MAX_POPULATION, "People infected that count as an outbreak", unit="people", slider=(2, 1e4, 1), log=True
    )


class _GoneOptions(Params):
    by: float | None = declare.day(None, "Gone by", null="When cases are lowest", hidden=True)


class _RunsOptions(Params):
    runs: Whole = declare.whole(1000, 10, 10_000, "Runs for each option", unit="runs", slider=(100, 2000, 100))
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Seed", help="Another seed gives other runs.")


def _troughs(params: OutbreakParams) -> dict[int, float]:
    """The day on which each option has driven cases near zero, by its number. A wave's own end does not count."""
    if params.imports_per_day or starts_with_few(params):
        return {}
    found = courses(params)["options"]
    return {
        index: low["day"]
        for index, option in enumerate(found)
        if (low := option["fewest_infected"])
        and low["people"] < _NEAR_ZERO
        and (option["comes_back"] or option["summary"]["infected_total"] < found[0]["summary"]["infected_total"] / 2)
    }


def _matters(params: OutbreakParams) -> bool:
    return starts_with_few(params) or bool(_troughs(params))


def _runs(context: Situation) -> dict[str, Any]:
    """The threshold is applied here, so that changing it costs no new runs."""
    options = context.all_options.get("chance") or _RunsOptions()
    return context.analyse("chances", options.model_dump())


def _chance(share: float, runs: int) -> str:
    """No more exact than the runs allow, and never a certainty."""
    edge = max(1, math.ceil(300 / runs))  # If no run had it, its chance may still be up to 3 in `runs`.
    if share * 100 < min(edge, 1) or share * 100 > max(100 - edge, 99):
        return f"under {edge}%" if share < 0.5 else f"over {100 - edge}%"
    return f"{round(100 * share)}%"


def _range(sizes: Any) -> str:
    ends = np.quantile(sizes, [0.05, 0.95], method="nearest")
    return " to ".join(dict.fromkeys(number(float(end)) for end in ends))


def _counted(found: Study, runs: int) -> str:
    last = found.say.day(found.params.days)
    return f"From {count(runs, 'run')} of each option in whole people, up to {last}. Ranges hold 9 runs in 10."


def _odds(context: Situation) -> Content:
    found, runs, threshold = study(context), _runs(context), context.options.threshold
    sizes = [np.array(option["sizes"]) for option in runs["options"]]
    shares = [float(np.mean(each >= threshold)) for each in sizes]
    chances = [_chance(share, runs["runs"]) for share in shares]
    facts = [
        Fact(
            outcome.label,
            f"{chance} chance",
            f"If so, {_range(each[each >= threshold])} are infected." if share else "No run reached that size.",
        )
        for outcome, each, share, chance in zip(found.outcomes, sizes, shares, chances, strict=True)
    ]
    lead = (
        "With so few cases, chance decides. If nothing is done, the chance that at least "
        f"{count(threshold, 'person is', 'people are')} infected is **{chances[0]}**."
    )
    best = int(np.argmin(shares))
    if shares[0] - shares[best] > 2 * math.sqrt(2 * shares[0] * (1 - shares[0]) / runs["runs"]):
        lead += f" Option {found.outcomes[best].mention} brings it to **{chances[best]}**."
    caption = f"{_counted(found, runs['runs'])} {_SPREAD_OF_CASES} The answer below follows one smooth course instead."
    return Content(lead=lead, facts=facts, caption=caption)


def _gone_by(option: dict[str, Any], day: Any) -> Any:
    days = np.sort([math.inf if gone is None else gone for gone in option["gone_day"]])
    return np.searchsorted(days, day, side="right") / len(days)


def _gone(context: Situation) -> Content:
    found, runs, troughs = study(context), _runs(context), _troughs(context.params)
    day = min(found.params.days, min(troughs.values()) if context.options.by is None else context.options.by)
    facts = [
        Fact(
            outcome.label,
            f"{_chance(_gone_by(option, day), runs['runs'])} chance",
            f"In all, {_range(option['sizes'])} are infected.",
        )
        for outcome, option in zip(found.outcomes, runs["options"], strict=True)
    ]
    lead = (
        f"Under {letters([found.outcomes[index] for index in troughs])}, cases fall so low that the outbreak may die "
        f"out. These are the chances that it is **gone for good by {found.say.day(day)}**, if nobody brings it back."
    )
    caption = f"{_counted(found, runs['runs'])} An outbreak that has run its course is gone too. {_SPREAD_OF_CASES}"
    return Content(lead=lead, facts=facts, caption=caption, data={"day": day})


def _paths(found: Study, outcome: Outcome, drawn: dict[str, Any]) -> Figure:
    say, population, series = found.say, found.params.population, outcome.found["series"]
    log = True if _troughs(found.params) else None
    figure = Figure(say.time_axis(), say.amount_axis("Infected at once", log=log), by_x=True)
    paths = np.pad(np.array(drawn["infected"]) / population, ((0, 0), (0, 1)), constant_values=np.nan)
    days = np.tile([*drawn["t"], np.nan], len(paths))
    figure.line(days, paths.ravel(), count(len(paths), "run"), outcome.colour, width=0.8, tooltip=False)
    figure.line(series["t"], series["infected"], "The smooth course", palette.INK, dash="dash", width=2)
    return figure


def _histogram(shown: list[tuple[Outcome, dict[str, Any]]]) -> Figure:
    sizes = [np.maximum(option["sizes"], 1) for _, option in shown]
    low, high = min(each.min() for each in sizes), max(each.max() for each in sizes)
    edges = np.unique(np.geomspace(low, high + 1, _BINS + 1).round())
    across = Axis("People infected in a run", (edges[0], edges[-1] * 1.1), log=True, floor=1)
    figure = Figure(across, Axis("Share of runs", scale=100, suffix="%", from_zero=True))
    for (outcome, _), each in zip(shown, sizes, strict=True):
        heights = np.histogram(each, edges)[0] / len(each)
        outline = np.r_[0, np.repeat(heights, 2), 0]
        figure.line(np.repeat(edges, 2), outline, outcome.label, outcome.colour, width=1.5, fill=True)
    return figure


def _ending(found: Study, runs: dict[str, Any]) -> Figure:
    figure = Figure(found.say.time_axis(), Axis.share("Chance that it is gone by then"), by_x=True, height=260)
    days = np.linspace(0, found.params.days, 200)
    for outcome, option in zip(found.outcomes, runs["options"], strict=True):
        dash = "solid" if outcome.number else "dash"
        figure.line(days, _gone_by(option, days), outcome.label, outcome.colour, dash=dash, width=2)
    return figure


def _draw(context: Situation) -> Content:
    found, runs = study(context), _runs(context)
    chosen = found.outcomes[found.params.chosen]
    shown = [(found.outcomes[index], runs["options"][index]) for index in sorted({0, chosen.number})]
    figures = [_paths(found, chosen, runs["options"][chosen.number]["drawn"]), _histogram(shown)]
    if not found.params.imports_per_day:
        figures.append(_ending(found, runs))
    fewer = " That is fewer than asked, because these runs are costly." if runs["runs"] < context.options.runs else ""
    return Content(
        figures,
        f"The first plot draws some runs of {chosen.mention}, and the others count {runs['runs']:,}.{fewer} A link "
        "gives everyone the same runs.",
    )


ODDS = Panel("odds", "Will it take off?", _odds, _OddsOptions, shows=starts_with_few, slow=always, on_top=True)
GONE = Panel(
    "gone", "Will it die out?", _gone, _GoneOptions, shows=lambda params: bool(_troughs(params)), slow=always,
    on_top=True, widgets=("OutbreakGoneBy",),
)  # fmt: skip
RUNS = Panel("chance", "How chance plays out", _draw, _RunsOptions, shows=_matters, slow=always, wide=True)
