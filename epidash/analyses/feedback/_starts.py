"""What other starts lead to: a family of orbits, and the basins of attraction."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from epidash import solver
from epidash.analyses.feedback._basin_map import basin_map
from epidash.analyses.feedback._common import DISPLAY, MODELS, START, level_above
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import equilibria, unchecked_level
from epidash.models.feedback._fates import DIES_OUT, UNDECIDED, fates
from epidash.models.feedback._params import EVERYONE, LOWEST_LEVEL
from epidash.models.feedback._system import SYSTEM, pack, start, state_from
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array

_ORBIT_STEPS = 5_000
_FOLLOW_DAYS = 7300
_DECADES = 4


class _OrbitOptions(Params):
    days: float = declare.number(500, 1, declare.MAX_DAYS, "Length of each orbit", unit="days")
    points: Whole = declare.whole(250, 2, 2000, "Points on each orbit")


class _BasinOptions(Params):
    across: Literal["susceptible", "exposed"] = declare.choice(
        "susceptible", {"susceptible": "Susceptible", "exposed": "Incubating"}, "Across"
    )
    top_per_100k: float | None = declare.number(
        None, LOWEST_LEVEL, EVERYONE, "Highest number infectious", unit="per 100,000", null="Automatic"
    )
    log: bool = declare.flag(False, "Space the infectious evenly in their logarithm")
    points: Whole = declare.whole(100, 2, 200, "Points along each side")
    follow_days: float = declare.number(_FOLLOW_DAYS, 1, 36_500, "Longest time to follow a start", unit="days")


def _outcomes(params: FeedbackParams) -> list[Result]:
    """What each fate stands for."""
    stable = [(number, point) for number, point in enumerate(equilibria(params)[1], 1) if point.stable]
    return [
        {"fate": UNDECIDED, "outcome": "undecided", "level": None},
        {"fate": DIES_OUT, "outcome": "dies_out", "level": None},
        *({"fate": number, "outcome": "settles", "level": point.infectious} for number, point in stable),
    ]


@analysis("orbits", MODELS, _OrbitOptions, ignores=[*DISPLAY, *START, "days"])
def orbits(scenario: Scenario, options: _OrbitOptions) -> Result:
    """S, E and I along a family of orbits, with the fate of each."""
    params: FeedbackParams = scenario.params
    starts, vector = _family(params), pack(params)
    times = options.days * np.linspace(0, 1, options.points) ** 1.5  # Closest where orbits move fastest.
    found = []
    for origin, fate in zip(starts, fates(params, starts, _FOLLOW_DAYS, _ORBIT_STEPS * len(starts)), strict=True):
        rows = solver.solve(SYSTEM, state_from(*origin), vector, options.days, times, rtol=1e-6, keep_log=False).samples
        found.append({"fate": fate, **dict(zip("SEI", np.maximum(rows.T[:3], 0.0, order="C"), strict=True))})
    return {"t": times, "orbits": found, "outcomes": _outcomes(params)}


def _family(params: FeedbackParams) -> Array:
    """Starts on both sides of S = 1/R0 and beside each endemic equilibrium, with E in step with I."""
    level = level_above(params, 1.0, 0.0 if unchecked_level(params) else 1e-3)
    turning = min(params.alpha / params.beta, 0.7) if params.beta else 0.7
    sides = [(0.6, 0.5), (0.6, 2), (0.85, 0.2), (0.85, 2), (1, 1.5), (1.2, 0.1), (1.2, 0.5), (1.4, 0.2), (1.4, 0.4)]
    beside = [
        (point.susceptible, side * point.infectious)
        for point in equilibria(params)[1]
        for side in ((1.3,) if point.stable else (0.9, 1.1))
    ]
    susceptible, infectious = np.array([*(np.array(sides) * [turning, level]), *beside]).T
    infectious = np.minimum(infectious, (1 - susceptible) / (1 + params.alpha / params.k))
    return np.column_stack([susceptible, infectious * params.alpha / params.k, infectious])


@analysis("basins", MODELS, _BasinOptions, heavy=True, ignores=[*DISPLAY, "days"], warm_up={"points": 2})
def basins(scenario: Scenario, options: _BasinOptions) -> Result:
    """The fate of each start on a slice through the scenario's own: I(0) in rows, S(0) or E(0) in columns."""
    params: FeedbackParams = scenario.params
    susceptible, exposed, _ = start(params)
    top = options.top_per_100k / EVERYONE if options.top_per_100k else basin_top(params)
    cells = (np.arange(options.points) + 0.5) / options.points
    rows = top * (10 ** (_DECADES * (cells - 1)) if options.log else cells)
    if options.across == "susceptible":
        columns = cells
        grid = np.broadcast_arrays(columns, exposed, rows[:, None])
    else:
        columns = cells * min(1.0, max(top * params.alpha / params.k, 1.25 * exposed))
        rest = np.maximum(1 - columns - rows[:, None], 0.0)
        given = params.initial_susceptible_per_100k is not None
        grid = np.broadcast_arrays(susceptible if given else rest, columns, rows[:, None])
    starts = np.stack(grid, axis=-1)
    possible: NDArray[np.bool_] = starts.sum(axis=-1) <= 1 + 1e-12
    found, followed = basin_map(params, starts, possible, options.follow_days)
    outcomes = [
        {**outcome, "share": np.sum(found == outcome["fate"]) / max(1, possible.sum())} for outcome in _outcomes(params)
    ]
    return {options.across: columns, "infectious": rows, "fate": found, "outcomes": outcomes, "followed": followed}


def basin_top(params: FeedbackParams) -> float:
    """The highest I(0) of the slice, unless the user gives one."""
    return level_above(params, 2.5, 1.25 * start(params)[2], 0.0 if unchecked_level(params) else 1e-2)
