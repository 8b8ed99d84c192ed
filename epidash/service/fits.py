"""Fits to case counts, kept in this process's memory only: never in the shared cache."""

import hashlib
from collections.abc import Callable
from typing import Any, TypeVar

from epidash.analyses.fit import _assumed, _handover, _reporting, _reproduction, estimate, trend
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError, TooMuchWorkError
from epidash.models import links
from epidash.service._sharing import once
from epidash.service._turns import within_limits

_T = TypeVar("_T")
_REPORTING = {"start", "end", "no_report", "incomplete_days"}


def fit(counts: Counts, options: FitOptions) -> Fit:
    """The fit. It is shared between callers who hold the same counts: read it, never change it."""
    options = options.with_rates()
    return _kept(f"fit {options.model_dump_json()}", counts, 12, lambda: estimate.fit(counts, options))


def _judged(counts: Counts, options: FitOptions) -> _reporting.Judged:
    name = f"days {options.model_dump_json(include=_REPORTING)}"
    return _kept(name, counts, 3, lambda: _reporting.judge(counts, options), heavy=False)


def _reproduction_of(counts: Counts, options: FitOptions) -> _reproduction.Reproduction:
    """R(t), which needs neither a first rise nor a population."""
    disease = _assumed.disease_of(options)
    name = f"R {disease.k} {disease.alpha} {options.model_dump_json(include=_REPORTING)}"
    judged = _judged(counts, options)
    return _kept(name, counts, 3, lambda: _reproduction.estimate(judged, disease))


def _kept(name: str, counts: Counts, columns: int, compute: Callable[[], _T], heavy: bool = True) -> _T:
    key = f"{name} {counts.start} {hashlib.sha256(counts.values.tobytes() + counts.no_report.tobytes()).hexdigest()}"
    try:
        return once(key, lambda: within_limits(compute, heavy), lambda _: columns * counts.values.nbytes)
    except TooMuchWorkError:
        raise InputError("end", "This needs too much calculation. Fit fewer days, or use slower rates.") from None


def report(counts: Counts, options: FitOptions, place: Place | None = None) -> dict[str, Any]:
    """What `POST /api/v1/fit` and `epidash fit` give. `place` is whose counts they are, if that is known."""
    found, reproduction = fit(counts, options), _reproduction_of(counts, options)
    line = within_limits(lambda: trend.against_cases(found), heavy=True)
    return {
        "summary": {**found.summary(), "trend": line.summary() if line else None},
        "assumed": _assumed.assumed(options),
        "series": {
            "date": found.reported.dates(),
            "cases": found.reported.values,
            "fitted": found.fitted,
            "v": found.v,
            "v_low": found.v_low,
            "v_high": found.v_high,
            "estimated": found.estimated,
            "left_out": found.left_out,
            "r_t": reproduction.value,
            "r_t_low": reproduction.low,
            "r_t_high": reproduction.high,
        },
        "onward": _onward(place or Place("", counts, None), options),
        "cleaning": found.cleaning,
        "warnings": found.warnings,
    }


def _onward(place: Place, options: FitOptions) -> dict[str, Any] | None:
    try:
        handed = _handover.hand_over(place, options)
    except InputError:
        return None
    return {**handed.summary(), "link": links.to_link(handed.scenario), "scenario": handed.scenario.document()}
