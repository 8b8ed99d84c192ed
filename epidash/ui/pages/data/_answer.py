"""The sentences and figures at the top of the page."""

import numpy as np

from epidash.analyses.fit import _assumed, example, trend
from epidash.analyses.fit._reporting import Judged
from epidash.analyses.fit.estimate import Fit
from epidash.cases import places
from epidash.cases.places import Place
from epidash.service import fits
from epidash.ui.content import Action, Answer, Caution, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data import _growth, _options
from epidash.ui.pages.data._subject import EXAMPLE, UPLOAD, DataParams, period, subject
from epidash.ui.pages.data._words import on, span
from epidash.ui.words import capital, number, percent

_CAVEAT = "Cases cannot tell measures from changes in testing, variants, season or vaccination."


def answer(context: Context[DataParams]) -> Answer:
    found, params = subject(context), context.params
    known = [(EXAMPLE, "A simulated outbreak"), (UPLOAD, "Your own file"), *((name, name) for name in places.names())]
    choices = {"place": known}
    place, judged, fit = found.place, found.judged, found.fit
    if place is None or judged is None:
        name = f" for {place.name}" if place else ""
        return Answer(f"There is no estimate{name} yet.", found.problem, choices=choices)

    options = params.fit_options(place)
    facts = _growth.latest(params, judged, fits._reproduction_of(place.cases, options))
    actions, warnings = _options.actions(context, place), _reporting(params, judged)
    assumed = _assumed.sentence(options)
    if fit is None:
        headline = f"There is no estimate of measures for {place.name} yet."
        return Answer(headline, f"{found.problem} {assumed}", facts, actions, warnings, choices=choices)

    why = [assumed, _CAVEAT]
    if params.place == EXAMPLE:
        miss = np.abs(fit.v - example.example().v.on_days_of(fit.reported)).mean()
        why.insert(
            0,
            "**These counts are simulated, not real**, so the truth is known: "
            f"the estimate misses it by {100 * miss:.1f} percentage points on average.",
        )
    elif params.place == UPLOAD and params.disease == "own" and _assumed.is_unchanged(options):
        why.insert(1, "**If your cases are of another disease, choose it under “Disease”.**")
    warnings += [text for text in fit.warnings if text not in judged.warnings().values()]
    if place.population not in (None, fit.population):
        warnings.append(f"The population is set to {fit.population:,.0f}, not that of {place.name}.")
    return Answer(_headline(place, fit), " ".join(why), [*facts, *_facts(fit)], actions, warnings, choices=choices)


def _reporting(params: DataParams, judged: Judged) -> list[str | Caution]:
    """What was left out, each with the way to overrule it."""
    keep = {"incomplete": Action("They are complete", {"incomplete_days": 0})}
    as_they_stand = Action("Count them as they stand", {"no_report": "zero"})
    found: list[str | Caution] = [
        Caution(text, keep.get(kind, as_they_stand)) for kind, text in judged.warnings().items()
    ]
    if (last := period(params, judged)[1]) < len(judged.cases) - 1:
        text = f"The charts end on {on(judged.reported.date(last))}, as most later days have no usable report."
        found.append(Caution(text, Action("Show all days", {"end": str(judged.reported.end)})))
    if params.no_report == "zero":
        text = "Days without a report count as days without cases, so a gap looks like a lockdown."
        found.append(Caution(text, Action("Leave them out", {"no_report": "leave_out"})))
    return found


def _headline(place: Place, fit: Fit) -> str:
    if not fit.estimated.any():
        return f"{capital(place.name)} ends in its first rise, so there are no later weeks to estimate measures for."
    if not fit.telling.any():
        return (
            f"The weeks to estimate have only a handful of cases in {place.name}: too few to tell measures from chance."
        )
    opening = "Outside the first rise, cases" if fit.window else "Cases"
    headline = (
        f"{opening} in {place.name} ran as if **{percent(fit.v[fit.telling].mean(), 2)} of people were kept apart**"
    )
    if strongest := fit.strongest():
        headline += (
            f" on average, and {percent(strongest[1], 2)} in the strongest four weeks, around {strongest[0]:%B %Y}."
        )
    else:
        headline += " on average."
    return headline + (" Immunity could explain the first fall too." if fit.immunity_share else "")


def _facts(fit: Fit) -> list[Fact]:
    r0 = fit.beta / fit.options.alpha
    line = trend.against_cases(fit)
    source = f"from the rise of {span(*fit.window)}" if fit.window else "from the β that you gave"
    follows = line is not None and line.verdict in ("rising", "falling")
    return [
        Fact("Without measures, R_{0}", number(r0, 2), source),
        Fact("Needed to stop growth", percent(max(0.0, 1 - r0**-0.5), 2), "kept apart, while nobody is immune"),
        Fact(
            "Did measures follow cases?",
            capital(line.verdict) if line else "Too few weeks",
            f"with the cases of {line.delay_days} days before" if line and follows else "allowing for delay and chance",
        ),
    ]
