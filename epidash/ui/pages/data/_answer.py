"""The sentences and figures at the top of the page."""

import datetime as dt

import numpy as np

from epidash.analyses.fit import _assumed, _seasons, example, trend
from epidash.analyses.fit._handover import usual_day
from epidash.analyses.fit._reporting import Judged
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import MAX_DAYS
from epidash.cases import places
from epidash.cases.places import Place
from epidash.ui.content import Action, Answer, Caution, Fact
from epidash.ui.context import Context
from epidash.ui.pages.data import _options, _upload
from epidash.ui.pages.data._standing import pace_fact, standing
from epidash.ui.pages.data._subject import EXAMPLE, UPLOAD, DataParams, period, subject
from epidash.ui.pages.data._words import on, span
from epidash.ui.words import capital, number, percent

_SEASON = (
    "Seasonal flu rises and falls without measures, so do not read the strength of measures in the charts as policy. "
    "R and the doubling time do not depend on it."
)
_SLIGHT = 0.1
_CAVEAT = "Cases cannot tell measures from changes in testing, variants, season or vaccination."


def answer(context: Context[DataParams]) -> Answer:
    found, params = subject(context), context.params
    known = [(EXAMPLE, "A simulated outbreak"), (UPLOAD, "Your own file"), *((name, name) for name in places.names())]
    choices = {"place": known}
    data = _upload.whereabouts(context.extra) if params.place == UPLOAD else None
    place, judged, fit = found.place, found.judged, found.fit
    if place is None or judged is None:
        name = f" for {place.name}" if place else ""
        fewer = _fewer_days(params, place) if place else []
        return Answer(f"There is no estimate{name} yet.", found.problem, actions=fewer, choices=choices, data=data)

    options = params.fit_options(place)
    then = standing(place, options, _day(context, judged))
    headline, facts = then.headline(place.name), [then.r_fact(), *([pace_fact(then.now)] if then.now else [])]
    actions, warnings = _options.actions(context, place), _reporting(params, judged)
    assumed = _assumed.sentence(options)
    if fit is None:
        why = [f"There is no estimate of measures yet. {found.problem}", assumed]
        return Answer(headline, " ".join(why), facts, actions, warnings, choices=choices, data=data)

    # A season turns by itself, so its fall is no news about measures.
    is_seasonal = params.disease == "flu_seasonal"
    why = [assumed] if is_seasonal else [_measures(place, fit), _CAVEAT, assumed]
    facts += [] if is_seasonal else _facts(fit)
    if params.place == EXAMPLE:
        miss = np.abs(fit.v - example.example().v.on_days_of(fit.reported)).mean()
        why.insert(
            0,
            "**These counts are simulated, not real**, so the truth is known: "
            f"the estimate misses it by {100 * miss:.1f} percentage points on average.",
        )
    elif params.place == UPLOAD and params.disease == "own" and _assumed.is_unchanged(options):
        why.append("**If your cases are of another disease, choose it under “Disease”.**")
    doubts = [text for text in fit.warnings if text not in judged.warnings().values()]
    warnings += [_SEASON] if is_seasonal else doubts
    if place.population not in (None, fit.population):
        warnings.append(f"The population is set to {fit.population:,.0f}, not that of {place.name}.")
    return Answer(headline, " ".join(why), facts, actions, warnings, choices=choices, data=data)


def _day(context: Context[DataParams], judged: Judged) -> dt.date:
    """The day of the decision, or else the last one that is drawn and has cases."""
    chosen = _options.chosen_day(context)
    if chosen and judged.reported.date(13) <= chosen <= judged.reported.end:
        return chosen
    return min(usual_day(judged, context.params.end), judged.reported.date(period(context.params, judged)[1]))


def _fewer_days(params: DataParams, place: Place) -> list[Action]:
    counts = place.cases.between(params.start, params.end)
    if len(counts.values) <= MAX_DAYS:
        return []
    return [
        Action("Use the last season", {"start": str(_seasons.last_season(counts))}),
        Action("Use the last five years", {"start": str(counts.end - 5 * _seasons.YEAR)}),
    ]


def _reporting(params: DataParams, judged: Judged) -> list[str | Caution]:
    """What was left out, each with the way to overrule it."""
    keep = {"incomplete": Action("They are complete", {"incomplete_days": 0})}
    if judged.recent_gap:
        keep["skipped"] = Action("End before the gap", {"end": str(judged.reported.date(judged.recent_gap[0] - 1))})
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


def _measures(place: Place, fit: Fit) -> str:
    if not fit.estimated.any():
        return f"{capital(place.name)} ends in its first rise, so there are no later weeks to estimate measures for."
    if not fit.telling.any():
        return (
            f"The weeks to estimate have only a handful of cases in {place.name}: too few to tell measures from chance."
        )
    if fit.v[fit.telling].max() < _SLIGHT:
        return f"The cases in {place.name} show little sign of measures."
    opening = "Compared with their first weeks of growth, cases" if fit.window else "Cases"
    headline = f"{opening} in {place.name} ran as if {percent(fit.v[fit.telling].mean(), 2)} of people were kept apart"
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
    source = f"from the first growth, {span(*fit.window)}" if fit.window else "from the β that you gave"
    follows = line is not None and line.verdict in ("rising", "falling")
    return [
        Fact("Without measures, R_{0}", number(r0, 2), source),
        Fact(
            "Did measures follow cases?",
            capital(line.verdict) if line else "Too few weeks",
            f"with the cases of {line.delay_days} days before" if line and follows else "allowing for delay and chance",
        ),
    ]
