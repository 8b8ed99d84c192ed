"""The results of Figueiredo and Rocha Filho."""

from typing import Any

import numpy as np

from epidash import service
from epidash.models.isolation import IsolationParams, needed_share
from epidash.models.scenario import Scenario
from epidash.validation.row import Row, _roughly, compare

TITLE = "Figueiredo and Rocha Filho: `timing`, `isolation`, `stages`"


def _summary(model: str, **params: Any) -> dict[str, Any]:
    return service.run(Scenario.of(model, params)).summary


def _turning_day(model: str) -> float:
    run = service.run(Scenario.of(model, {"strategy": "none"}))
    return float(np.interp(-run.summary["s_star"], -run.curve["S"], run.curve["t"]))


def rows() -> list[Row]:
    free = _summary("timing", strategy="none")
    best = service.analyse("start_sweep", Scenario.of("timing", {}))["best"]
    gained = _summary("timing", t_end=230)["s_final"] - _summary("timing", t_end=200)["s_final"]
    turning, isolated_turning = _turning_day("timing"), _turning_day("isolation")
    needed = needed_share(IsolationParams().transmission()[1], 0)
    return [
        compare("R0", "3", free["r0"], "The paper's figure is R_s, that of a case with symptoms."),
        compare("S* without isolation", "0.5446", free["s_star"]),
        compare("Day on which S = S*", "129.8", turning),
        compare(
            "Day on which the infectious peak", "129.8", free["peak_day"],
            "Proposition 5 puts every peak at S = S*. Only U peaks there; E peaks before and the infectious after.",
        ),
        compare("S∞ with no measures", "0.254", free["s_final"]),
        _roughly("Best start for an end on day 170", "120", best["t_start"], "The paper says “about 120”."),
        compare("S∞ from that start", "0.483", best["s_final"]),
        Row("S∞ gained by 120 days of lockdown over 90", "little", f"{gained:.4f}", gained < 0.01),
        compare("S* with all symptomatic cases isolated", "0.7031", _summary("isolation")["s_star"]),
        compare("Least ζ_A that then prevents an outbreak", "0.2969135", needed or 0),
        Row(
            "Day on which S = S*, with that isolation", "not delayed", f"{isolated_turning:.1f}",
            abs(isolated_turning - turning) < 1, "Isolation lowers the growth rate, which delays the whole wave.",
        ),
    ]  # fmt: skip
