"""The situation in words: what follows from the inputs, and what the user must be told about them."""

import math
from typing import Any

from epidash.models import links
from epidash.models._diseases import DISEASES, ILLUSTRATIVE
from epidash.models.outbreak import OutbreakParams, _countries
from epidash.models.outbreak._measures import CUTS, Measure
from epidash.models.outbreak._start import by_age
from epidash.models.outbreak._system import doses
from epidash.models.params import declarations
from epidash.ui.markup import plain
from epidash.ui.pages.outbreak._outcomes import MARKS, Study, whole
from epidash.ui.words import count, number, percent

_DISAGREE = 0.02
_MOST_RECENT = 0.5  # Beyond this share infected in four weeks, other inputs are the likelier fault.
_LEVEL_DAYS = 1000  # A longer doubling time is as good as none.
_FEWEST = {"beds": 100, "icu_beds": 4}  # Of the example's: a school or a village still has a hospital to go to.
_USUAL: dict[str, dict[str, float]] = {"covid19": {"days": 365}, "measles": {"days": 365, "reported_share": 0.8}}
"""Illustrative values that a disease brings, until the user gives their own."""


def data() -> dict[str, Any]:
    """What the page's script needs whatever the scenario."""
    populations = _countries.populations()
    return {
        "diseases": {
            key: {
                "params": row.outbreak(),
                "usual": {"immune_share": row.immune_share or 0, **_USUAL.get(key, {})},
                "source": _sources(key),
            }
            for key, row in DISEASES.items()
        },
        "countries": [
            {
                "code": code,
                "name": country.name,
                "also": country.other_names,
                "population": float(f"{populations[code]:.3g}"),
            }
            for code, country in _countries.countries().items()
        ],
        "fewest": _FEWEST,
        "bands": _countries.BANDS,
        "marks": [{"letter": letter, "colour": colour} for letter, colour in MARKS],
    }


def _sources(disease: str) -> str:
    return " ".join([*DISEASES[disease].sources, ILLUSTRATIVE])


def _pace(study: Study) -> float | None:
    days: float | None = study.today["doubling_days"]
    return days if days is not None and abs(days) < _LEVEL_DAYS else None


def _days(days: float) -> str:
    return count(round(abs(days), 1 if abs(days) < 20 else 0), "day")


def implied(study: Study) -> list[tuple[str, str]]:
    today, pace = study.today, _pace(study)
    return [
        ("R now", f"{today['r_now']:.2f}"),
        ("Cases are", "level") if pace is None else ("Doubles in" if pace > 0 else "Halves in", _days(pace)),
        ("Generation time", _days(today["generation_days"])),
        ("Infected today", percent(today["infected"], 2)),
    ]


def line(study: Study) -> str:
    """Disease, place and today, above the answer and in the brief."""
    params, pace = study.params, _pace(study)
    disease = DISEASES[params.disease].label if params.disease in DISEASES else "The outbreak"
    country = _countries.countries()[params.country].name if params.country else ""
    place = ", ".join(dict.fromkeys(filter(None, [plain(params.place.strip()), country])))
    heading = f"{disease} · {place}" if place else disease
    cases = (
        count(params.initial_cases, "first case")
        if params.cases_per_day is None
        else f"{count(params.cases_per_day, 'reported case')} a day"
    )
    trend = "level" if pace is None else f"{'doubling' if pace > 0 else 'halving'} every {_days(pace)}"
    return (
        f"**{heading}.** Of {count(params.population, 'person', 'people')}, {percent(study.today['immune'])} are "
        f"immune. On {study.say.day(0)}: {cases}, {trend}, and {whole(params.free_beds)} of "
        f"{count(params.beds, 'bed')} free."
    )


