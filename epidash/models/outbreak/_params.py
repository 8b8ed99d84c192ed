"""The situation and the choices, in the terms that a health department has at hand."""

import re
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, model_validator

from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models._diseases import DISEASES
from epidash.models.checking import excerpt
from epidash.models.outbreak import _countries
from epidash.models.outbreak._measures import MOST_OPTIONS, Measure, Option
from epidash.models.outbreak._start import start_of
from epidash.models.params import MAX_DAYS, MAX_POPULATION, ModelParams, Params, Whole

DISEASE, TODAY, HOSPITALS = "The disease in detail", "Reporting and imports", "Hospitals in detail"
MOST_OBSERVED = 4000
"""Characters of `observed`."""
_COUNTS = re.compile(r"(?:[0-9]{1,11}(?:\.[0-9]{1,6})?)?")
_FLU = DISEASES["flu_seasonal"]
_EXAMPLE = (
    {"measures": [{"kind": "contacts", "start": 7, "end": 49, "cut": 0.15}]},
    {"measures": [{"kind": "isolate", "start": 7, "found_symptomatic": 0.3}]},
    {"measures": [{"kind": "vaccinate", "start": 0, "doses_per_day": 5000}]},
)


def _country_code(value: Any) -> str:
    if isinstance(value, str) and (country := _countries.find(value[:200])):
        return country.code
    near = _countries.nearest(value) if isinstance(value, str) else None
    hint = f"Did you mean {near.name} ({near.code})?" if near else "Choose a similar country, or none."
    raise InputError("", f"There are no ages and contacts for a country called “{excerpt(value)}”. {hint}")


def _days(default: Any, low: float, high: float, label: str, usual: float, group: str, help: str, **more: Any) -> Any:
    slider = (max(low, 0.5) if low else 0, usual, 0.1)
    return declare.number(default, low, high, label, unit="days", slider=slider, group=group, help=help, **more)


def _beds(default: float, label: str, help: str, **more: Any) -> Any:
    return declare.number(
        default, 0, MAX_POPULATION, label, unit="beds", slider=(1, 1e6, 1), log=True, help=help, **more
    )


class AgeRow(Params):
    admission_share: float | None = declare.share(None, "Admitted", null="As for all ages")
    death_share: float | None = declare.share(None, "Die", null="As for all ages")
    immune_share: float | None = declare.share(None, "Immune", null="As for all ages")


