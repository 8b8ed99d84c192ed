"""What assets/strip.js shows: whose epidemic a page has, how fast it spreads, and what the model cannot hold."""

import math
from functools import cache, lru_cache
from typing import Any, NamedTuple

from epidash import service
from epidash.errors import InputError
from epidash.models import links
from epidash.models._diseases import DISEASES, ILLUSTRATIVE
from epidash.models._spread import DISEASE, Spread, SpreadInput
from epidash.models.outbreak._measures import Option
from epidash.models.outbreak._start import start_of
from epidash.models.params import Params, declarations
from epidash.models.scenario import Scenario
from epidash.ui.context import Context
from epidash.ui.forms import fields
from epidash.ui.markup import plain
from epidash.ui.pages._paper.first_measures import own_cut, with_first_measure
from epidash.ui.pages._paper.openings import FROM_THE_TABLE
from epidash.ui.words import count, number, percent

_UNLIMITED = 1e9
_BRASILIA = "**The paper's epidemic:** COVID-19 in Brasília."
_PAPERS = {
    "timing": _BRASILIA,
    "isolation": _BRASILIA,
    "stages": "**The page's own example:** a made-up disease with three kinds of case.",
    "testing": "**The paper's epidemic:** COVID-19 as known in 2020.",
    "waves": "**The paper's epidemic:** a made-up disease, far faster than a real one.",
    "threshold": "**The paper's epidemic:** a made-up disease and place.",
    "feedback": "**The paper's epidemic:** a made-up disease, close to COVID-19.",
}
_YOURS = {
    (True, True): "Your outbreak in {place}.",
    (True, False): "Your outbreak in {place}, changed on this page.",
    (False, True): "Your outbreak.",
    (False, False): "Your outbreak, changed on this page.",
}
_NEVER_HELD = "It has no ages, seasons, infections from outside or vaccination campaigns."
_ALSO_NOT_HELD = {
    "threshold": "It has no latent stage, and its immunity lasts for life.",
    "feedback": "It has one kind of case.",
}
_OPTIONS_STAY = "It has its own kinds of measure. Your options are compared on the outbreak's page."


class Source(NamedTuple):
    """The outbreak that a page was opened from."""

    outbreak: Scenario
    translated: Any
    notes: list[str]
    is_adjusted: bool
    option: Option | None
    opened: Params
    """`translated`, with the first measure."""


def page_data() -> dict[str, Any]:
    diseases = [[key, disease.label] for key, disease in DISEASES.items()]
    return {"diseaseGroup": DISEASE, "spreadFields": fields(SpreadInput), "diseases": diseases}


def source_of(context: Context[Any]) -> Source | None:
    """None for a link with no outbreak, or with a damaged one. The page's own values do not depend on it."""
    try:
        return _source(context.scenario.model.name, context.view.outbreak) if context.view.outbreak else None
    except InputError:
        return None


@lru_cache(maxsize=64)
def _source(model: str, query: str) -> Source:
    outbreak = links.from_link(f"outbreak?{query}")
    found = service.analyse("translate", outbreak, {"model": model})
    translated, option = Scenario.from_document(found["scenario"]), own_cut(outbreak.params, model)
    opened = with_first_measure(translated, option).params
    return Source(outbreak, translated.params, found["notes"], found["adjusted"], option, opened)


@cache
def _of_the_epidemic(params: type[Params]) -> tuple[str, ...]:
    """The parameters that describe the disease, the people and day 0."""
    return tuple(
        name
        for name, declared in declarations(params).items()
        if declared.group == DISEASE or name.startswith("initial_") or name in ("stages", "population", "immune_share")
    )


@cache
def _the_papers(model: str) -> Any:
    return Scenario.of(model, {}).params


def same_epidemic(one: Params, other: Params) -> bool:
    return all(getattr(one, name) == getattr(other, name) for name in _of_the_epidemic(type(one)))


def _whose(context: Context[Any], source: Source | None) -> tuple[str, str]:
    if same_epidemic(context.params, _the_papers(context.scenario.model.name)):
        return "paper", _PAPERS[context.scenario.model.name]
    if source is None or source.outbreak.params.population != context.params.population:
        return "own", "**Values set on this page.**"
    params, is_same = source.outbreak.params, same_epidemic(context.params, source.translated)
    disease = DISEASES[params.disease].label if params.disease in DISEASES else ""
    if disease and source.outbreak.name == FROM_THE_TABLE:
        return "table", f"**{disease}**, as a starting point." if is_same else f"**{disease}**, changed on this page."
    title = _YOURS[bool(params.place), is_same].format(place=plain(params.place))
    return "yours", f"**{title}** {disease}." if disease else f"**{title}**"


