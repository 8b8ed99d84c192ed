"""Finds the lockdown that infects fewest people within the user's limits."""

from dataclasses import replace
from typing import Any

import numpy as np

from epidash.analyses._plans import Plans, Search
from epidash.analyses.registry import Result, analysis
from epidash.analyses.sweeps import PARALLEL_MODELS
from epidash.models import params as declare
from epidash.models.parallel.outcomes import Strategies
from epidash.models.params import MAX_DAYS, Params
from epidash.models.scenario import Scenario
from epidash.solver import work

_LENGTH_SHARES = (0.25, 0.5, 0.75)
_WORTH_IT = 0.002  # The share of infections that a second spell must prevent.
_YEAR = 365


def peak_limit(default: float | None) -> Any:
    return declare.share(
        default, "Most infectious at once", unit="share of the population", slider=(0.001, 0.1, 0.0005),
        null="No limit", unset=0.02, help="At any time, also after the time shown.",
    )  # fmt: skip


def strength_limit(default: float) -> Any:
    return declare.share(default, "Fewest contacts kept", symbol="q", help="How strict a lockdown may be.")


class PlannerOptions(Params):
    max_peak: float | None = peak_limit(None)
    max_control_days: float = declare.number(90, 0, MAX_DAYS, "Longest lockdown", unit="days", slider=(0, 365, 1))
    min_q: float = strength_limit(0)


def _row(plans: Plans, index: int = 0) -> Result:
    start, end, q, s_final, peak = (float(column[index].item()) for column in plans)
    times = {"t_start": start, "t_end": end, "control_days": end - start}
    return {**times, "q": q, "s_final": s_final, "peak_infectious": peak}


def _front(grid: Plans, lengths: list[float]) -> list[Result]:
    """For each length, the plans that no other beats on both peak and infections."""
    fronts = []
    for length, part in zip(lengths, np.split(np.arange(len(grid.peak)), len(lengths)), strict=True):
        order = part[np.lexsort((-grid.s_final[part], grid.peak[part]))]
        kept = order[grid.s_final[order] > np.r_[-1, np.maximum.accumulate(grid.s_final[order])[:-1]] + 1e-9]
        kept = kept[np.r_[grid.peak[kept][1:] > 1.02 * grid.peak[kept][:-1], True]]  # One for each level of the peak.
        plans = grid.at(kept)
        columns = {"t_start": plans.start[:, 0], "q": plans.q[:, 0], "s_final": plans.s_final}
        fronts.append({"control_days": length, **columns, "peak_infectious": plans.peak})
    return fronts


def _unmet(scenario: Scenario, limits: PlannerOptions, closest: Plans) -> Result:
    """Which other limit, eased alone, would let the peak limit be met."""
    eased = {"min_q": 0.0, "max_control_days": max(2 * limits.max_control_days, 3 * _YEAR)}
    would_help = []
    for name, value in eased.items():
        looser = limits.model_copy(update={name: min(value, MAX_DAYS)})
        if looser != limits and Search(scenario, looser).can_fit():
            would_help.append(name)
    endless = scenario.changed(strategy="permanent", q_rule="fixed", t_start=0, q=limits.min_q, days=MAX_DAYS)
    needs_no_end = (
        "max_control_days" not in would_help and Strategies(endless.params).outcomes().peak[0] <= limits.max_peak
    )
    would_help += ["max_control_days"] * bool(needs_no_end)
    lowest = float(closest.peak[0])
    message = f"max_peak cannot be met: within the other limits, the lowest peak found is {lowest:.4g}."
    return {
        "limit": "max_peak",
        "message": message,
        "closest": _row(closest),
        "would_help": would_help,
        "needs_no_end": bool(needs_no_end),
    }


def _two_spells(search: Search, single: Plans) -> Result | None:
    """None unless it keeps the limits and does better than one lockdown."""
    params, limits = search.lockdown.params, search.limits
    has_own_q = any(stage.q is not None for stage in params.stage_table().values())  # A schedule would ignore it.
    if has_own_q or limits.max_control_days < 1 or limits.min_q == 1 or work.remaining() < work.MAX_STEPS // 5:
        return None
    plan = search.two_spells(single)
    if plan is None or not search.fits(plan)[0]:
        return None
    spared = plan.s_final[0] - single.s_final[0]
    if search.fits(single)[0] and spared <= _WORTH_IT * (1 - params.immune_share - single.s_final[0]):
        return None
    measures = [
        {"name": name, "start": start, "end": end, "q": q}
        for name, start, end, q in zip(
            ("First spell", "Second spell"), *(column[0].tolist() for column in plan[:3]), strict=True
        )
    ]
    chosen = search.lockdown.changed(strategy="schedule", measures=measures)
    return {
        "measures": measures,
        "control_days": float((plan.end - plan.start).sum()),
        "s_final": plan.s_final[0],
        "peak_infectious": plan.peak[0],
        "scenario": replace(chosen, name="").document(),
    }


@analysis(
    "planner", PARALLEL_MODELS, PlannerOptions, heavy=True, warm_up={"max_control_days": 0, "min_q": 1},
)  # fmt: skip
def planner(scenario: Scenario, limits: PlannerOptions) -> Result:
    """The lockdown with the fewest ever infected within the limits, the trade-offs, and a plan of two spells."""
    search = Search(scenario, limits)
    lengths = sorted({limits.max_control_days, *(share * limits.max_control_days // 1 for share in _LENGTH_SHARES)})
    grid = search.grid(lengths, 11 if limits.min_q < 1 else 1)
    plan = search.best(grid) if limits.max_control_days > 0 else search.evaluate(0, 0, 1)
    result: Result = {"feasible": bool(search.fits(plan)[0]), "front": _front(grid, lengths)}
    if not result["feasible"]:
        return {
            **result,
            "best": None,
            "unmet": _unmet(scenario, limits, plan),
            "two_spells": _two_spells(search, plan),
        }
    best = _row(plan)
    chosen = search.lockdown.changed(t_start=best["t_start"], t_end=best["t_end"], q=best["q"])
    moved = search.evaluate(plan.start + np.array([-7, 7]), best["control_days"], plan.q)
    return {
        **result,
        "best": {**best, "peak_in_ten_years": best["peak_infectious"], "scenario": replace(chosen, name="").document()},
        "week_early": _row(moved, 0),
        "week_late": _row(moved, 1),
        "two_spells": _two_spells(search, plan),
    }