class OutbreakParams(ModelParams):
    disease: Literal["covid19", "flu2009", "flu1918", "flu_seasonal", "measles", "own"] = declare.choice(
        _FLU.key, {**{key: row.label for key, row in DISEASES.items()}, "own": "Your own disease"}, "Disease",
        help="Names the row of the disease table that the numbers started from. It changes no result by itself.",
    )  # fmt: skip
    r0: float = declare.number(
        _FLU.r0, 0.01, 100, "Basic reproduction number (R0)", unit="people per case", slider=(0.5, 20, 0.01),
        help="How many people one case would infect if nobody were immune. A doubling time takes its place.",
    )  # fmt: skip
    latent_days: float = _days(
        _FLU.latent_days, 0.1, 365, "Time until infectious", 20, declare.MAIN, "The mean time from being infected."
    )
    infectious_days: float = _days(
        _FLU.infectious_days, 0.1, 365, "Time infectious", 20, declare.MAIN, "The mean time, without isolation."
    )
    asymptomatic_share: float = declare.share(
        _FLU.asymptomatic_share, "Infections without symptoms", group=DISEASE, help="They are harder to find."
    )
    asymptomatic_infectiousness: float = declare.number(
        _FLU.asymptomatic_infectiousness, 0, 2, "How infectious those are", unit="share of a case with symptoms",
        slider=(0, 1, 0.01), group=DISEASE, help="Compared with a case that has symptoms.",
    )  # fmt: skip
    immunity_days: float | None = declare.number(
        None, 1, 1e5, "Immunity lasts", unit="days", slider=(30, 3650, 5), group=DISEASE, null="For life", unset=365,
        help="The mean time, after infection and vaccination alike.",
    )  # fmt: skip
    season_strength: float = declare.share(
        0, "Seasonal swing", group=DISEASE, help="How far transmission rises above its yearly mean, and falls below."
    )
    season_peak_day: float = declare.number(
        0, -MAX_DAYS, MAX_DAYS, "Height of the season", unit="day", slider=(0, 365, 1), group=DISEASE,
        help="When transmission is highest. It comes round every year.",
    )  # fmt: skip

    place: str = declare.text("", 80, "Name of the place", help="For the answer and the brief.")
    population: float = declare.population(500_000)
    country: Annotated[str, BeforeValidator(_country_code)] | None = declare.choice(
        None,  # type: ignore[arg-type]
        {code: country.name for code, country in _countries.countries().items()}, "Country", null="No ages",
        help="Brings the country's five age bands, and their contacts at home, school, work and leisure.",
    )  # fmt: skip
    immune_share: float = declare.share(
        0.5, "Immune today", help="From vaccines and infections, including those of this wave so far."
    )
    by_age: tuple[AgeRow, ...] = declare.rows(
        (), AgeRow, 0, len(_countries.BANDS), "Shares by age", group=HOSPITALS,
        new_row={"admission_share": None, "death_share": None, "immune_share": None},
        help="No rows, or one for each of 0–4, 5–19, 20–49, 50–64 and 65+. They count only with a country.",
    )  # fmt: skip

    cases_per_day: float | None = declare.number(
        20, 0, MAX_POPULATION, "Reported cases a day", unit="people", slider=(1, 1e5, 1), log=True,
        null="Only a few first cases", unset=20, help="Today's level, such as the mean of the last seven days.",
    )  # fmt: skip
    doubling_days: float | None = declare.number(
        None, -MAX_DAYS * 100, MAX_DAYS * 100, "Doubling time", unit="days", slider=(1, 60, 0.5),
        null="Follows from R0", unset=7,
        help="How fast cases grow today, under the measures already in force. A negative time means halving.",
    )  # fmt: skip
    initial_cases: float = declare.number(
        1, 0, MAX_POPULATION, "First cases", unit="people", slider=(1, 1e4, 1), log=True,
        when={"cases_per_day": (None,)}, help="Infected on day 0, and not yet infectious.",
    )  # fmt: skip
    reported_share: float = declare.number(
        0.25, 1e-4, 1, "Infections that are reported", unit="share, 0 to 1", slider=(0.01, 1, 0.01), group=TODAY,
        help="Of all infections, with symptoms or without. The starting value is illustrative.",
    )  # fmt: skip
    report_delay_days: float = _days(4, 0, 120, "Delay to a report", 21, TODAY, "From becoming infectious.")
    imports_per_day: float = declare.number(
        0, 0, MAX_POPULATION, "Infections from outside", unit="a day", slider=(0, 50, 0.1), group=TODAY,
        help="As many as there would be if nobody were immune.",
    )  # fmt: skip
    observed: str = declare.text(
        "", MOST_OBSERVED, "Reported cases to draw", hidden=True,
        help="A count a day, with commas between them and a blank for no report. They change no result.",
    )  # fmt: skip
    observed_from: Whole = declare.whole(
        0, -MAX_DAYS, MAX_DAYS, "First day of those cases", unit="day", slider=(-365, 365, 1), hidden=True,
        help="Negative before day 0.",
    )  # fmt: skip

    beds: float = _beds(1000, "Hospital beds", "All of them, free or not.")
    beds_occupied_share: float = declare.share(
        0.93, "Taken by other patients", help="The rest are free for this outbreak."
    )
    icu_beds: float = _beds(
        25, "Free intensive care beds", "Only a line to judge intensive care against.", group=HOSPITALS
    )
    admission_share: float = declare.share(
        _FLU.admission_share, "Infections admitted", slider=(0, 0.2, 0.0005), group=HOSPITALS,
        help="With a country, a share by age takes its place.",
    )  # fmt: skip
    death_share: float = declare.share(
        _FLU.death_share, "Infections that are fatal", slider=(0, 0.05, 0.0001), group=HOSPITALS,
        help="With a country, a share by age takes its place.",
    )  # fmt: skip
    icu_share: float = declare.share(
        _FLU.icu_share, "Admissions in intensive care", group=HOSPITALS, help="They count among the beds in use."
    )
    admission_delay_days: float = _days(
        _FLU.admission_delay_days, 0, 120, "Delay to admission", 30, HOSPITALS, "The mean time from infection."
    )
    death_delay_days: float = _days(
        _FLU.death_delay_days, 0, 120, "Delay to death", 40, HOSPITALS, "The mean time from infection."
    )
    stay_days: float = _days(
        _FLU.stay_days, 0, 120, "Stay on a ward", 30, HOSPITALS, "The mean, without intensive care."
    )
    icu_days: float = _days(
        _FLU.icu_days, 0, 120, "Stay in intensive care", 30, HOSPITALS, "The mean, in place of the stay on a ward."
    )

    days: float = declare.horizon(210, 1095)
    options: tuple[Option, ...] = declare.rows(
        _EXAMPLE, Option, 0, MOST_OPTIONS, "Options", new_row={"name": "", "measures": []},
        help="Each is a named list of measures. Doing nothing is always compared too.",
    )  # fmt: skip
    chosen: Whole = declare.whole(
        0, 0, MOST_OPTIONS, "Chosen option", unit="option", slider=(0, MOST_OPTIONS, 1),
        help="The option that a run reports, counted from 1. 0 is doing nothing.",
    )  # fmt: skip

    @model_validator(mode="after")
    def _check(self) -> Self:
        if len(self.by_age) not in (0, len(_countries.BANDS)):
            raise InputError("by_age", "Shares by age need a row for each of the five age bands, or no rows.")
        if self.chosen > len(self.options):
            raise InputError("chosen", f"There is no option {self.chosen}. Choose one from 0 to {len(self.options)}.")
        if not all(_COUNTS.fullmatch(count) for count in self.observed.split(",")):
            raise InputError("observed", "The reported cases to draw must be counts with commas between them.")
        for row, option in enumerate(self.options if self.country is None else ()):
            for index, measure in enumerate(option.measures):
                if measure.setting != "all":
                    raise InputError(
                        f"options.{row}.measures.{index}.setting",
                        "A cut in schools, at work or in leisure needs a country. Choose one, or cut everywhere.",
                    )
        start_of(self)
        return self

    @property
    def measures(self) -> tuple[Measure, ...]:
        """Those of the chosen option."""
        return self.options[self.chosen - 1].measures if self.chosen else ()

    @property
    def free_beds(self) -> float:
        """Before any are added."""
        return self.beds * (1 - self.beds_occupied_share)
