"""The results of Carvalho, Cristiano, Rodrigues and Tonon."""

from typing import Any

from epidash import service
from epidash.models.scenario import Scenario
from epidash.validation.row import Row, _roughly, compare

TITLE = "Carvalho, Cristiano, Rodrigues and Tonon: `threshold`"

_ABOUT = "The paper gives this day as a round figure, to the nearest 5."


def _summary(**params: Any) -> dict[str, Any]:
    return service.run(Scenario.of("threshold", params)).summary


def rows() -> list[Row]:
    both, alone = _summary(), _summary(kappa=0.315, kappa0=0)
    limiting = _summary(kappa0=both["kappa0_min"], initial_infected_share=0.05)
    least = _summary(threshold=0.053, kappa=0.315)["kappa0_min"]
    return [
        compare("R0 without measures", "4.6667", both["r0"]),
        compare("κ*, above which quarantine alone can suffice", "0.2613", both["kappa_critical"]),
        compare("Latest safe threshold at κ 0.2, κ₀ 0.07", "0.069", both["threshold_max"]),
        compare("Latest safe threshold at κ 0.315, κ₀ 0.07", "0.094", _summary(kappa=0.315)["threshold_max"]),
        compare("Latest safe threshold at κ 0.315, κ₀ 0", "0.053", alone["threshold_max"]),
        compare("Least safe κ₀ at threshold 0.053, κ 0.2", "0.04667", _summary(threshold=0.053)["kappa0_min"]),
        Row(
            "Least safe κ₀ at threshold 0.053, κ 0.315", "0", f"{least:.4f}", least < 5e-4,
            f"It is exactly 0 up to a threshold of {alone['threshold_max']:.4f}, which the paper rounds up.",
            rounded=least > 0,
        ),
        _roughly("Day on which measures start, in both runs", "15", both["control_start"], _ABOUT),
        _roughly("Day on which they end, with containment", "30", both["control_end"], _ABOUT),
        _roughly("Day on which they end, with quarantine alone", "50", alone["control_end"], _ABOUT),
        compare(
            "I at the top of the limiting orbit", "0.9", limiting["peak_infectious"],
            "The paper prints 1 − I_M for I_M. Its Eq. 11 and its results use I_M.",
        ),
    ]  # fmt: skip
