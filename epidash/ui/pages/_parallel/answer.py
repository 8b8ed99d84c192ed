"""The answer of a parallel-stage page: what the strategy achieves, and why."""

from typing import Any

import numpy as np

from epidash.models.model import Run
from epidash.models.parallel.params import ParallelParams
from epidash.ui import plots
from epidash.ui.content import Answer, Fact
from epidash.ui.context import Context
from epidash.ui.words import capital, count, number, percent

CLASSES = {
    "non-outbreak": "a **non-outbreak** strategy: from its start on, the infected can only die away",
    "weak-outbreak": "a **weak-outbreak** strategy: cases may rise for a while, but cannot take off again",
    "outbreak": "an **outbreak** strategy: at some time after its start, cases can still take off",
}
_NOTICEABLE = 0.005


def baseline(context: Context[Any]) -> Run | None:
    """The same epidemic without measures, unless that is what is shown."""
    params: ParallelParams = context.params
    if params.strategy == "none":
        return None
    # With the strategy's own values at their defaults, moving them keeps this run cached.
    return context.variant(strategy="none", t_start=0, t_end=0, q=1, period=1, measures=())


def ever_infected(summary: dict[str, Any]) -> float:
    return float(1 - summary["s_final"])


def strategy_in_words(context: Context[Any]) -> str:
    params, day = context.params, context.say.day
    return {
        "none": "with no measures",
        "finite": f"with a lockdown from {day(params.t_start)} to {day(params.t_end)}",
        "permanent": f"with measures from {day(params.t_start)} that never end",
        "regulated": f"with measures reviewed every {count(params.period, 'day')} from {day(params.t_start)}",
        "schedule": f"with this schedule of {count(len(params.measures), 'measure')}",
    }[params.strategy]


def headline(context: Context[Any], opening: str = "") -> str:
    say, summary, free = context.say, context.summary, baseline(context)
    opening = capital(opening or strategy_in_words(context))
    if context.params.initial_exposed == 0:
        return "Nobody is infected on day 0, so **there is no epidemic**."
    if summary["s_final"] is None:
        return (
            f"{opening}, infections stay low but **the measures last over 100 years**. "
            f"By {say.day(context.params.days)}, {say.amount(summary['infected_total'])} have been infected."
        )
    outcome = f"{opening}, **{say.amount(ever_infected(summary))}** will have been infected in the end"
    if free is None:
        return f"{outcome}."
    spared = summary["s_final"] - free.summary["s_final"]
    if spared < 1e-4 * ever_infected(free.summary):
        return f"{outcome}: about as many as with no measures."
    fewer = percent(spared / ever_infected(free.summary), 2)
    return f"{outcome}. That is **{fewer} fewer** than with no measures."


def why(context: Context[Any]) -> str:
    params, say, summary = context.params, context.say, context.summary
    s_star, end = summary["s_star"], summary["control_end"]
    if params.initial_exposed == 0:
        return "Set “Infected on day 0”, under “Population and time”, to start one."
    if summary["r0"] <= 1:
        return (
            f"Each case infects {number(summary['r0'])} others on average, no more than one, so no outbreak can grow."
        )
    line = f"{percent(s_star)} (the turning point, S*)"
    if params.strategy == "schedule" and not params.measures:
        return "Add a row to the schedule to see what a measure would change."
    if params.strategy == "none" or (params.strategy != "regulated" and summary["control_days"] == 0):
        return (
            f"Each case infects {number(summary['r0'])} others at first. Infections slow only once the share still "
            f"susceptible falls to {line}, and those already infected then carry it well past that."
        )
    if params.strategy == "permanent":
        if summary["s_final"] > s_star:
            return (
                f"{percent(summary['s_final'])} stay susceptible, more than {line}: if the measures were ever "
                "lifted, a single new case could start another outbreak."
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
    curve = (context.run if end <= params.days else context.variant(days=end)).curve
    s_end = float(np.interp(end, curve["t"], curve["S"]))
    if s_end <= s_star:
        return (
            f"When measures end, {percent(s_end)} are still susceptible, below {line}. "
            "Enough people are immune, so no second wave can follow."
        )
    above, later = (
        f"When measures end, {percent(s_end)} are still susceptible, above {line}.",
        s_end - summary["s_final"],
    )
    if later > 0.9 * ever_infected(summary):
        return f"{above} So they have **only put the wave off**: it comes afterwards, and reaches {say.amount(later)}."
    return (
        f"{above} So infections grow again: the measures have delayed a **second wave**, which reaches another "
        f"{say.amount(later)}."
    )


def facts(context: Context[Any]) -> list[Fact]:
    say, summary, free = context.say, context.summary, baseline(context)
    without = f"without measures {say.figure(ever_infected(free.summary))}" if free else ""
    if summary["s_final"] is None:
        total = Fact(f"Infected by {say.day(context.params.days)}", say.amount(summary["infected_total"]), without)
    else:
        share = f"{percent(ever_infected(summary))} of the population"
        total = Fact("Ever infected", say.amount(ever_infected(summary)), without or share)
    floor = max(0.0, 1 - (summary["s_star"] or 1))
    return [
        total,
        plots.peak_fact(context, free),
        _measures_fact(context),
        Fact("Fewest possible infected", say.amount(floor), "the floor for any strategy that ends (1 − S*)"),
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
    if summary["s_final"] is None or (later := ever_infected(summary) - summary["infected_total"]) < _NOTICEABLE:
        return []
    return [
        f"The model goes on after {context.say.day(context.params.days)}: another {context.say.amount(later)} "
        "would be infected. They count among the ever infected, but the peak is that of the time shown."
    ]


def answer(context: Context[Any]) -> Answer:
    return Answer(headline(context), why(context), facts(context), warnings=later_infections(context))
