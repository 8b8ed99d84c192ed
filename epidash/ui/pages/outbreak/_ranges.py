"""How sure the results are: a range for each option, and whether their order holds."""

from typing import Any, Literal

from epidash.models import params as declare
from epidash.models.params import Params
from epidash.ui.content import Content, Table
from epidash.ui.page import Panel, always
from epidash.ui.pages.outbreak._outcomes import Situation, Study, letters, study
from epidash.ui.words import listing, percent

_FIGURES = {
    "infected_total": "Infections",
    "admissions_total": "Hospital admissions",
    "deaths_total": "Deaths",
    "peak_beds": "Peak beds",
}
_MOST_REVERSALS = 2
_SURE = 0.9


class _Options(Params):
    doubt: Literal["less", "usual", "more"] = declare.choice(
        "usual", {"less": "Half as wide", "usual": "Usual", "more": "Twice as wide"}, "Ranges of the inputs"
    )


_SPREADS = {"less": 0.5, "usual": 1, "more": 2}


def _order(found: Study, ranges: dict[str, Any], noun: str) -> str:
    if not found.options:
        return ""
    reversals = sorted(
        ranges["reversals"], key=lambda pair: found.outcomes[pair["better"]].summary[ranges["ranked_by"]]
    )
    if not reversals:
        return f"**The order by {noun} holds**: no two options change places in more than one run in ten."
    swaps = [
        f"{letters([found.outcomes[pair['worse']]])} beats {letters([found.outcomes[pair['better']]])} in "
        f"{percent(pair['share'], 2)} of runs"
        for pair in reversals[:_MOST_REVERSALS]
    ]
    return f"**The order by {noun} changes** within the uncertainty of the inputs: {listing(swaps)}."


def _doubtful(found: Study, ranges: dict[str, Any]) -> str:
    """Options that the answer calls within the beds, and that often are not."""
    shares = [
        f"{percent(one['within_beds'], 2)} of runs with {letters([outcome])}"
        for outcome, one in zip(found.outcomes, ranges["options"], strict=True)
        if outcome.within and one["within_beds"] < _SURE
    ]
    return f"**The inputs are uncertain**, and the beds are enough in only {listing(shares)}." if shares else ""


def _draw(context: Situation) -> Content:
    found, say = study(context), context.say
    ranges = context.analyse("ranges", {"spread": _SPREADS[context.options.doubt]})
    noun = _FIGURES[ranges["ranked_by"]].lower()

    def between(interval: dict[str, float]) -> str:
        return " to ".join(dict.fromkeys(say.figure(interval[level]) for level in ("p5", "p95")))

    each = ranges["options"]
    spans = {key: [label, *(between(one["intervals"][key]) for one in each)] for key, label in _FIGURES.items()}
    rows = [spans.pop(found.toll.key), spans.pop("peak_beds")]
    rows.append(["Runs within the beds", *(percent(option["within_beds"], 2) for option in each)])
    if found.options:
        rows.append([f"Runs with fewest {noun}", *(percent(option["best"], 2) for option in each)])
    rows += spans.values()  # The brief leaves these last two out.
    varied = "; ".join(f"{one['label'].lower()}, {percent(one['factor'] - 1, 2)}" for one in ranges["inputs"])
    lead, doubts = _order(found, ranges, noun), _doubtful(found, ranges)
    in_short = f"{doubts} {lead}".strip() if ranges["reversals"] else doubts or lead
    if any(option.found["postpones"] for option in found.options):
        lead += (
            f" This counts only up to {say.day(found.params.days)}, which flatters an option that puts the wave off."
        )
    return Content(
        lead=f"{doubts} {lead}".strip(),
        data={"inShort": in_short or "The ranges below show how sure this is."},
        tables=[Table([f"In 9 runs of 10 ({say.unit})", *(outcome.label for outcome in found.outcomes)], rows)],
        caption=f"All options face the same {ranges['runs']} draws of the inputs. Each input moves up or down by as "
        f"much as this, which is a judgement: {varied}.",
    )


PANEL = Panel("ranges", "How sure is this?", _draw, _Options, slow=always, wide=True)
