"""The sentences and figures at the top of the page."""

import datetime as dt

import numpy as np

from epidash.analyses.fit import example, trend
from epidash.analyses.fit.estimate import Fit
from epidash.cases import places
from epidash.cases.places import Place
from epidash.ui.content import Answer, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data._subject import EXAMPLE, UPLOAD, DataParams, subject
from epidash.ui.words import capital, number, percent

_CAVEAT = (
    "Cases cannot tell measures from changes in testing, variants, season or vaccination: the estimate holds them all."
)
_HEADLINE_WEEKS = 4


def answer(context: Context[DataParams]) -> Answer:
    found = subject(context)
    known = [(EXAMPLE, "A simulated outbreak"), (UPLOAD, "Your own file"), *((name, name) for name in places.names())]
    choices = {"place": known}
    if found.place is None or found.fit is None:
        name = f" for {found.place.name}" if found.place else ""
        return Answer(f"There is no estimate{name} yet.", found.problem, choices=choices)
    fit = found.fit
    if context.params.place == EXAMPLE:
        miss = np.abs(fit.v - example.example().v.on_days_of(fit.reported)).mean()
        why = (
            "**These counts are simulated, not real**, so the truth is known: "
            f"the estimate misses it by {100 * miss:.1f} percentage points on average. "
        )
    elif context.params.place == UPLOAD:
        why = "The default rates are those of COVID-19: for another disease, change them in the controls. "
    else:
        why = ""
    warnings = list(fit.warnings)
    if found.place.population not in (None, fit.population):
        warnings.append(f"The population is set to {fit.population:,.0f}, not that of {found.place.name}.")
    return Answer(_headline(found.place, fit), why + _CAVEAT, _facts(fit), warnings=warnings, choices=choices)


def span(first: dt.date, last: dt.date) -> str:
    year = "" if first.year == last.year else f" {first.year}"
    return f"{first.day} {first:%b}{year} to {last.day} {last:%b %Y}"


def _headline(place: Place, fit: Fit) -> str:
    days = np.flatnonzero(fit.estimated)
    if len(days) == 0:
        return f"{capital(place.name)} ends in its first rise, so there are no later weeks to estimate measures for."
    width = min(7 * _HEADLINE_WEEKS, len(fit.v))
    means = np.convolve(fit.v, np.ones(width) / width, "valid")
    strongest = fit.reported.date(means.argmax() + width // 2)
    opening = "Outside the first rise, cases" if fit.window else "Cases"
    return (
        f"{opening} in {place.name} ran as if **{percent(fit.v[days].mean(), 2)} of people were kept apart** "
        f"on average, and {percent(means.max(), 2)} in the strongest four weeks, around {strongest:%B %Y}."
    )


def _facts(fit: Fit) -> list[Fact]:
    r0 = fit.beta / fit.options.alpha
    line = trend.against_cases(fit)
    source = f"from the rise of {span(*fit.window)}" if fit.window else "as you gave it"
    return [
        Fact("One case infects, R_{0}", f"{number(r0, 2)} people", "without measures or immunity"),
        Fact("Transmission rate β", f"{number(fit.beta)} a day", source),
        Fact("Needed to stop growth", percent(max(0.0, 1 - r0**-0.5), 2), "kept apart, while nobody is immune"),
        Fact(
            "Did measures follow cases?", capital(line.verdict) if line else "Too few weeks", "over all weeks estimated"
        ),
    ]
