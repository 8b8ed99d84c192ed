"""The answer in words: which options keep within the beds, and what each saves and costs."""

from typing import Any

from epidash.ui.content import Answer, Fact
from epidash.ui.pages.outbreak import _measures, _situation, _suggestions
from epidash.ui.pages.outbreak._outcomes import Outcome, Situation, Study, active, letters, study, whole
from epidash.ui.words import capital, count, listing, percent

_SAME = 0.005  # Tolls that differ by less than this share are called the same.


def answer(context: Situation) -> Answer:
    found = study(context)
    enough = any(outcome.within for outcome in found.outcomes)
    why = [_if_it_survives(found), _best(found), _postponed(found)]
    return Answer(
        " ".join(
            filter(None, [_faded(found), _mostly_later(found), _if_nothing_is_done(found), _which_keep_within(found)])
        ),
        " ".join(filter(None, why)),
        [_fact(found, outcome) for outcome in found.outcomes],
        tone="good" if enough else "bad",
        data=_data(found),
    )


def _mostly_later(found: Study) -> str:
    say, ending = found.say, found.ending(found.nothing)
    if ending.returns or not ending.mostly_later:
        return ""
    return (
        f"**Most infections come after {say.day(ending.horizon)}**, the last day counted: with nothing done, "
        f"{found.tally(ending.shown, 'infections')} by then, and {found.bare(ending.total)} by {say.day(found.until)}."
    )


def _if_nothing_is_done(found: Study) -> str:
    params, nothing = found.params, found.nothing
    first, free = nothing.long_run["first_day_over"], whole(params.free_beds)
    peak = found.beds(nothing.long_run["peak_beds"])
    if found.nothing.found["series"]["infected"][0] == 0 and not params.imports_per_day:
        return "Nobody is infected, so there is no outbreak."
    supposing = "If it takes hold and nothing is done" if found.few_cases else "If nothing is done"
    if nothing.within:
        return f"{supposing}, **the free beds are enough**: the outbreak needs {peak} at its peak, and {free} are free."
    if first == 0:
        return f"**Beds are short already.** If nothing is done, the outbreak needs {peak}, and {free} are free."
    return (
        f"{supposing}, **beds run out on {found.say.day(first)}**: the outbreak needs {peak} at its peak, and "
        f"{free} are free."
    )


def _which_keep_within(found: Study) -> str:
    within = [option for option in found.options if option.within]
    if not found.options or (found.nothing.within and len(within) == len(found.options)):
        return ""
    if found.nothing.within:
        return f"They are too few under {letters([option for option in found.options if not option.within])}."
    if len(within) == 1:
        return f"Option {within[0].mention} keeps within the beds."
    if within:
        return f"Options {letters(within)} keep within the beds."
    closest = min(found.options, key=lambda option: option.shortage)
    if len(found.options) == 1:
        return f"Option {closest.mention} does not keep within the beds either."
    if closest.shortage > (1 - _SAME) * found.nothing.shortage:
        return "**No option keeps within the beds**, or lowers the peak."
    return (
        f"**No option keeps within the beds**; {closest.mention} comes closest, {found.beds(closest.shortage)} short."
    )


def _if_it_survives(found: Study) -> str:
    may_end = any(found.ending(option).returns for option in found.options)
    return "What follows supposes that the infection survives." if may_end else ""


def _is_slight(found: Study, saved: float) -> bool:
    return bool(saved <= max(_SAME * found.nothing.summary[found.toll.key], 0.5 / found.params.population))


def _best(found: Study) -> str:
    if not found.options:
        return "Add an option, or let the page suggest some, to see what it would save."
    key, noun = found.toll.key, found.toll.noun
    base = found.nothing.summary[key]
    lasting = [option for option in found.options if not option.found["postpones"]]
    best = min(lasting or found.options, key=lambda option: option.summary[key])
    saved = base - best.summary[key]
    if _is_slight(found, saved):
        return "" if len(lasting) < len(found.options) else f"No option prevents {noun} to speak of."
    amount = f"{found.bare(saved)} of {found.tally(base, noun)} ({percent(saved / base, 2)})"
    if found.bare(saved) == found.bare(base):
        amount = f"nearly all of {found.tally(base, noun)}"
    if not lasting:
        return f"Of those infected by {found.say.day(found.params.days)}, option {best.mention} spares {amount}."
    if len(found.options) == 1:
        return f"Option {best.mention} prevents {amount}."
    equal = [option for option in lasting if option.summary[key] - best.summary[key] <= _SAME * base]
    if len(equal) > 1:
        return f"Options {letters(equal)} each prevent about {amount}."
    if len(lasting) < len(found.options):
        return f"Of the options whose gain lasts, {best.mention} prevents the most: {amount}."
    return f"Option {best.mention} prevents the most: {amount}."


