"""The answer in words: which options keep within the beds, and what each saves and costs."""

from typing import Any

from epidash.ui.content import Answer, Fact
from epidash.ui.pages.outbreak import _measures, _situation, _suggestions
from epidash.ui.pages.outbreak._outcomes import DEATHS, Outcome, Situation, Study, active, letters, study, whole
from epidash.ui.words import capital, count, listing, percent

_SAME = 0.005  # Tolls that differ by less than this share are called the same.


def answer(context: Situation) -> Answer:
    found = study(context)
    headline = [_faded, _mostly_later, _if_nothing_is_done, _which_keep_within, _only_just, _intensive_care]
    why = [_all_reported, _if_it_survives, _best, _postponed, _still_running]
    within = [outcome for outcome in found.outcomes if outcome.within]
    safe = any(not outcome.is_close and not found.lacks_intensive_care(outcome) for outcome in within)
    return Answer(
        " ".join(filter(None, (sentence(found) for sentence in headline))),
        " ".join(filter(None, (sentence(found) for sentence in why))),
        [_fact(found, outcome) for outcome in found.outcomes],
        tone="good" if safe else "neutral" if within else "bad",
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
    if found.is_small:
        infected = found.tally(nothing.long_run["infected_total"], "infections")
        return f"{supposing}, it comes to about **{infected}**. The free hospital beds are enough."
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


def _only_just(found: Study) -> str:
    close = [outcome for outcome in found.outcomes if outcome.is_close]
    return f"With {letters(close)}, **almost none are to spare**." if close else ""


def _intensive_care(found: Study) -> str:
    """Where beds in all are enough, and would leave the wrong idea."""
    short = [outcome for outcome in found.outcomes if outcome.within and found.lacks_intensive_care(outcome)]
    if not short:
        return ""
    least = min(outcome.long_run["peak_intensive_care"] for outcome in short)
    return (
        f"With {letters(short)}, **intensive care still runs out**: it needs at least {found.beds(least)}, and "
        f"{whole(found.params.icu_beds)} are free."
    )


def _all_reported(found: Study) -> str:
    if found.params.reported_share < 1 or not found.params.cases_per_day:
        return ""
    return "This takes every infection as reported. If many are missed, the outbreak is larger today than shown."


def _if_it_survives(found: Study) -> str:
    if found.few_cases and found.options:
        return "The rest compares sizes on one smooth course, without chance."
    may_end = any(found.ending(option).returns for option in found.options)
    return "What follows supposes that the infection survives." if may_end else ""


def _is_slight(found: Study, saved: float) -> bool:
    return saved <= max(_SAME * found.in_the_end(found.nothing), 0.5 / found.params.population)


def _best(found: Study) -> str:
    if not found.options:
        return "Add an option, or let the page suggest some, to see what it would save."
    noun, base, best = found.toll.noun, found.in_the_end(found.nothing), min(found.options, key=found.in_the_end)
    saved = base - found.in_the_end(best)
    if _is_slight(found, saved):
        return f"In the end, no option prevents {noun} to speak of."
    amount = f"{found.bare(saved)} of {found.tally(base, noun)} ({percent(saved / base, 2)})"
    if found.bare(saved) == found.bare(base):
        amount = f"nearly all of {found.tally(base, noun)}"
    if len(found.options) == 1:
        return f"In the end, option {best.mention} prevents {amount}."
    equal = [option for option in found.options if found.in_the_end(option) - found.in_the_end(best) <= _SAME * base]
    if len(equal) > 1:
        return f"In the end, options {letters(equal)} each prevent about {amount}."
    return f"In the end, option {best.mention} prevents the most: {amount}."


def _postponed(found: Study) -> str:
    late = [option for option in found.options if option.found["postpones"]]
    if not late:
        return ""
    column = "deaths_so_far" if found.toll is DEATHS else "infected_total"
    base, *tolls = (found.say.figure(outcome.found["series"][column][-1]) for outcome in (found.nothing, *late))
    horizon = found.say.day(found.params.days)
    put_off = (
        f"Options {letters(late)} mainly put the wave off past {horizon}."
        if len(late) > 1
        else f"Option {letters(late)} mainly puts the wave off past {horizon}."
    )
    return f"{put_off} By then, {found.toll.noun} are {listing(tolls)}, against {base} with nothing done."


def _still_running(found: Study) -> str:
    running = [outcome for outcome in found.outcomes if found.goes_on(outcome)]
    if not running:
        return ""
    say, unsaid = found.say, [outcome for outcome in running if not outcome.found["postpones"]]
    followed = f"“In the end” is by {say.day(found.until)}."
    if any(measure.end is None for outcome in running for measure in outcome.measures):
        followed += " Measures with no end go on until then."
    return f"With {letters(unsaid)}, it is not over on {say.day(found.params.days)}. {followed}" if unsaid else followed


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
    spent = []
    if outcome.summary["control_days"]:
        spent.append(f"{count(round(outcome.summary['control_days']), 'day')} of fewer contacts")
    if isolating := days_isolating(found, outcome):
        spent.append(f"{count(isolating, 'day')} of isolating cases")
    if outcome.found["doses"]:
        spent.append(f"{whole(outcome.found['doses'])} doses")
    if added := (outcome.found["series"]["free_beds"].max() - found.nothing.found["series"]["free_beds"][0]):
        spent.append(f"{found.people(added)} more beds")
    return spent


def days_isolating(found: Study, outcome: Outcome) -> int:
    """In the time shown, and until there are no more cases to isolate."""
    ending, total, reached = found.ending(outcome), 0.0, 0.0
    last = (ending.fade_day or 0.0) if ending.is_over else ending.horizon
    for measure in sorted((m for m in outcome.measures if m.kind == "isolate"), key=lambda m: m.start):
        end = last if measure.end is None else min(measure.end, last)
        total += max(0.0, end - max(measure.start, reached))
        reached = max(reached, end)
    return round(total)


def _fact(found: Study, outcome: Outcome) -> Fact:
    noun, toll = found.toll.noun, found.in_the_end(outcome)
    saved, said = found.in_the_end(found.nothing) - toll, []
    if found.lacks_intensive_care(outcome):
        said.append("Intensive care runs out.")
    if found.ending(outcome).returns:
        said.append("It may die out. If not:")
    if not outcome.number:
        said += [] if found.is_small else [f"{capital(found.tally(toll, noun))}."]
    elif _is_slight(found, abs(saved)):
        said.append(f"Changes {noun} little.")
    else:
        said.append(f"Adds {found.tally(-saved, noun)}." if saved < 0 else f"Prevents {found.tally(saved, noun)}.")
    if outcome.found["postpones"]:
        said.append("Mainly puts the wave off.")
    if spent := _costs(found, outcome):
        said.append(f"Costs {listing(spent)}.")
    return Fact(outcome.label, _verdict(found, outcome), " ".join(said))


def _verdict(found: Study, outcome: Outcome) -> str:
    return capital(found.tally(outcome.long_run["infected_total"], "infections")) if found.is_small else outcome.verdict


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
        "verdict": _verdict(found, outcome),
        "within": None if found.is_small else outcome.within,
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
