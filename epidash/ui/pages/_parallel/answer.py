"""The answer of a parallel-stage page: what the strategy achieves, and why."""

from typing import Any

import numpy as np

from epidash.analyses._ending import ending_of, held_back
from epidash.models.model import Run
from epidash.models.parallel.params import ParallelParams
from epidash.ui import _ending, plots
from epidash.ui.content import Answer, Fact
from epidash.ui.context import Context
from epidash.ui.words import capital, count, number, percent

CLASSES = {
    "non-outbreak": "a **non-outbreak** strategy: from its start on, the infected can only die away",
    "weak-outbreak": "a **weak-outbreak** strategy: cases may rise for a while, but cannot take off again",
    "outbreak": "an **outbreak** strategy: at some time after its start, cases can still take off",
}
_NOTICEABLE = 0.005
_VISIBLE_RISE = 1.05


def baseline(context: Context[Any]) -> Run | None:
    """The same epidemic without its strategy, unless that is what is shown. Any isolation stays."""
    params: ParallelParams = context.params
    if params.strategy == "none":
        return None
    # With the strategy's own values at their defaults, moving them keeps this run cached.
    return context.variant(strategy="none", t_start=0, t_end=0, q=1, period=1, measures=())


def ever_infected(summary: dict[str, Any], immune_share: float = 0.0) -> float:
    return float(max(0.0, 1 - immune_share - summary["s_final"]))


def _total(context: Context[Any], run: Run | None = None) -> float:
    return ever_infected((run or context.run).summary, context.params.immune_share)


def r_now(context: Context[Any]) -> float:
    """The infections per case with no lockdown, allowing for those who are immune on day 0."""
    return float(context.summary["r0"] * (1 - context.params.immune_share))


def strategy_in_words(context: Context[Any]) -> str:
    params, day = context.params, context.say.day
    return {
        "none": "with no measures",
        "finite": f"with a lockdown from {day(params.t_start)} to {day(params.t_end)}",
        "permanent": f"with measures from {day(params.t_start)} that never end",
        "regulated": f"with measures reviewed every {count(params.period, 'day')} from {day(params.t_start)}",
        "schedule": f"with this schedule of {count(len(params.measures), 'measure')}",
    }[params.strategy]


def _outcome(context: Context[Any], opening: str) -> str:
    say, summary, free = context.say, context.summary, baseline(context)
    if summary["s_final"] is None:
        return (
            f"{opening}, infections stay low but **the measures last over 100 years**. "
            f"By {say.day(context.params.days)}, {say.amount(summary['infected_total'])} have been infected."
        )
    outcome = f"{opening}, **{say.amount(_total(context))}** will have been infected in the end"
    if free is None:
        return f"{outcome}."
    if fewer := _fewer(context, free):
        return f"{outcome}. That is **{fewer} fewer** than with no measures."
    return f"{outcome}: about as many as with no measures."


def _fewer(context: Context[Any], free: Run) -> str:
    spared, unchecked = context.summary["s_final"] - free.summary["s_final"], _total(context, free)
    return percent(spared / unchecked, 2) if spared > 1e-4 * unchecked > 0 else ""


def _against_no_measures(context: Context[Any], opening: str) -> str:
    """What follows an ending that has given the total already."""
    if (free := baseline(context)) is None:
        return ""
    if context.summary["s_final"] is None:
        return f"{opening}, **the measures last over 100 years**."
    if fewer := _fewer(context, free):
        return f"{opening}, the final number is **{fewer} lower** than with no measures."
    return f"{opening}, the final number is about as many as with no measures."


def headline(context: Context[Any], opening: str = "", verdict: str = "") -> str:
    """`verdict` is a page's own sentence, which only the ending goes before."""
    params, say, summary = context.params, context.say, context.summary
    opening = capital(opening or strategy_in_words(context))
    if not params._anyone_infected():
        return f"{verdict} Nobody is infected on day 0, so **there is no epidemic**.".lstrip()
    ending = ending_of(context.scenario, context.run)
    if_lifted = held_back(summary["r0"], summary["s_final"]) if params.strategy == "permanent" else 0.0
    gives_total = ending.returns or ending.mostly_later or (ending.is_over and if_lifted)
    outcome = _against_no_measures(context, opening) if gives_total else _outcome(context, opening)
    return _ending.framed(say, ending, f"{verdict} {outcome}".strip(), if_lifted).rstrip()


def _spread(context: Context[Any]) -> str:
    """What each case infects on day 0, in a sentence."""
    immune, now = context.params.immune_share, number(r_now(context))
    if immune:
        return f"Allowing for the immune, each case infects {now} others at first."
    return f"Each case infects {now} others at first."