def is_yours(context: Context[Any]) -> bool:
    return _whose(context, source_of(context))[0] == "yours"


def _people(population: float, immune: float) -> str:
    people = f"{number(population)} people" if population >= 1.5 else "1 person"
    return f"{people}, {percent(immune)} immune." if immune > 1e-5 else f"{people}."


def _r0(r0: float) -> str:
    return "unlimited" if r0 > _UNLIMITED else number(r0) if r0 >= 10 else f"{r0:.2f}"


def _pace(r0: float, doubling_days: float | None) -> str:
    if doubling_days is None:
        return f"R_{{0}} is {_r0(r0)}."
    days = count(round(abs(doubling_days), 1 if abs(doubling_days) < 100 else 0), "day")
    if doubling_days > 0:
        return f"R_{{0}} is {_r0(r0)}, and with no measures cases double every {days}."
    return f"R_{{0}} is {_r0(r0)}, and with no measures cases halve every {days}."


def _in_your_terms(spread: Spread, source: Source) -> tuple[float, float]:
    """The factor from the user's R0 to this model's, and the user's share immune while the page still has it."""
    start, arrived = start_of(source.outbreak.params), Spread.of(source.translated)
    is_same = math.isclose(spread.not_immune, arrived.not_immune, rel_tol=1e-5)
    return arrived.r0 / start.r0 or 1.0, float(start.state["R"].sum()) if is_same else 1 - spread.not_immune


def _stand_ins(spread: Spread, immune: float) -> str:
    if percent(immune) == percent(1 - spread.not_immune):
        return f"To follow your outbreak, this simpler model runs with an R_{{0}} of {_r0(spread.r0)}."
    return (
        f"To follow your outbreak, this simpler model runs with an R_{{0}} of {_r0(spread.r0)}, and counts "
        f"{percent(1 - spread.not_immune)} as immune or out of reach."
    )


def _whose_measure(params: Any, source: Source) -> str:
    """Said until the user changes anything."""
    if params != source.opened:
        return ""
    if source.option is None:
        return "The measure below is only a suggestion."
    name, measure = plain(source.option.name), source.option.measures[0]
    whose = f"The measure below is your option “{name}”." if name else "The measure below is one of your options."
    if measure.kind != "isolate":
        return whose
    return (
        f"{whose} Here it runs from the first day, and finding {percent(measure.found_symptomatic)} of cases with "
        f"symptoms after {count(measure.delay_days, 'day')} counts as finding {percent(params.isolate_symptomatic)} "
        "at once."
    )


def _notes(context: Context[Any], whose: str, source: Source | None) -> list[str]:
    if source and whose == "yours":
        notes = source.notes or ["It holds your disease, people and day 0 exactly."]
        is_changed = source.is_adjusted and not same_epidemic(context.params, source.translated)
        return [*["These notes are from before your changes on this page."] * is_changed, *notes, _OPTIONS_STAY]
    if source and whose == "table" and (disease := DISEASES.get(source.outbreak.params.disease)):
        return [_NEVER_HELD, *source.notes, *disease.sources, ILLUSTRATIVE]
    return [_NEVER_HELD, _ALSO_NOT_HELD.get(context.scenario.model.name, "Its immunity lasts for life.")]


def strip(context: Context[Any], source: Source | None) -> dict[str, Any]:
    """R0 and the share immune are in the user's own terms, also where the model runs with others."""
    spread, (whose, what) = Spread.of(context.params), _whose(context, source)
    yours = source if whose == "yours" else None
    scale, immune = _in_your_terms(spread, yours) if yours and yours.is_adjusted else (1.0, 1 - spread.not_immune)
    r0, doubling_days = spread.r0 / scale, spread.doubling_days
    stand_ins = _stand_ins(spread, immune) if _r0(r0) != _r0(spread.r0) else ""
    measure = _whose_measure(context.params, yours) if yours else ""
    sentences = [what, _people(context.params.population, immune), _pace(r0, doubling_days), stand_ins, measure]
    return {
        "whose": whose,
        "text": " ".join(filter(None, sentences)),
        "disease": source.outbreak.params.disease if source and whose == "table" else "",
        "notes": _notes(context, whose, source),
        "spread": {
            "r0": None if r0 > _UNLIMITED else float(f"{r0:.4g}"),
            "r0_scale": scale,
            "doubling_days": doubling_days and float(f"{doubling_days:.3g}"),
            "note": stand_ins,
        },
    }
