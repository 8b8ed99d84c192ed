"""The one table of diseases. Each row is a starting point, and says where its numbers come from."""

from dataclasses import dataclass
from typing import Any

_DAEDALUS = (
    "The Jameel Institute's DAEDALUS data, which calls its pathogens hypothetical, informed by past ones. "
    "Shares by age are weighted from its finer bands by the world's population."
)
ILLUSTRATIVE = "The delays to admission and to death, and the figures for intensive care, are illustrative."


@dataclass(frozen=True)
class Disease:
    """Shares admitted and dying are of infections. Those by age are for the five bands, or empty."""

    key: str
    """Goes into links, so it never changes."""
    label: str
    r0: float
    latent_days: float
    infectious_days: float
    asymptomatic_share: float
    stay_days: float
    admission_share: float
    death_share: float
    admission_by_age: tuple[float, ...]
    death_by_age: tuple[float, ...]
    sources: tuple[str, ...]
    """Whole sentences, to be shown with `ILLUSTRATIVE`."""
    asymptomatic_infectiousness: float = 0.58
    admission_delay_days: float = 7
    death_delay_days: float = 14
    icu_share: float = 0.15
    icu_days: float = 9
    immunity_days: float | None = None
    immune_share: float | None = None
    """The prior immunity that `r0` presumes, where it presumes any."""
    vaccine_efficacy: float = 0.6
    """Against infection. Illustrative, but for measles."""

    def outbreak(self) -> dict[str, Any]:
        """The parameters of the `outbreak` model that choosing this disease sets."""
        ages = zip(self.admission_by_age, self.death_by_age, strict=True)
        return {
            "disease": self.key,
            **{name: getattr(self, name) for name in _AS_IN_OUTBREAK},
            **({} if self.immune_share is None else {"immune_share": self.immune_share}),
            "by_age": [{"admission_share": admit, "death_share": die, "immune_share": None} for admit, die in ages],
        }


_AS_IN_OUTBREAK = (
    "r0", "latent_days", "infectious_days", "asymptomatic_share", "asymptomatic_infectiousness", "immunity_days",
    "admission_share", "death_share", "icu_share", "admission_delay_days", "death_delay_days", "stay_days", "icu_days",
)  # fmt: skip

_ROWS = (
    Disease(
        "covid19", "COVID-19, 2020", 2.87, 4.6, 3.2, 0.4, 12, 0.021, 0.0047,
        (0.00084, 0.0017, 0.0086, 0.036, 0.12), (0.000043, 0.00011, 0.00098, 0.0061, 0.036),
        (
            _DAEDALUS,
            "The 3.2 infectious days are the mean of its 4 with symptoms and 2.1 without.",
            "Severity is from Imperial College's squire, after Salje et al. 2020.",
        ),
        admission_delay_days=10, death_delay_days=21, icu_days=12, vaccine_efficacy=0.8,
    ),
    Disease(
        "flu2009", "Influenza, 2009 pandemic", 1.58, 1.1, 2.5, 0.33, 5, 0.0043, 0.0008,
        (0.0047, 0.0018, 0.0034, 0.0071, 0.01), (0.00018, 0.000076, 0.00021, 0.00043, 0.0066),
        (_DAEDALUS, "Its deaths for 2009 may be several times too high."),
    ),
    Disease(
        "flu1918", "Influenza, 1918 pandemic", 2.5, 1.1, 2.5, 0.33, 5, 0.1, 0.013,
        (0.12, 0.033, 0.11, 0.1, 0.25), (0.015, 0.0041, 0.014, 0.013, 0.031), (_DAEDALUS,),
    ),
    Disease(
        "flu_seasonal", "Influenza, seasonal", 2.56, 1.5, 1.5, 0.33, 5, 0.0087, 0.00064,
        (0.0047, 0.0018, 0.0038, 0.0071, 0.061), (0.000048, 0.000016, 0.00011, 0.00041, 0.0063),
        (
            "Biggerstaff et al. 2014 give a reproduction number of 1.28 with prior immunity counted. That half are "
            "immune has no source: with nobody immune and an R0 of 1.28, the burden doubles.",
            "Durations are from the Epydemix dashboard, and the rest from the Jameel Institute's DAEDALUS data.",
            "Severity is the US CDC's burden for 2018-19, times the share with symptoms.",
        ),
        immune_share=0.5,
    ),
    Disease(
        "measles", "Measles", 15, 10.5, 5, 0, 5, 0.15, 0.002, (), (),
        (
            "Spread and durations are from the epiENGAGE measles calculator.",
            "Admissions, and the vaccine's 93% after one dose and 97% after two, are from the US CDC's outbreak "
            "simulator. Deaths are the middle of ECDC's 0.1% to 0.3% for Europe.",
            "The stay in hospital is illustrative.",
        ),
        admission_delay_days=16, death_delay_days=25, vaccine_efficacy=0.93,
    ),
)  # fmt: skip

DISEASES = {disease.key: disease for disease in _ROWS}
