"""Links that open a paper's page on the user's outbreak, or on a disease of the table."""

import datetime as dt
import math
from typing import Any, NamedTuple

from epidash import service
from epidash.models import links, registry
from epidash.models._diseases import DISEASES
from epidash.models._spread import Spread, tidy
from epidash.models.params import MAX_DAYS, declarations
from epidash.models.scenario import Scenario
from epidash.models.threshold._rounding import down
from epidash.ui import catalogue
from epidash.ui.pages._paper.first_measures import own_cut, with_first_measure

FROM_THE_TABLE = "table"
"""The name of an outbreak that stands for a disease of the table, and is not the user's own."""

_CHOICES = ("options", "chosen", "observed", "observed_from")
_FIRST_CASES = 10
_FREE_BEDS, _INTENSIVE_BEDS = 100e-5, 15e-5  # A head.


class Question(NamedTuple):
    model: str
    title: str
    question: str
    link: str


def questions(outbreak: Scenario) -> list[Question]:
    """Each paper's question, with the link that asks it of this outbreak."""
    pages = [catalogue.find(name) for name in registry._PAPERS]
    return [Question(page.name, page.title, page.question, link_for(outbreak, page.name)) for page in pages]


def link_for(outbreak: Scenario, model: str) -> str:
    """The page with a first measure, the outbreak's severity and beds, and the outbreak itself for the strip."""
    found = service.analyse("translate", outbreak, {"model": model})
    option = own_cut(outbreak.params, model)
    scenario = with_first_measure(Scenario.from_document(found["scenario"]), option)
    source = situation(outbreak.params) | {"options": [option.model_dump(mode="json")] if option else []}
    source |= {"name": FROM_THE_TABLE} if outbreak.name == FROM_THE_TABLE else {}
    values = {
        **links.differences(scenario.params),
        **_hospital_options(outbreak.params, found["severity"], model),
        **_planner_options(scenario, found["bearable_infections"]),
        "outbreak": links.write_query(source),
    }
    return f"{model}?{links.write_query(values)}"


def _planner_options(scenario: Scenario, bearable: float) -> dict[str, float]:
    """As the limit on the peak, the number infectious that would keep the free beds full."""
    if not any(panel.id == "planner" for panel in catalogue.find(scenario.model.name).panels):
        return {}
    days = Spread.of(scenario.params).mean_days(slice(-1, None))
    return {"planner.max_peak": down(min(max(bearable * days, 1e-9), 1.0), 2)}


def situation(params: Any) -> dict[str, Any]:
    """An outbreak's link values, less its options and its reported cases."""
    return {key: value for key, value in links.differences(params).items() if key not in _CHOICES}


def beds_for(population: float) -> dict[str, float]:
    """Illustrative beds, for a place of which only the population is known."""
    return {
        "beds": tidy(_FREE_BEDS * population), "beds_occupied_share": 0, "icu_beds": tidy(_INTENSIVE_BEDS * population)
    }  # fmt: skip


def from_the_table(disease: str, population: float, start_date: dt.date | None) -> Scenario:
    """A few first cases of the disease, followed until well after their wave."""
    place: dict[str, Any] = {
        "population": population, "start_date": start_date, "immune_share": 0, "options": [], "cases_per_day": None,
        "initial_cases": min(_FIRST_CASES, population / 10), "days": 1500, **beds_for(population),
    }  # fmt: skip
    scenario = Scenario.of("outbreak", place | DISEASES[disease].outbreak() | {"by_age": []}, FROM_THE_TABLE)
    peak_day = service.run(scenario).summary["peak_day"]
    return scenario.changed(days=min(max(120, 30 * math.ceil(2.5 * peak_day / 30)), MAX_DAYS))


def _hospital_options(params: Any, severity: dict[str, float], model: str) -> dict[str, Any]:
    """The burden tool's options, from the outbreak's parameters of the same names."""
    options = next(panel.options for panel in catalogue.find(model).panels if panel.id == "burden")
    assert options is not None
    known, per_100k = declarations(options), 1e5 / params.population
    values = {
        **dict(params),
        **severity,
        "beds_per_100k": per_100k * params.beds,
        "icu_beds_per_100k": per_100k * params.icu_beds,
        "icu_occupied_share": 0,
    }
    return {
        f"burden.{name}": min(tidy(values[name]), declared.high)
        for name, declared in known.items()
        if name in values and declared.kind == "number"
    }
