"""The kinds of strategy side by side."""

import math
from collections.abc import Sequence

import numpy as np

from epidash.analyses.feedback._common import DISPLAY, MODELS
from epidash.analyses.feedback._outlook import outlook_of
from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.models.feedback import MODEL, FeedbackParams
from epidash.models.scenario import Scenario

_TIE = 1 - 1e-3


@analysis("strategies", MODELS, ignores=[*DISPLAY, "stop_at_extinction"])
def strategies(scenario: Scenario, _: NoOptions) -> Result:
    """Each kind of strategy from the same start, lifted at extinction, ranked by effect, intensity and duration."""
    params: FeedbackParams = scenario.params
    kinds = ["constant", "increasing", "decreasing", *(["custom"] if params.strategy == "custom" else [])]
    rows = [_row(params, kind) for kind in kinds]
    for rank, key in (("effect", "infected_total"), ("intensity", "v_mean"), ("duration", "control_days")):
        for row, place in zip(rows, _ranks([row[key] for row in rows]), strict=True):
            row[f"{rank}_rank"] = place
    return {"strategies": rows, "no_measures": _row(params, "none")}


def _row(params: FeedbackParams, kind: str) -> Result:
    variant = params.model_copy(update={"strategy": kind, "stop_at_extinction": True})
    solution = MODEL.solve(variant, np.array([params.days]))
    summary, ahead = MODEL.summary(variant, solution), outlook_of(variant)
    return {
        "strategy": kind,
        "outcome": ahead["outcome"],
        "level": ahead["level"],
        "infected_total": MODEL.columns(variant, solution.samples)["infected_total"][0],
        "peak_infectious": solution.peak,
        **{key: summary[key] for key in ("extinct_day", "control_days", "v_peak", "v_mean", "v_total")},
    }


def _ranks(values: Sequence[float | None]) -> list[int]:
    """1 for the least. None counts as endless, and values within 0.1% share a place."""
    sizes = [math.inf if value is None else value for value in values]
    return [1 + sum(bool(other < size * _TIE) for other in sizes) for size in sizes]
