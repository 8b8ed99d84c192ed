"""The link from a paper's page to /outbreak, where whole people can lose an infection by chance."""

from typing import Any

import numpy as np

from epidash.models import links
from epidash.models._spread import Spread, tidy
from epidash.models.model import Run
from epidash.models.outbreak._measures import MOST_MEASURES
from epidash.ui.context import Context
from epidash.ui.pages._paper.openings import beds_for, situation
from epidash.ui.pages._paper.strip import Source, same_epidemic

_FINEST_CUT = 0.001


def _cuts(run: Run, r0: float) -> list[dict[str, Any]]:
    """Dated cuts in contacts that lower R as the page's measures do, in as fine steps as one option can hold."""
    if "r_effective" not in run.series or r0 == 0:
        return []
    t, susceptible = run.series["t"], run.series["S"]
    cut = 1 - np.clip(run.series["r_effective"] / (r0 * np.maximum(susceptible, 1e-300)), 0, 1)
    step = _FINEST_CUT
    while len(firsts := np.flatnonzero(np.diff(np.round(cut / step), prepend=-1))) > MOST_MEASURES:
        step *= 2
    levels = np.add.reduceat(cut, firsts) / np.diff(firsts, append=len(cut))
    ends = [*t[firsts[1:]].tolist(), None]
    return [
        {"kind": "contacts", "start": start, "end": end, "cut": round(level, 3)}
        for start, end, level in zip(t[firsts].tolist(), ends, levels.tolist(), strict=True)
        if level >= _FINEST_CUT
    ]


def _within(value: float, low: float, high: float) -> float:
    return min(max(tidy(value), low), high)


def _as_outbreak(params: Any, run: Run, spread: Spread) -> dict[str, Any]:
    """The same R0, mean durations, people and number infected on day 0."""
    latent, infectious = (
        (spread.mean_days(part) for part in (slice(-1), slice(-1, None))) if spread.routes else (1.0, 1.0)
    )
    people_at_risk = params.population * spread.not_immune
    return {
        "disease": "own",
        "r0": _within(spread.r0, 0.01, 100),
        "latent_days": _within(latent, 0.1, 365),
        "infectious_days": _within(infectious, 0.1, 365),
        "asymptomatic_share": 0,
        "immunity_days": getattr(params, "immunity_days", None),
        "population": params.population,
        "immune_share": round(1 - spread.not_immune, 9),
        "cases_per_day": None,
        **beds_for(params.population),
        "initial_cases": _within(run.series["infected_total"][0] * params.population, 0, 0.999 * people_at_risk),
        **({"start_date": params.start_date.isoformat()} if params.start_date else {}),
    }


def chance_link(context: Context[Any], source: Source | None) -> str:
    params, run, spread = context.params, context.run, Spread.of(context.params)
    is_theirs = source and same_epidemic(params, source.translated)
    values = situation(source.outbreak.params) if source and is_theirs else _as_outbreak(params, run, spread)
    cuts = _cuts(run, spread.r0)
    options = [{"name": "The same measures, as cuts in contacts", "measures": cuts}] if cuts else []
    return f"outbreak?{links.write_query(values | {'days': params.days, 'options': options, 'chosen': len(options)})}"
