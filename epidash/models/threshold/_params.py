"""The parameters of `threshold`."""

from typing import Any, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import _spread
from epidash.models import params as declare

FASTEST_RATE = 50.0
LOWEST_LEVEL = 1e-12
"""Of the threshold and the capacity."""

_LIFTING, _DISEASE, _START = "Lifting the measures", _spread.DISEASE, "The start"
_SHARE = "share of people"
_ROUNDING = 1e-12  # Shares typed to sum to 1 may miss it in binary.


def _rate(default: float, label: str, usual_most: float, step: float, **more: Any) -> Any:
    return declare.number(default, 0, FASTEST_RATE, label, unit="per day", slider=(0, usual_most, step), **more)


class ThresholdParams(_spread.SpreadParams):
    """The defaults are those of the paper's first run."""

    threshold: float = declare.number(
        0.05, LOWEST_LEVEL, 1, "Threshold for measures", unit=_SHARE, symbol="I_{m}", slider=(0.01, "capacity", 0.001),
        help="Measures start when this share is infectious at once.",
    )  # fmt: skip
    kappa0: float = _rate(
        0.07, "Containment", 0.3, 0.001, symbol="κ_{0}",
        help="How fast everyone, ill or healthy, withdraws from contact under measures.",
    )  # fmt: skip
    kappa: float = _rate(
        0.2, "Quarantine", 1, 0.005, symbol="κ",
        help="How fast cases are found and isolated under measures: 0.2 takes 5 days on average.",
    )  # fmt: skip
    capacity: float = declare.number(
        0.1, LOWEST_LEVEL, 1, "Hospital capacity", unit=_SHARE, symbol="I_{M}", slider=(0.06, 0.4, 0.001),
        help="The most who can be infectious at once before hospitals are overwhelmed. Only some need a bed.",
    )  # fmt: skip
    hysteresis: float = declare.number(
        0.008, 0, 1, "Margin before lifting", unit=_SHARE, symbol="δ", group=_LIFTING, order=10,
        slider=(0, 0.04, 0.0005),
        help="Measures end once cases are this far below the threshold. At 0 they ease off gradually.",
    )  # fmt: skip
    alpha: float = _rate(
        0.7, "Transmission", 3, 0.01, symbol="α", group=_DISEASE, order=20,
        help="How many people a case infects each day while nobody is immune.",
    )  # fmt: skip
    beta: float = _rate(
        0.15, "Recovery", 1, 0.005, symbol="β", group=_DISEASE, order=20,
        help="How fast cases stop being infectious: 0.1 takes 10 days on average.",
    )  # fmt: skip
    initial_infected_share: float = declare.share(
        1e-5, "Infectious on day 0", unit=_SHARE, symbol="I(0)", group=_START, order=30, slider=(1e-7, 0.3, 1e-7),
        log=True, help="A start above the threshold is under measures at once.",
    )  # fmt: skip
    initial_susceptible_share: float | None = declare.share(
        None, "Susceptible on day 0", unit=_SHARE, symbol="S(0)", group=_START, order=30, null="Everyone else",
        unset=0.7, help="It moves this one start. The worst case allows only for “Immune on day 0”.",
    )  # fmt: skip
    days: float = declare.horizon(120, 730)
    immune_share: float = _spread.immune_share()

    @model_validator(mode="after")
    def _is_consistent(self) -> Self:
        if self.threshold >= self.capacity:
            raise InputError(
                "threshold",
                f"The threshold ({100 * self.threshold:g}%) must be below hospital capacity "
                f"({100 * self.capacity:g}%).",
            )
        if self.hysteresis >= self.threshold:
            raise InputError(
                "hysteresis",
                f"The margin before lifting ({100 * self.hysteresis:g}%) must be below the threshold "
                f"({100 * self.threshold:g}%), or measures could never end.",
            )
        if sum(self.start) > 1 + _ROUNDING:
            raise InputError(
                "initial_susceptible_share",
                "The susceptible and the infectious on day 0 cannot be more than everyone: "
                f"at most {100 * (1 - self.initial_infected_share):.10g}% can be susceptible.",
            )
        if sum(self.start) + self.immune_share > 1 + _ROUNDING:
            raise InputError(
                "immune_share",
                "The susceptible, the infectious and the immune on day 0 cannot be more than everyone: "
                f"at most {100 * (1 - sum(self.start)):.10g}% can be immune.",
            )
        return self

    @property
    def start(self) -> tuple[float, float]:
        """S and I on day 0."""
        susceptible, infectious = self.initial_susceptible_share, self.initial_infected_share
        return max(0.0, 1 - infectious - self.immune_share) if susceptible is None else susceptible, infectious

    def _not_immune(self) -> float:
        return 1 - self.immune_share if self.initial_susceptible_share is None else min(1.0, sum(self.start))

    def _routes(self) -> list[_spread.Route]:
        recovery = max(self.beta, _ROUNDING)  # With none, R0 is unlimited, but cases still have a rate of growth.
        return [_spread.Route(self.alpha / recovery, (recovery,))]

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return self._scaled(factor, "alpha")