def _postponed(found: Study) -> str:
    late = [option for option in found.options if option.found["postpones"]]
    if not late:
        return ""
    say, key, noun = found.say, found.toll.key, found.toll.noun
    horizon, tolls = say.day(found.params.days), listing([say.figure(option.long_run[key]) for option in late])
    said = [
        f"Options {letters(late)} mainly put the wave off past {horizon}."
        if len(late) > 1
        else f"Option {letters(late)} mainly puts the wave off past {horizon}.",
        f"Followed to {say.day(found.until)}, {noun} reach {tolls}, against "
        f"{say.figure(found.nothing.long_run[key])} with nothing done.",
    ]
    fewest = min(found.outcomes, key=lambda outcome: outcome.long_run[key])
    if len(late) < len(found.options) and fewest.found["postpones"]:
        said.append(f"Even so, {letters([fewest])} then has the fewest {noun}.")
    return " ".join(said)


def _faded(found: Study) -> str:
    """Where the equations keep a fraction of a person infected, and grow a wave from it."""
    faded = [(outcome, ending) for outcome in found.outcomes if (ending := found.ending(outcome)).returns]
    if not faded:
        return ""
    (first, ending), say = faded[0], found.say
    others = f" The same goes for {letters([outcome for outcome, _ in faded[1:]])}." if faded[1:] else ""
    return (
        f"Under {letters([first])}, fewer than one person is infected by {say.day(ending.fade_day or 0)}, so it may "
        f"end at {found.tally(ending.by_fade, 'infections')}; it reaches {found.bare(ending.total)} only if the "
        f"infection survives or is brought back.{others}"
    )


def _costs(found: Study, outcome: Outcome) -> list[str]:
    """What an option asks of people, in the time shown."""
    days, spent = found.params.days, []
    if outcome.summary["control_days"]:
        spent.append(f"{count(round(outcome.summary['control_days']), 'day')} of fewer contacts")
    if isolating := days_of(outcome, "isolate", days):
        spent.append(f"{count(round(isolating), 'day')} of isolating cases")
    if outcome.found["doses"]:
        spent.append(f"{whole(outcome.found['doses'])} doses")
    if added := (max(outcome.found["series"]["free_beds"]) - found.nothing.found["series"]["free_beds"][0]):
        spent.append(f"{found.people(added)} more beds")
    return spent


def days_of(outcome: Outcome, kind: str, horizon: float) -> float:
    """The time shown in which any measure of this kind holds."""
    total = reached = 0.0
    for measure in sorted((m for m in outcome.measures if m.kind == kind), key=lambda m: m.start):
        end = horizon if measure.end is None else min(measure.end, horizon)
        total += max(0.0, end - max(measure.start, reached))
        reached = max(reached, end)
    return total


def _intensive_care(found: Study, outcome: Outcome) -> str:
    runs_out = outcome.long_run["peak_intensive_care"] * found.params.population > max(found.params.icu_beds, 0.5)
    return "**Intensive care runs out.** " if outcome.within and runs_out else ""


def _fact(found: Study, outcome: Outcome) -> Fact:
    key, noun = found.toll.key, found.toll.noun
    base = found.nothing.summary[key]
    saved = base - outcome.summary[key]
    if not outcome.number:
        return Fact(
            outcome.label, outcome.verdict, f"{_intensive_care(found, outcome)}{capital(found.tally(base, noun))}."
        )
    if _is_slight(found, abs(saved)):
        gain = f"Changes {noun} little"
    elif saved < 0:
        gain = f"Adds {found.tally(-saved, noun)}"
    else:
        gain = f"{'Mainly puts off' if outcome.found['postpones'] else 'Prevents'} {found.tally(saved, noun)}"
    if found.ending(outcome).returns:
        gain = f"May end the outbreak. If not: {gain[0].lower()}{gain[1:]}"
    spent = _costs(found, outcome)
    note = f"{gain}. Costs {listing(spent)}." if spent else f"{gain}."
    return Fact(outcome.label, outcome.verdict, _intensive_care(found, outcome) + note)


def _data(found: Study) -> dict[str, Any]:
    return {
        "situation": _situation.line(found),
        "implied": _situation.implied(found),
        "notes": _situation.notes(found),
        "fixes": _situation.fixes(found),
        "cautions": _situation.cautions(found),
        "inputs": " ".join(_situation.inputs(found)),
        "sources": _situation.sources(found),
        "starters": _suggestions.starters(found),
        "suggested": _suggestions.suggested(found),
        "options": [_card(found, outcome) for outcome in found.outcomes],
    }


def _card(found: Study, outcome: Outcome) -> dict[str, Any]:
    return {
        "name": outcome.name,
        "verdict": outcome.verdict,
        "within": outcome.within,
        "measures": [
            {
                "title": _measures.title(measure),
                "brief": _measures.brief(measure, found.say),
                "sentence": _measures.sentence(measure, found.say),
                "spells": active(found, outcome, measure),
            }
            for measure in outcome.measures
        ],
    }