def why(context: Context[Any]) -> str:
    params, say, summary = context.params, context.say, context.summary
    s_star, end = summary["s_star"], summary["control_end"]
    if not params._anyone_infected():
        return "Set “Incubating on day 0”, under “Population and time”, to start one."
    if r_now(context) <= 1:
        return f"{_spread(context)} That is no more than one, so no outbreak can grow."
    line = f"{percent(s_star)} (the turning point, S*)"
    if params.strategy == "schedule" and not params.measures:
        return "Add a row to the schedule to see what a measure would change."
    if params.strategy == "none" or (params.strategy != "regulated" and summary["control_days"] == 0):
        return (
            f"{_spread(context)} Infections slow only once the share still susceptible falls to {line}, and those "
            "already infected then carry it well past that."
        )
    if params.strategy == "permanent":
        if summary["s_final"] > s_star:
            return (
                f"{capital(percent(summary['s_final']))} stay susceptible, more than {line}: if the measures were "
                "ever lifted, a single new case could start another outbreak."
            )
        return f"The measures come too late or are too mild to keep the share still susceptible above {line}."
    if end is None:
        return f"So few are infected that the share still susceptible stays above {line}, where measures could end."
    if params.strategy == "regulated":
        if end == params.t_start:
            return f"At the first review the share still susceptible is already below {line}, so no measures follow."
        return (
            f"Each review holds infections level. Measures end on {say.day(end)}, at the first review with the "
            f"share still susceptible at or below {line}."
        )
    return _after_the_end(context, end, line)


def _after_the_end(context: Context[Any], end: float, line: str) -> str:
    say, summary = context.say, context.summary
    curve = (context.run if end <= context.params.days else context.variant(days=end)).curve
    s_end, level = (float(np.interp(end, curve["t"], curve[column])) for column in ("S", "infectious"))
    if s_end <= summary["s_star"]:
        return (
            f"When measures end, {percent(s_end)} are still susceptible, below {line}. "
            "Enough people are immune, so no second wave can follow."
        )
    above, later = (
        f"When measures end, {percent(s_end)} are still susceptible, above {line}.",
        s_end - summary["s_final"],
    )
    more = say.amount(later)
    if later > 0.9 * _total(context):
        return f"{above} So they have **only put the wave off**: it comes afterwards, and reaches {more}."
    if level >= curve["infectious"][curve["t"] <= end].max():
        return f"{above} The wave is **still rising** then, and reaches another {more}."
    afterwards = curve["infectious"][curve["t"] > end]
    if curve["S"][-1] < summary["s_star"] and afterwards.max(initial=0) < _VISIBLE_RISE * level:
        return f"{above} That is too close to it for another wave, but the tail reaches another {more}."
    return (
        f"{above} So infections grow again: the measures have delayed a **second wave**, which reaches another {more}."
    )


def facts(context: Context[Any]) -> list[Fact]:
    params, say, summary, free = context.params, context.say, context.summary, baseline(context)
    if summary["s_final"] is None:
        without = f"without measures {say.figure(free.summary['infected_total'])}" if free else ""
        total = Fact(f"Infected by {say.day(params.days)}", say.amount(summary["infected_total"]), without)
    else:
        share = f"{percent(_total(context))} of the population"
        note = f"without measures {say.figure(_total(context, free))}" if free else share
        label = "Ever infected, if it survives" if ending_of(context.scenario, context.run).returns else "Ever infected"
        total = Fact(label, say.amount(_total(context)), note)
    at_first = float(context.run.series["infected_total"][0])
    floor = max(at_first, 1 - params.immune_share - (summary["s_star"] or 1)) if at_first else 0.0
    return [
        total,
        plots.peak_fact(context, free),
        _measures_fact(context),
        Fact("The best a lockdown can do", say.amount(floor), "infected, if it is lifted and the infection survives"),
    ]


def _measures_fact(context: Context[Any]) -> Fact:
    params, summary = context.params, context.summary
    if summary["control_start"] is None:
        return Fact("Under measures", "0 days")
    length = summary["control_days"]
    endless = "for ever" if params.strategy == "permanent" else "over 100 years"
    lowest = float(context.run.curve["q"].min())
    varies = "as few as " if params.strategy in ("regulated", "schedule") else ""
    note = f"{varies}{percent(lowest)} of contacts kept" if lowest < 1 else ""
    return Fact("Under measures", endless if length is None else context.say.span(length), note)


def later_infections(context: Context[Any]) -> list[str]:
    """A warning where the time shown hides a good part of the epidemic."""
    summary = context.summary
    if summary["s_final"] is None or (later := _total(context) - summary["infected_total"]) < _NOTICEABLE:
        return []
    return [
        f"The model goes on after {context.say.day(context.params.days)}: another {context.say.amount(later)} "
        "would be infected. They count among the ever infected, but the peak is that of the time shown."
    ]


def answer(context: Context[Any]) -> Answer:
    return Answer(headline(context), why(context), facts(context), warnings=later_infections(context))
