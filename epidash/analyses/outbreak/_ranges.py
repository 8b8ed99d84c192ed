"""How far the results, and the order of the options, move within the uncertainty of the inputs."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from epidash.analyses._sampling import unit_samples
from epidash.analyses.outbreak._options import LABELS, named
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.outbreak._course import ROUGH, Trial
from epidash.models.outbreak._measures import CUTS, Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import start_of
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario

# Each input is multiplied by a factor between 1/f and f. These are judgements, not measurements.
_FACTORS = {
    "growth": ("Speed of growth today", 1.25),
    "latent": ("Time until infectious", 1.2),
    "infectious": ("Time infectious", 1.2),
    "reported": ("Infections that are reported", 1.5),
    "severity": ("Infections admitted, and fatal", 1.3),
    "stay": ("Stay in hospital", 1.2),
    "cut": ("Effect of cuts in contacts", 1.25),
    "found": ("Cases found", 1.25),
    "efficacy": ("Protected by the vaccine", 1.1),
}
_FIGURES = ("infected_total", "admissions_total", "deaths_total", "peak_beds", "peak_intensive_care", "days_over")
_LEVELS = {"p5": 0.05, "p50": 0.5, "p95": 0.95}
_TIE = 1e-3  # Results this close are the same, as far as a rough run can tell.
_OFTEN = 0.1
_FEWEST_DEATHS = 10  # With fewer, options are told apart by their infections.


class RangesOptions(Params):
    spread: float = declare.number(
        1, 0, 2, "Width of the ranges", unit="times the usual", slider=(0, 2, 0.1),
        help="0 takes every input as exact, and 2 doubts each twice as much.",
    )  # fmt: skip
    runs: Whole = declare.whole(64, 2, 256, "Draws", unit="draws", slider=(16, 256, 16))
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Seed")


def _situation(params: OutbreakParams, by: dict[str, float]) -> OutbreakParams:
    def severe(row: Any) -> dict[str, float]:
        names = ("admission_share", "death_share")
        return {name: min(1.0, share * by["severity"]) for name in names if (share := getattr(row, name)) is not None}

    changes = {
        "latent_days": params.latent_days * by["latent"],
        "infectious_days": params.infectious_days * by["infectious"],
        "reported_share": min(1.0, params.reported_share * by["reported"]),
        "stay_days": params.stay_days * by["stay"],
        "icu_days": params.icu_days * by["stay"],
        "by_age": tuple(row.model_copy(update=severe(row)) for row in params.by_age),
        **severe(params),
    }
    if params.doubling_days is None:
        # Growth goes with the distance of R now from 1. Near 1 that is the less certain, so R0 moves by 2% at least.
        changes["r0"] = params.r0 * by["growth"] ** max(0.1, min(1.0, abs(1 - 1 / start_of(params).r_now)))
    else:
        changes["doubling_days"] = params.doubling_days / by["growth"]
    return params.model_copy(update=changes)


def _measure(measure: Measure, by: dict[str, float]) -> Measure:
    changes = {}
    if measure.kind in CUTS:
        changes["cut"] = 1 - (1 - measure.cut) ** by["cut"]
    elif measure.kind == "isolate":
        for name in ("found_symptomatic", "found_asymptomatic"):
            changes[name] = min(1.0, getattr(measure, name) * by["found"])
    elif measure.kind == "vaccinate":
        changes["efficacy"] = min(0.99, measure.efficacy * by["efficacy"])
    return measure.model_copy(update=changes)


def _applies(params: OutbreakParams, key: str) -> bool:
    kinds = {measure.kind for option in params.options for measure in option.measures}
    needs: dict[str, Sequence[str]] = {"cut": CUTS, "found": ("isolate",), "efficacy": ("vaccinate",)}
    return bool(kinds.intersection(needs[key])) if key in needs else key != "reported" or bool(params.cases_per_day)


@analysis("ranges", ["outbreak"], RangesOptions, heavy=True, ignores=(*LABELS, "chosen"), warm_up={"runs": 2})
def ranges(scenario: Scenario, options: RangesOptions) -> Result:
    """90% ranges for every option from the same draws of the inputs, and how often each beats each other."""
    params: OutbreakParams = scenario.params
    choices = named(params)
    factors = {key: factor**options.spread for key, (_, factor) in _FACTORS.items()}
    draws = np.array(list(factors.values())) ** (2 * unit_samples(options.runs, len(factors), options.seed) - 1)
    runs = []
    for draw in [[1.0] * len(factors), *draws.tolist()]:
        by = dict(zip(factors, draw, strict=True))
        varied = _situation(params, by)
        try:
            start = start_of(varied)
        except InputError:
            continue  # Day 0 is impossible with these inputs, so they are not the true ones.
        trials = (Trial.of(varied, start, [_measure(m, by) for m in each], params.days, ROUGH) for _, each in choices)
        runs.append([[trial.course.figures[name] for name in _FIGURES] for trial in trials])
    if len(runs) < 2:
        raise InputError("spread", "Day 0 is impossible almost anywhere in these ranges. Narrow them.")
    figures = dict(zip(_FIGURES, np.moveaxis(np.array(runs), 2, 0), strict=True))
    ranked_by = (
        "deaths_total" if figures["deaths_total"][0, 0] * params.population >= _FEWEST_DEATHS else "infected_total"
    )
    toll = figures[ranked_by]
    beats = toll[:, :, None] < toll[:, None, :] * (1 - _TIE)
    as_typed, shares = toll[0, :, None] < toll[0, None, :], beats[1:].mean(axis=0)
    return {
        "runs": len(runs) - 1,
        "inputs": [
            {"key": key, "label": label, "factor": factors[key]}
            for key, (label, _) in _FACTORS.items()
            if _applies(params, key)
        ],
        "ranked_by": ranked_by,
        "options": [
            {
                "name": name,
                "intervals": {
                    figure: {key: np.quantile(values[1:, index], level) for key, level in _LEVELS.items()}
                    for figure, values in figures.items()
                },
                "within_beds": np.mean(figures["days_over"][1:, index] == 0),
                "best": np.mean(~beats[1:, :, index].any(axis=1)),
            }
            for index, (name, _) in enumerate(choices)
        ],
        "beats": shares,
        "reversals": [
            {"better": better, "worse": worse, "share": shares[worse, better]}
            for better, worse in np.argwhere(as_typed & (shares.T >= _OFTEN)).tolist()
        ],
    }