def inputs(study: Study) -> list[str]:
    """The rest of the inputs and their sources, for the brief."""
    params = study.params
    ages = _countries.mixing(params.country).shares
    admitted, die = (float(ages @ by_age(params, name)) for name in ("admission_share", "death_share"))
    found = [
        f"With nobody immune and no new measures, a case would infect {number(study.today['r0'])} others; "
        f"today it infects {number(study.today['r_now'])}. "
        f"People become infectious after {_days(params.latent_days)} and stay so "
        f"for {_days(params.infectious_days)}. Of all infections, {percent(params.reported_share)} are reported, "
        f"{percent(admitted, 2)} need a bed for about {_days(params.stay_days)}, and {percent(die, 2)} are fatal.",
        "Immunity lasts for life."
        if params.immunity_days is None
        else f"Immunity lasts {_days(params.immunity_days)}.",
    ]
    if params.season_strength:
        found.append(f"Seasons move transmission by {percent(params.season_strength)} either way.")
    if params.imports_per_day:
        found.append(f"Up to {count(params.imports_per_day, 'infection')} a day come from outside.")
    return found


def _borrowed(params: OutbreakParams) -> str:
    """Where a disease of one's own still has the severity of the one that was chosen before."""
    for row in DISEASES.values():
        if row.admission_share == params.admission_share and row.death_share == params.death_share:
            return f"The disease's severity is still taken from “{row.label}”."
    return ""


def sources(study: Study) -> str:
    params = study.params
    if params.disease not in DISEASES:
        found = f"The disease is the author's own. {_borrowed(params)} {ILLUSTRATIVE}"
    else:
        table = DISEASES[params.disease].outbreak()
        own = any(getattr(params, name) != table[name] for name in table.keys() - {"by_age", "immune_share"})
        lead = "The author has changed some of these starting values. " if own else ""
        found = lead + _sources(params.disease)
    return f"{found} {_countries.SOURCE}" if params.country else found


def notes(study: Study) -> dict[str, str]:
    """Warnings about one input, by its path. They show at its field and among the cautions."""
    params, today, found = study.params, study.today, {}
    if params.doubling_days is not None and abs(today["r0"] / params.r0 - 1) > _DISAGREE:
        found["r0"] = found["doubling_days"] = (
            f"The doubling time is used, not the R0 of {number(params.r0)}. With a generation time of "
            f"{_days(today['generation_days'])}, it implies an R0 of **{number(today['r0'])}** with today's measures."
        )
    if params.disease not in DISEASES and (borrowed := _borrowed(params)):
        found["death_share"] = borrowed
    recent = today["recent_infections"]
    if _forgot_immunity(study):
        found["immune_share"] = (
            "Nobody is immune here, though in most places most people are immune to measles. Enter the share who are "
            "vaccinated or have had it."
        )
    elif params.cases_per_day and recent > max(today["immune"], 1 / params.population):
        found["immune_share"] = (
            f"Today's cases imply that {percent(min(recent, 1), 2)} of people were infected in the last 28 days "
            f"alone, more than the {percent(today['immune'], 2)} entered as immune."
        )
    for option in study.options:
        for index, measure in enumerate(option.measures):
            for name, text in _measure_notes(study, measure).items():
                found[f"options.{option.number - 1}.measures.{index}.{name}"] = f"Option {option.letter}: {text}"
    return found


def _forgot_immunity(study: Study) -> bool:
    return bool(study.params.disease == "measles" and study.today["immune"] == 0)


def fixes(study: Study) -> dict[str, dict[str, Any]]:
    """For some of `notes`, a button that settles it."""
    r0, immune = float(f"{study.today['r0']:.3g}"), float(f"{1.05 * study.today['recent_infections']:.2g}")
    found: dict[str, dict[str, Any]] = {
        "doubling_days": {"label": "Use the R0 instead", "params": {"doubling_days": None}}
    }
    allowed = declarations(OutbreakParams)["r0"]
    if allowed.low <= r0 <= allowed.high and not study.params.observed:  # Real reports come with real measures.
        found["r0"] = {"label": f"Set R0 to {number(r0)}", "params": {"r0": r0}}
    if immune < _MOST_RECENT and not _forgot_immunity(study):
        found["immune_share"] = {"label": f"Set it to {percent(immune)}", "params": {"immune_share": immune}}
    return found


