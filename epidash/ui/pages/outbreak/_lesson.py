"""The built-in lesson: what a health department has to weigh."""

from typing import Any

from epidash.models._diseases import DISEASES
from epidash.ui.page import Step
from epidash.ui.pages.outbreak._outcomes import Situation, study, whole

_CITY = {
    **DISEASES["flu2009"].outbreak(), "population": 500_000, "immune_share": 0.003, "cases_per_day": 20, "beds": 1000,
    "beds_occupied_share": 0.85, "days": 240,
}  # fmt: skip
_ITALY = {
    **DISEASES["covid19"].outbreak(), "country": "ITA", "population": 1e6, "immune_share": 0.003, "cases_per_day": 20,
    "beds": 3200, "beds_occupied_share": 0.75, "days": 365,
}  # fmt: skip
_CAMPAIGN = {"kind": "vaccinate", "doses_per_day": 4000, "efficacy": 0.8, "uptake": 0.8}


def _with(situation: dict[str, Any], *measures: dict[str, Any]) -> dict[str, Any]:
    """An option for each measure, of which the last is chosen."""
    return {**situation, "options": [{"measures": [measure]} for measure in measures], "chosen": len(measures)}


def _cut(start: float, cut: float = 0.3, days: float = 42) -> dict[str, Any]:
    return {"kind": "contacts", "start": start, "end": start + days, "cut": cut}


def _lag(context: Situation) -> str:
    found = study(context)
    option = found.options[0]
    start, beds = int(option.measures[0].start), option.found["series"]["beds"]
    peak = max(range(start, int(option.measures[0].end or 0)), key=beds.__getitem__)
    return (
        f"Patients go on rising for {peak - start} days, from {found.people(beds[start])} to "
        f"{found.people(beds[peak])}, with {whole(found.params.free_beds)} beds free. Those who fill them were "
        "infected before the lockdown began."
    )


def _early(context: Situation) -> str:
    found = study(context)
    nothing, early = (outcome.summary for outcome in found.outcomes)
    return (
        f"The peak needs {found.people(early['peak_beds'])} beds, against {found.people(nothing['peak_beds'])} with "
        f"nothing done, and comes {round(early['peak_day'] - nothing['peak_day'])} days later. Few became immune "
        "meanwhile, so the cut bought time and little else."
    )


def _timely(context: Situation) -> str:
    found = study(context)
    early, later = (option.summary for option in found.options)
    return (
        f"The same six weeks, started later, need {found.people(later['peak_beds'])} beds at the peak in place of "
        f"{found.people(early['peak_beds'])}, and lead to {found.people(later['deaths_total'])} deaths in place of "
        f"{found.people(early['deaths_total'])}. A short measure does most while the wave is breaking."
    )


def _ages(context: Situation) -> str:
    found = study(context)
    everyone, oldest = (option.summary for option in found.options)
    return (
        f"Oldest first, {found.people(oldest['deaths_total'])} die, against {found.people(everyone['deaths_total'])} "
        f"with all ages at once. Yet {found.people(oldest['infected_total'])} are infected, against "
        f"{found.people(everyone['infected_total'])}: the young spread it, and the old die of it."
    )


LESSON = (
    Step(
        "Beds lag behind",
        "Influenza is filling a city's hospitals. Three days before the beds run out, it locks down and cuts contacts "
        "by 80%. Are the beds saved?",
        _with(_CITY, _cut(37, 0.8, 14)), _lag, before=_with(_CITY),
    ),
    Step(
        "Acting at once",
        "The city cuts contacts by 30% for six weeks, from today. How much lower is the peak?",
        _with(_CITY, _cut(0)), _early, before=_with(_CITY),
    ),
    Step(
        "Acting in time",
        "Now try the same six weeks, starting four weeks later. Is the peak higher or lower than with a start today?",
        _with(_CITY, _cut(0), _cut(28)), _timely, before=_with(_CITY, _cut(0)), panel="start",
    ),
    Step(
        "Whom to vaccinate",
        "COVID-19 reaches a million Italians, and doses are scarce. If the oldest go first, do fewer die? Are fewer "
        "infected?",
        _with(_ITALY, _CAMPAIGN, _CAMPAIGN | {"order": "oldest_first"}), _ages, before=_with(_ITALY, _CAMPAIGN),
        panel="ages",
    ),
)  # fmt: skip
