"""`isolation`: a share of cases is found and isolated before infecting anyone (SEIAQR)."""

from epidash.models import params as declare
from epidash.models._spread import Route
from epidash.models.model import Preset
from epidash.models.parallel.params import Stage, SymptomParams
from epidash.models.parallel.summary import parallel_model


class IsolationParams(SymptomParams):
    isolate_symptomatic: float = declare.share(
        1, "Isolated, of cases with symptoms", symbol="ζ_{I}", order=-1,
        help="The share found before they infect anyone.",
    )  # fmt: skip
    isolate_asymptomatic: float = declare.share(
        0, "Isolated, of cases without symptoms", symbol="ζ_{A}", order=-1,
        help="These can only be found by testing or tracing.",
    )  # fmt: skip

    def stage_table(self) -> dict[str, Stage]:
        ill, silent = super().stage_table().values()
        isolated = ill.share * self.isolate_symptomatic + silent.share * self.isolate_asymptomatic
        return {
            "I": ill._replace(share=ill.share * (1 - self.isolate_symptomatic)),
            "A": silent._replace(share=silent.share * (1 - self.isolate_asymptomatic)),
            "Q": Stage(isolated, 0.0, self.infectious_days),
        }

    def transmission(self) -> tuple[float, float]:
        """The parts of R0 that come from cases with and without symptoms, when nobody is isolated."""
        ill, silent = super().stage_table().values()
        return ill.share * ill.r, silent.share * silent.r

    def _transmission_now(self) -> tuple[float, float]:
        """The same, allowing for those who are immune on day 0."""
        ill, silent = self.transmission()
        return ill * self._not_immune(), silent * self._not_immune()

    def _routes(self) -> list[Route]:
        return self._routes_through(super().stage_table())


def needed_share(own: float, other: float) -> float | None:
    """The least share of a group to isolate for R ≤ 1, given its part of R and what the other group leaves.

    None where isolating all of it is not enough.
    """
    if other > 1:
        return None
    return 1 - (1 - other) / own if own + other > 1 else 0.0


_PRESETS = (
    Preset(
        "symptomatic", "Isolate everyone with symptoms", "The wave comes later and lower, but it comes.",
        compare={"Half of them": {"isolate_symptomatic": 0.5}},
    ),
    Preset(
        "enough", "Just enough to prevent an outbreak", "All cases with symptoms, and 30% of the others.",
        {"isolate_asymptomatic": 0.3},
    ),
    Preset(
        "silent", "Finding cases without symptoms", "Each tenth that is found flattens the wave further.",
        {"isolate_asymptomatic": 0.1, "days": 1200},
        {"None found": {"isolate_asymptomatic": 0}, "20% found": {"isolate_asymptomatic": 0.2}},
    ),
    Preset(
        "lockdown", "Isolation with a lockdown", "With isolation in place, a milder lockdown stops growth.",
        {"isolate_symptomatic": 0.6, "strategy": "finite", "t_start": 150, "t_end": 240},
        {"Isolation alone": {"strategy": "none"}},
    ),
    Preset(
        "reviews", "Isolation with monthly reviews", "Measures ease as immunity builds up.",
        {"strategy": "regulated", "t_start": 195, "days": 700},
    ),
)  # fmt: skip

MODEL = parallel_model(
    "isolation",
    IsolationParams,
    {"I": "With symptoms", "A": "Without symptoms", "Q": "Isolated"},
    _PRESETS,
    ("r_symptomatic", "asymptomatic_infectiousness", "infectious_days", "incubation_days"),
)
