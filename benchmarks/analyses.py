"""The heavy analyses, uncached, beside the same work in SciPy."""

from unittest import mock

import numpy as np

from benchmarks import _scipy
from benchmarks._measure import medians, report
from epidash import service
from epidash.analyses import _plans
from epidash.analyses._sampling import unit_samples
from epidash.models.scenario import Scenario

LIMITS = {"max_peak": 0.0125, "max_control_days": 90, "min_q": 0.3}


def _uncached(name, model, params, options):
    def task():
        service.clear_cache()
        return service.analyse(name, Scenario.of(model, params), options)

    return task


def _scipy_bands():
    runs = []
    for r, xi, infectious, incubation in np.array([3, 0.55, 1.61, 5]) * (0.9 + 0.2 * unit_samples(512, 4, 0)):
        q = 1 / (r * (0.138 + 0.862 * xi))
        runs.append(_scipy.lockdown(110, 170, q, 400, (r, xi, 1 / infectious, 1 / incubation), daily=True)[2:4].sum(0))
    return np.quantile(runs, [0.05, 0.25, 0.5, 0.75, 0.95], axis=0)


def _plans_tried(task):
    """The start, end and q of every single lockdown that the planner evaluates."""
    tried, evaluate = [], _plans.Search.evaluate

    def noting(*args):
        tried.append(evaluate(*args))
        return tried[-1]

    with mock.patch.object(_plans.Search, "evaluate", noting):
        task()
    return np.vstack([np.hstack(plans[:3]) for plans in tried])


def main() -> bool:
    plan = _uncached("planner", "timing", {"days": 900}, LIMITS)
    bands, planning, basins = medians(
        _uncached("uncertainty", "timing", {}, {}),
        plan,
        _uncached("basins", "feedback", {"immunity_days": 300, "i_max_per_100k": 250}, {}),
        rounds=7,
    )
    some = (plans := _plans_tried(plan))[::20]
    plain_bands, plain_some = medians(_scipy_bands, lambda: [_scipy.lockdown(*one, 900) for one in some], rounds=1)
    plain_plans = f"SciPy {plain_some * len(plans) / len(some):.0f} s for its {len(plans):,} plans (every 20th timed)"
    return all(
        [
            report(
                "512 runs with bands",
                f"{bands:.2f} s, SciPy {plain_bands:.1f} s, {plain_bands / bands:.0f}×",
                "0.3 s",
                bands <= 0.3,
            ),
            report("planner", f"{planning:.2f} s, {plain_plans}", "1 s", planning <= 1),
            report("basins of attraction", f"{basins:.2f} s", "1 s", basins <= 1),
        ]
    )


if __name__ == "__main__":
    raise SystemExit(not main())
