"""The answer of /compare. Scenarios are ranked per head, and only against those of the same disease."""

import math
from collections.abc import Sequence

from epidash.ui import _ending
from epidash.ui.content import Answer
from epidash.ui.pages._compare.outcomes import Comparison, Entry
from epidash.ui.pages._compare.tables import under_measures
from epidash.ui.words import listing, number, percent

_TIE = 1e-3
_UNFINISHED = 1.25


def per_head(share: float) -> str:
    """Where immunity fades, there can be more infections than people."""
    return f"{percent(share)} of its people" if share <= 1 else f"{number(share)} for each of its people"


def _total(entry: Entry) -> float:
    return entry.outcome.ending.total


def _beds(entry: Entry) -> float:
    return float(entry.outcome.hospitals["beds"]["peak"])


def _lowest(entries: Sequence[Entry], values: Sequence[float]) -> list[Entry]:
    return [entry for entry, value in zip(entries, values, strict=True) if value <= (1 + _TIE) * min(values)]


def _names(entries: Sequence[Entry]) -> str:
    return listing([f"**{entry.label}**" for entry in entries])


def _has_two_figures(entry: Entry) -> bool:
    return entry.outcome.ending.returns or entry.outcome.ending.mostly_later


def _two_figures(entry: Entry) -> str:
    return f"{entry.label}: {_ending.lead(entry.say, entry.outcome.ending)}"


def _fewest(entries: Sequence[Entry]) -> str:
    best = _lowest(entries, [_total(entry) for entry in entries])
    say, until = best[0].say, best[0].outcome.ending.until
    figures = per_head(_total(best[0]))
    if say.view.units != "percent" and len({entry.say.population for entry in best}) == 1:
        figures = f"{say.figure(_total(best[0]))}{' per 100,000' * (say.view.units == 'per100k')}, or {figures}"
    when = "in the end" if until is None else f"by {say.day(until)}"
    if any(entry.outcome.ending.returns for entry in entries):
        when += ", if every outbreak survives"
    if len(best) == len(entries):
        return f"{_names(best)} have **as many infections per head** {when} ({figures})."
    return f"{_names(best)} {'has' if len(best) == 1 else 'have'} the fewest infections per head {when} ({figures})."


def _fewest_beds(entries: Sequence[Entry]) -> str:
    """Only where patients are counted alike."""
    severities = [entry.outcome.hospitals["admissions_total"] / (_total(entry) or 1.0) for entry in entries]
    best = _lowest(entries, [_beds(entry) for entry in entries])
    if len(best) > 1 or len({entry.outcome.burden for entry in entries}) > 1 or max(severities) > 2 * min(severities):
        return ""
    return f"**{best[0].label}** needs the fewest hospital beds per head at its peak."


def _within_beds(entries: Sequence[Entry]) -> str:
    within = [entry for entry in entries if not entry.outcome.hospitals["beds"]["days_over"]]
    if len(within) == len(entries):
        return ""
    if not within:
        return f"**None keeps within its free beds.** {_fewest_beds(entries)}".rstrip()
    only = "Only {} keeps within its free beds." if len(within) == 1 else "Only {} keep within their free beds."
    is_short = all(entry.outcome.hospitals["intensive_care"]["days_over"] for entry in within)
    return only.format(_names(within)) + " Intensive care runs out even then." * is_short


def _no_winner(comparison: Comparison) -> str:
    low, *_, high = sorted(comparison.entries, key=_total)
    proviso = ", if every outbreak survives" if low.outcome.ending.returns or high.outcome.ending.returns else ""
    return (
        "These scenarios differ in their disease or in who is immune, so **none can be called the best**. Infections "
        f"range from {per_head(_total(low))} for {low.label} to {per_head(_total(high))} for {high.label}{proviso}."
    )


def _against_nothing(entry: Entry) -> str:
    unchecked = entry.outcome.unchecked.ending.total
    if math.isclose(unchecked, _total(entry), rel_tol=_TIE):
        return f"{entry.label} has as many infections as doing nothing."
    change = percent(abs(1 - _total(entry) / unchecked), 2)
    if _total(entry) < unchecked:
        return f"{entry.label} has {change} fewer infections than doing nothing."
    return f"{entry.label} has {change} more infections than doing nothing."


def _headline(comparison: Comparison) -> tuple[str, Entry | None]:
    """It also gives the scenario whose two figures it holds. The winner's come first."""
    entries = comparison.entries
    winner = min(entries, key=_total)
    unsure = min(
        filter(_has_two_figures, entries), key=lambda e: (e is not winner, e.outcome.ending.by_fade), default=None
    )
    if len(entries) == 1:
        sentences = [f"Only **{winner.label}** is here. Pin or add another to compare it with."]
    elif len(comparison.by_disease) > 1:
        return _no_winner(comparison), None
    else:
        sentences = [_fewest(entries), "" if unsure else _within_beds(entries) or _fewest_beds(entries)]
    if unsure:
        sentences.insert(0 if unsure is winner else 1, _two_figures(unsure))
    return " ".join(filter(None, sentences)), unsure


def _why(comparison: Comparison) -> str:
    groups = comparison.by_disease
    if len(groups) == 1:
        winner = min(comparison.entries, key=_total)
        sentences = [_against_nothing(winner), *["Its measures never end."] * ("no end" in under_measures(winner))]
    else:
        sentences = ["Each can be judged against doing nothing about its own disease, as the tables do."]
        sentences += [
            f"{listing([entry.label for entry in group])} share a disease. {_fewest(group)}"
            for group in groups
            if len(group) > 1
        ]
    return " ".join(sentences)


def _warnings(comparison: Comparison, told: Entry | None) -> list[str]:
    found = []
    for entry in comparison.entries:
        ending, params = entry.outcome.ending, entry.outcome.scenario.params
        if _has_two_figures(entry) and entry is not told:
            found.append(_two_figures(entry))
        elif ending.total > _UNFINISHED * ending.shown:
            found.append(f"{entry.label} has much of its epidemic after the time shown. The tables count all of it.")
        if getattr(params, "options", ()) and not params.chosen:
            found.append(
                f"{entry.label} was pinned with none of its options chosen, so it stands for doing nothing. Open it, "
                "choose an option and pin that."
            )
    return found


def answer(comparison: Comparison) -> Answer:
    headline, told = _headline(comparison)
    return Answer(
        headline,
        _why(comparison),
        warnings=_warnings(comparison, told),
        choices={"baseline": [(index, entry.label) for index, entry in enumerate(comparison.entries, 1)]},
    )