def _measure_notes(study: Study, measure: Measure) -> dict[str, str]:
    params, found = study.params, {}
    if measure.start >= params.days:
        found["start"] = f"This measure starts after {study.say.day(params.days)}, the last day that is counted."
    if measure.kind == "isolate":
        hidden = params.asymptomatic_share
        share = (1 - hidden) * measure.found_symptomatic + hidden * measure.found_asymptomatic
        if share > params.reported_share + 1e-9:
            found["found_symptomatic"] = (
                f"This finds {percent(share, 2)} of all infections, but only {percent(params.reported_share, 2)} "
                "are reported today."
            )
    if measure.kind == "vaccinate" and measure.doses_per_day > params.population:
        given = whole(doses(params, measure, measure.start + 1))
        found["doses_per_day"] = f"There are more doses a day than people. Only {given} are used, on the first day."
    if measure.kind == "vaccinate" and measure.order == "oldest_first" and not params.country:
        found["order"] = "The order makes no difference until a country gives the ages."
    elif measure.kind == "vaccinate" and measure.order == "oldest_first" and _is_ageless(params):
        found["order"] = "All ages are equally likely to die here, so the order gains little."
    return found


def _is_example(params: OutbreakParams, name: str) -> bool:
    """As assets/outbreak_situation.js scales it."""
    example = links.defaults(OutbreakParams)
    scaled = example[name] * params.population / example["population"]
    return bool(getattr(params, name) == max(_FEWEST.get(name, 1), math.floor(float(f"{scaled:.3g}") + 0.5)))


def _is_ageless(params: OutbreakParams) -> bool:
    return len(set(by_age(params, "death_share"))) == 1


def cautions(study: Study) -> list[str]:
    """What the model leaves out, as far as it bears on these options."""
    params = study.params
    measures = [measure for option in study.options for measure in option.measures]
    kinds = {measure.kind for measure in measures}
    schools = any(measure.setting == "school" for measure in measures)
    said = {
        "The number of beds is still the example's, and not this place's own.": _is_example(params, "beds"),
        "The cases a day are still the example's, scaled to the population.": _is_example(params, "cases_per_day"),
        "A doubling time already reflects the measures in force today. Entering those again counts them twice.": (
            params.doubling_days is not None
        ),
        "The share immune is taken to include those whom this wave has already infected.": params.cases_per_day
        is not None,
        "Cuts that overlap multiply: two cuts of 30% leave 49% of contacts.": any(
            sum(measure.kind in CUTS for measure in option.measures) > 1 for option in study.options
        ),
        "People are often infectious a day or two before symptoms, so a delay to isolation that is counted from "
        "symptoms is too short. The isolated no longer count as infectious.": "isolate" in kinds,
        "Vaccines here only prevent infection, not severe illness in the infected, which undervalues vaccinating the "
        "old.": "vaccinate" in kinds,
        "Campaigns draw their people independently, so a second one may dose the same people again.": any(
            sum(measure.kind == "vaccinate" for measure in option.measures) > 1 for option in study.options
        ),
        "A campaign only for those not yet immune supposes that it is known who they are.": any(
            measure.only_unprotected for measure in measures
        ),
        "The disease is taken to be equally severe at all ages. If the old fare worse, protecting them first does "
        "more than is shown.": params.country is not None and _is_ageless(params),
        "All ages are equally susceptible, which overstates closing schools if children catch it less easily, "
        "as with COVID-19.": (schools or (params.country is not None and params.disease == "covid19")),
        "A shortage of beds adds no deaths here, so options that run out of beds look better than they are.": True,
    }
    return [text for text, applies in said.items() if applies]
