"""R0 against a parameter, and where it passes 1."""

import math
from contextlib import suppress

import numpy as np
from scipy.optimize import brentq

from epidash.analyses.custom._common import MODELS
from epidash.analyses.custom._sweeps import AgainstOptions, swept
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.models.custom._infection import reproduction_number
from epidash.models.custom._run import roles
from epidash.models.scenario import Scenario

_MOST_CROSSINGS = 3


@analysis("r0", MODELS, AgainstOptions, warm_up={"points": 2})
def r0(scenario: Scenario, options: AgainstOptions) -> Result:
    """R0 against a parameter or a starting value, and the first few values at which it is 1."""
    typed, infected = scenario.params.typed, roles(scenario.params).infected
    name, values = swept(scenario.params, options)

    def r0_at(value: float) -> float:
        try:
            start = typed.start({name: value})
        except InputError:
            return math.nan
        found = reproduction_number(typed, infected, start)
        return math.nan if found is None else found

    curve = np.array([r0_at(value) for value in values.tolist()])
    passes = np.flatnonzero(np.isfinite(curve[:-1] + curve[1:]) & np.diff(curve > 1 + 1e-12))
    crossings = []
    for at in passes[:_MOST_CROSSINGS]:
        low, high = values[at : at + 2].tolist()
        with suppress(RuntimeError, ValueError):  # R0 has a gap between the two.
            crossings.append(brentq(lambda value: r0_at(value) - 1 - 1e-12, low, high, xtol=1e-12 * (high - low)))
    return {"infected": infected, "parameter": name, "values": values, "r0": curve, "crossings": crossings}
