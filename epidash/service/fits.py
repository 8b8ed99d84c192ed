"""Fits to case counts. Nothing here is cached, so that no trace of an upload outlives its request."""

from typing import Any

from epidash.analyses.fit import estimate, example, trend
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases.counts import Counts
from epidash.errors import InputError, TooMuchWorkError
from epidash.service._turns import within_limits


def fit(counts: Counts, options: FitOptions) -> Fit:
    try:
        return within_limits(lambda: estimate.fit(counts, options), heavy=True)
    except TooMuchWorkError:
        raise InputError(
            "end", "This fit needs too much calculation. Fit fewer days, or use slower rates."
        ) from None


def report(counts: Counts, options: FitOptions) -> dict[str, Any]:
    """What `POST /api/v1/fit` and `epidash fit` give."""
    found = fit(counts, options)
    line = trend.against_cases(found)
    return {
        "summary": {**found.summary(), "trend": line.summary() if line else None},
        "series": {
            "date": found.reported.dates(),
            "cases": found.reported.values,
            "fitted": found.fitted,
            "v": found.v,
            "v_low": found.v_low,
            "v_high": found.v_high,
            "estimated": found.estimated,
        },
        "cleaning": found.cleaning,
        "warnings": found.warnings,
    }


def warm_up() -> None:
    """Load or compile the fit's kernels."""
    example.example()
