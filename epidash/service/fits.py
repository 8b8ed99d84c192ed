"""Fits to case counts, kept in this process's memory only: never in the shared cache."""

import hashlib
from typing import Any

from epidash.analyses.fit import estimate, trend
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases.counts import Counts
from epidash.errors import InputError, TooMuchWorkError
from epidash.service import _cache
from epidash.service._turns import within_limits


def fit(counts: Counts, options: FitOptions) -> Fit:
    """The fit. It is shared between callers who hold the same counts: read it, never change it."""
    key = f"fit {counts.start} {hashlib.sha256(counts.values.tobytes()).hexdigest()} {options.model_dump_json()}"
    found: Fit | None = _cache.local.get(key)
    if found is None:
        try:
            found = within_limits(lambda: estimate.fit(counts, options), heavy=True)
        except TooMuchWorkError:
            raise InputError("end", "This needs too much calculation. Fit fewer days, or use slower rates.") from None
        _cache.local.put(key, found, 2 * found.states.nbytes + 3 * counts.values.nbytes)
    return found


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
