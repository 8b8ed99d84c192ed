"""What becomes of the scenario's own start in the long run."""

import numpy as np

from epidash import solver
from epidash.analyses.feedback._common import DISPLAY, MODELS
from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.errors import TooMuchWorkError
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import equilibria
from epidash.models.feedback._fates import DIES_OUT, UNDECIDED, fates, safe_level
from epidash.models.feedback._system import SYSTEM, pack, start, state_from
from epidash.models.scenario import Scenario
from epidash.solver import MAXIMUM, work

_YEARS = 40
_STEPS = 60_000
_REPEATS = 1e-4  # How closely two waves must agree, as a share of their swing, to be one cycle.
_LONGEST_CYCLE = 8


@analysis("outlook", MODELS, ignores=[*DISPLAY, "days"])
def outlook(scenario: Scenario, _: NoOptions) -> Result:
    """Whether this start dies out, settles or keeps coming in waves, whatever the horizon."""
    return outlook_of(scenario.params)


def outlook_of(params: FeedbackParams) -> Result:
    free_stable, endemic = equilibria(params)
    fate = int(fates(params, np.array([start(params)]), 365 * _YEARS, _STEPS, 1e-8)[0])
    resting_places = free_stable + sum(point.stable for point in endemic)
    waves = _cycle(params) if fate == UNDECIDED else None
    unsettled = "waves" if waves or not resting_places else "undecided"
    return {
        "outcome": {DIES_OUT: "dies_out", UNDECIDED: unsettled}.get(fate, "settles"),
        "level": endemic[fate - 1].infectious if fate > DIES_OUT else None,
        "waves": waves,
        "depends_on_start": resting_places + bool(waves) > 1,
        "safe_level": min(1.0, safe_level(params)) if free_stable else None,
    }


def _cycle(params: FeedbackParams) -> Result | None:
    """The period and the range of I, if the waves have come to repeat."""
    try:
        with work.limit(_STEPS):
            log = solver.solve(SYSTEM, state_from(*start(params)), pack(params), 365 * _YEARS, rtol=1e-7).log
    except TooMuchWorkError:
        return None
    peaks = np.flatnonzero(log[:, 1] == MAXIMUM)
    for count, first in enumerate(peaks[-2 : -2 - _LONGEST_CYCLE : -1], 1):
        lap = log[first : peaks[-1] + 1]
        low, high = lap[:, 4].min(), lap[:, 4].max()
        if high > 1.01 * low and abs(lap[-1, 4] - lap[0, 4]) < _REPEATS * (high - low):
            return {"period": (lap[-1, 0] - lap[0, 0]) / count, "low": low, "high": high}
    return None
