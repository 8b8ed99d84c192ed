"""What assets/strip.js shows: whose epidemic a page has, how fast it spreads, and what the model cannot hold."""

from functools import cache, lru_cache
from typing import Any, NamedTuple

from epidash import service
from epidash.errors import InputError
from epidash.models import links
from epidash.models._diseases import DISEASES, ILLUSTRATIVE
from epidash.models._spread import DISEASE, Spread, SpreadInput
from epidash.models.params import Params, declarations
from epidash.models.scenario import Scenario
from epidash.ui.context import Context
from epidash.ui.forms import fields
from epidash.ui.markup import plain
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
_OPTIONS_STAY = "Your options stay on the outbreak's page: this page has measures of its own."


class Source(NamedTuple):
    """The outbreak that a page was opened from."""

    outbreak: Scenario
    translated: Params
    notes: list[str]
    is_adjusted: bool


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
    return Source(outbreak, Scenario.from_document(found["scenario"]).params, found["notes"], found["adjusted"])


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


def _people(params: Any, spread: Spread) -> str:
    people = f"{number(params.population)} people" if params.population >= 1.5 else "1 person"
    return f"{people}, {percent(1 - spread.not_immune)} immune." if spread.not_immune < 1 - 1e-5 else f"{people}."


def _pace(spread: Spread, doubling_days: float | None) -> str:
    r0 = "unlimited" if spread.r0 > _UNLIMITED else number(spread.r0) if spread.r0 >= 10 else f"{spread.r0:.2f}"
    if doubling_days is None:
        return f"R_{{0}} is {r0}."
    days = count(round(abs(doubling_days), 1 if abs(doubling_days) < 100 else 0), "day")
    if doubling_days > 0:
        return f"R_{{0}} is {r0}, and with no measures cases double every {days}."
    return f"R_{{0}} is {r0}, and with no measures cases halve every {days}."


def _notes(model: str, whose: str, source: Source | None) -> list[str]:
    always = [_NEVER_HELD, _ALSO_NOT_HELD.get(model, "Its immunity lasts for life.")]
    if source and whose == "yours":
        return [*(source.notes or ["It holds your disease, people and day 0 exactly."]), _OPTIONS_STAY]
    if source and whose == "table" and (disease := DISEASES.get(source.outbreak.params.disease)):
        return [_NEVER_HELD, *source.notes, *disease.sources, ILLUSTRATIVE]
    return always


def strip(context: Context[Any], source: Source | None) -> dict[str, Any]:
    spread, (whose, what) = Spread.of(context.params), _whose(context, source)
    doubling_days = spread.doubling_days
    sentences = [what, _people(context.params, spread), _pace(spread, doubling_days)]
    if source and whose == "yours" and source.is_adjusted:
        sentences.append("Some figures are adjusted so that it follows yours.")
    return {
        "whose": whose,
        "text": " ".join(sentences),
        "disease": source.outbreak.params.disease if source and whose == "table" else "",
        "notes": _notes(context.scenario.model.name, whose, source),
        "spread": {
            "r0": None if spread.r0 > _UNLIMITED else float(f"{spread.r0:.4g}"),
            "doubling_days": doubling_days and float(f"{doubling_days:.3g}"),
        },
    }
