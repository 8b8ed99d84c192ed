"""How the equilibria change with the parameters: branches against one, and regions over two."""

from itertools import pairwise
from typing import Literal, NamedTuple

import numpy as np

from epidash.analyses.feedback._common import COURSE, MODELS, RULE, level_above, rounded_up
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import Survey, survey
from epidash.models.feedback._params import EVERYONE, LOWEST_LEVEL, MAX_BETA
from epidash.models.feedback._system import pack_many
from epidash.models.params import Params, Whole, declarations
from epidash.models.scenario import Scenario
from epidash.solver import Array

AGAINST = {"i_max_per_100k": "Where measures stop", "v0": "The full strength", "beta": "The transmission rate"}
REGIONS = ("extinction", "bistable", "endemic", "extinction_or_waves", "waves")

_RESOLUTION = 1e-9  # Of the range: how closely a change is located.
_MOST_CHANGES = 100


class _BranchOptions(Params):
    against: Literal["i_max_per_100k", "v0", "beta"] = declare.choice("i_max_per_100k", AGAINST, "Parameter")
    points: Whole = declare.whole(200, 10, 2000, "Points searched for changes")


class _RegionOptions(Params):
    top_per_100k: float | None = declare.number(
        None, 1, EVERYONE, "Highest I_{max}", unit="per 100,000", null="Automatic"
    )
    points: Whole = declare.whole(100, 2, 300, "Points along each side")


class _Stretch(NamedTuple):
    """A range of the parameter in which no equilibrium appears, vanishes or changes its stability."""

    first: float
    last: float
    pattern: float


def applicable(params: FeedbackParams, wanted: str) -> str:
    """`wanted` if the strategy has that parameter, else the first that it has."""
    declared = declarations(FeedbackParams)
    return next(name for name in (wanted, *AGAINST) if declared[name].applies(params))


def i_max_top(params: FeedbackParams) -> float:
    return EVERYONE * level_above(params, 2.0, 1.1 * params.i_max_per_100k / EVERYONE)


@analysis("bifurcation", MODELS, _BranchOptions, ignores=COURSE)
def bifurcation(scenario: Scenario, options: _BranchOptions) -> Result:
    """The stable and unstable branches of I* against v₀, I_max or β, with folds and other changes of stability."""
    params: FeedbackParams = scenario.params
    name = applicable(params, options.against)
    span = {
        "v0": (0.0, 1.0),
        "i_max_per_100k": (LOWEST_LEVEL, i_max_top(params)),
        "beta": (0.0, min(MAX_BETA, rounded_up(max(2 * params.beta, 4 * params.alpha)))),
    }[name]
    stretches = _stretches(params, name, np.linspace(*span, options.points))
    branches, ends = [], []
    for stretch in stretches:
        # Closest at the ends, where a branch turns like a square root.
        count = 12 + round(60 * (stretch.last - stretch.first) / span[1])
        values = np.interp(-np.cos(np.linspace(0, np.pi, count)), (-1, 1), stretch[:2])
        found = _survey(params, name, values)
        same = _patterns(found) == stretch.pattern
        levels = np.column_stack([np.zeros(count), found.levels])[same]
        stable = np.column_stack([found.disease_free_stable, found.stable])[same][0]
        present = np.flatnonzero(np.isfinite(levels[0]))
        branches += [{"value": values[same], "infectious": levels[:, i].copy(), "stable": stable[i]} for i in present]
        ends.append((levels[0, present], levels[-1, present], stable[present]))
    changes = [
        {"value": stretch.last, **change}
        for stretch, ((_, below, was), (above, _, now)) in zip(stretches, pairwise(ends), strict=False)
        for change in _changes(below, was, above, now)
    ]
    return {"against": name, "range": span, "branches": branches, "changes": changes}


def _survey(params: FeedbackParams, name: str, values: Array) -> Survey:
    return survey(pack_many(params, **{name: values}))


def _patterns(found: Survey) -> Array:
    """A number for each row that tells how many equilibria there are and which are stable."""
    digits = np.isfinite(found.levels) * (1.0 + found.stable)
    return np.asarray(found.disease_free_stable + digits @ 3.0 ** np.arange(1, digits.shape[1] + 1))


def _stretches(params: FeedbackParams, name: str, values: Array) -> list[_Stretch]:
    """Searches between each two of `values` whose patterns differ, ever more finely."""
    finest, patterns = _RESOLUTION * values[-1], _patterns(_survey(params, name, values))
    while True:
        gaps = np.flatnonzero((np.diff(patterns) != 0) & (np.diff(values) > finest))
        if not 0 < len(gaps) <= _MOST_CHANGES:
            break
        between = np.linspace(values[gaps], values[gaps + 1], 17)[1:-1].T.ravel()
        places = np.repeat(gaps + 1, 15)
        values = np.insert(values, places, between)
        patterns = np.insert(patterns, places, _patterns(_survey(params, name, between)))
    edges = [0, *(np.flatnonzero(np.diff(patterns)) + 1), len(values)]
    found = [_Stretch(values[first], values[after - 1], patterns[first]) for first, after in pairwise(edges)]
    return [stretch for stretch in found if stretch.last - stretch.first > finest]


def _changes(below: Array, was: Array, above: Array, now: Array) -> list[Result]:
    """What happens between two stretches, from the levels and stabilities on either side. Level 0 comes first."""
    changes: list[Result] = [{"kind": "threshold", "infectious": 0.0}] if was[0] != now[0] else []
    more, fewer = (below, above) if len(below) > len(above) else (above, below)
    if len(more) == len(fewer):
        flipped = np.flatnonzero(was[1:] != now[1:]) + 1
        return changes + [{"kind": "stability", "infectious": below[index]} for index in flipped]
    if len(more) - len(fewer) >= 2:
        pair = 1 + np.diff(more[1:]).argmin()
        changes.append({"kind": "fold", "infectious": more[pair : pair + 2].mean()})
    return changes


@analysis("regions", MODELS, _RegionOptions, ignores=[*COURSE, *set(RULE) - {"i_max_per_100k"}], warm_up={"points": 2})
def regions(scenario: Scenario, options: _RegionOptions) -> Result:
    """What the decreasing strategy can lead to, over I_max (rows) and v₀ (columns)."""
    params: FeedbackParams = scenario.params.model_copy(update={"strategy": "decreasing"})
    cells = (np.arange(options.points) + 0.5) / options.points
    levels = cells * (options.top_per_100k or i_max_top(params))
    v0, i_max = np.meshgrid(cells, levels)
    found = survey(pack_many(params, v0=v0.ravel(), i_max_per_100k=i_max.ravel()))
    free, settles = found.disease_free_stable, found.stable.any(axis=1)
    region = np.select([np.isnan(found.levels).all(axis=1), free & settles, settles, free], [0, 1, 2, 3], 4)
    return {"v0": cells, "i_max_per_100k": levels, "region": region.reshape(v0.shape), "names": REGIONS}
