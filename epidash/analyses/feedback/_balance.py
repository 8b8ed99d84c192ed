"""The rule v(I) against v̂(I), and the equilibria where they meet."""

import math

import numpy as np

from epidash.analyses.feedback._common import COURSE, MODELS, level_above
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback._equilibria import balancing, equilibria, jacobian, unchecked_level
from epidash.models.feedback._params import EVERYONE, LOWEST_LEVEL
from epidash.models.feedback._system import knots, rule
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario

_NO_ENDEMIC_RANGE = 1e-3


class _Options(Params):
    top_per_100k: float | None = declare.number(
        None, LOWEST_LEVEL, EVERYONE, "Highest number infectious", unit="per 100,000", null="Automatic"
    )
    points: Whole = declare.whole(101, 2, 2000, "Points")


@analysis("equilibria", MODELS, _Options, ignores=COURSE)
def balance(scenario: Scenario, options: _Options) -> Result:
    """v(I), v̂(I), and every equilibrium with its stability and the eigenvalues of its Jacobian."""
    params: FeedbackParams = scenario.params
    corners, unchecked = [level for level, _ in knots(params)], unchecked_level(params)
    top = level_above(params, 1.1, 1.1 * corners[-1], 0.0 if unchecked else _NO_ENDEMIC_RANGE)
    top = options.top_per_100k / EVERYONE if options.top_per_100k else top
    free_stable, endemic = equilibria(params)
    marked = [*corners, *(point.infectious for point in endemic)]
    levels = np.union1d(np.linspace(0, top, options.points), [level for level in marked if level < top])
    steady = np.linspace(0, unchecked, options.points if unchecked else 0)
    return {
        "rule": {"infectious": levels, "v": rule(params, levels)},
        "balance": {"infectious": steady, "v": np.maximum(balancing(params, steady), 0.0)},
        "equilibria": [_described(params, *point) for point in [(1.0, 0.0, 0.0, free_stable), *endemic]],
    }


def _described(params: FeedbackParams, susceptible: float, exposed: float, infectious: float, stable: bool) -> Result:
    rates = sorted(np.linalg.eigvals(jacobian(params, susceptible, infectious)).tolist(), key=lambda rate: -rate.real)
    turning = abs(rates[0].imag)
    return {
        "susceptible": susceptible,
        "exposed": exposed,
        "infectious": infectious,
        "v": float(rule(params, infectious)[0]),
        "stable": stable,
        "eigenvalues": [{"real": rate.real, "imaginary": rate.imag} for rate in rates],
        "period": 2 * math.pi / turning if turning else None,
    }
