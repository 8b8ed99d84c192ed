"""What the fit takes besides the counts."""

from typing import Literal, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models._diseases import DISEASES
from epidash.models.params import MAX_POPULATION, IsoDate, Params, Whole, choice, date, number, whole

MAX_DAYS = 2200
"""The longest fit, about six years."""
RISE = "The first rise"
DISEASE = "The disease and the population"
_REPORTS = "Missing and late reports"
_OWN = {"disease": ("own",)}
_DISEASES = {"own": "Paper's COVID-19, or own rates", **{key: row.label for key, row in DISEASES.items()}}


class FitOptions(Params):
    population: float | None = number(
        None, 1, MAX_POPULATION, "Population", unit="people", symbol="N", null="The place's own",
        group=DISEASE, order=1, slider=(1e3, 1e9, 1), log=True, unset=1e6,
        help="How many people the counts are from.",
    )  # fmt: skip
    start: IsoDate | None = date(
        None, "First day of counts", null="The first count", help="Earlier counts are not used. Empty: from the first."
    )
    end: IsoDate | None = date(
        None, "Last day of counts", null="The last count", help="Later counts are not fitted. Empty: to the last."
    )
    beta: float | None = number(
        None, 0.01, 20, "Transmission rate", unit="per day", symbol="β", group=RISE, null="Estimate it",
        slider=(0.5, 4, 0.01), unset=2,
        help="Infections a day from one case, without measures. Give it if the counts begin late.",
    )  # fmt: skip
    window_start: IsoDate | None = date(
        None,
        "The rise begins",
        group=RISE,
        null="Find it",
        help="From here cases grew without measures. Empty: find it.",
    )
    window_end: IsoDate | None = date(
        None,
        "The rise ends",
        group=RISE,
        null="Find it",
        help="The last day before growth slowed. Empty: find it.",
    )
    alpha: float = number(
        0.67, 0.01, 5, "Recovery rate", unit="per day", symbol="α", group=DISEASE, slider=(0.05, 1.5, 0.01), when=_OWN,
        help="One over the days that a person is infectious.",
    )  # fmt: skip
    k: float = number(
        0.26, 0.01, 5, "Onset rate", unit="per day", symbol="k", group=DISEASE, slider=(0.05, 1.5, 0.01), when=_OWN,
        help="One over the days from infection to being infectious.",
    )  # fmt: skip
    immunity_days: float | None = number(
        200, 1, 36500, "Immunity lasts", unit="days", symbol="1/γ", group=DISEASE, null="For life", when=_OWN,
        slider=(30, 1000, 1), unset=200, help="How long a recovered person is protected, on average.",
    )  # fmt: skip
    reported_share: float = number(
        1, 0.001, 1, "Share of cases reported", unit="share, 0 to 1", group=DISEASE, slider=(0.01, 1, 0.01),
        help="The lower it is, the more people are immune, and the less of a fall is put down to measures.",
    )  # fmt: skip
    disease: Literal["own", "covid19", "flu2009", "flu1918", "flu_seasonal", "measles"] = choice(
        "own", _DISEASES, "Disease", order=-1,
        help="Sets how long people incubate, are infectious and stay immune. Every R depends on it.",
    )  # fmt: skip
    no_report: Literal["leave_out", "zero"] = choice(
        "leave_out", {"leave_out": "Leave them out", "zero": "Count them as they stand"}, "Days without a report",
        group=_REPORTS, order=2, help="Gaps, backlogs and reporting that stops. As they stand, a gap is no cases.",
    )  # fmt: skip
    incomplete_days: Whole | None = whole(
        None, 0, 365, "Incomplete last days", unit="days", group=_REPORTS, order=2, null="Judge from the counts",
        slider=(0, 28, 1), unset=0, help="Their reports are still coming in, so they are left out. 0 keeps them all.",
    )  # fmt: skip

    def with_rates(self) -> Self:
        """These options, with the chosen disease's rates in place of any that were not given."""
        if (row := DISEASES.get(self.disease)) is None:
            return self
        rates = {"alpha": 1 / row.infectious_days, "k": 1 / row.latent_days, "immunity_days": row.immunity_days}
        return self.model_copy(update={name: rates[name] for name in rates.keys() - self.model_fields_set})

    def with_population(self, population: float | None) -> Self:
        """These options, with `population` unless the user gave one."""
        return self.model_copy(update={"population": self.population or population})

    @model_validator(mode="after")
    def _dates_in_order(self) -> Self:
        for first, last, field in (
            (self.start, self.end, "end"),
            (self.window_start, self.window_end, "window_end"),
        ):
            if first and last and last < first:
                raise InputError(field, "The last day is before the first.")
        return self
