"""The sensitivity study of the paper's section 2.5, under measures of constant strength."""

import numpy as np

from epidash import solver
from epidash.analyses._sampling import prcc, unit_samples
from epidash.analyses.feedback._common import DISPLAY, MODELS, RULE
from epidash.analyses.registry import Result, analysis
from epidash.models import params as declare
from epidash.models.feedback import FeedbackParams
from epidash.models.feedback import _kernels as k
from epidash.models.feedback._system import SYSTEM, pack, start, state_from
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array

_VARIED = {"beta": k.BETA, "k": k.K, "alpha": k.ALPHA, "gamma": k.GAMMA, "v": k.STRENGTH}
_NUDGE = 1e-5
_DAYS_SAMPLED = 200
_EMPTY = 1e-45  # Below this a compartment may be fed by the solver's rescaled E and I.


class _Options(Params):
    v: float = declare.share(0.4, "Kept apart")
    spread: float = declare.number(0.25, 0.01, 0.9, "Range either side, as a share of each value")
    samples: Whole = declare.whole(1024, 32, 16_384, "Samples")
    seed: Whole = declare.whole(0, 0, 1_000_000, "Seed")


@analysis("sensitivity_study", MODELS, _Options, ignores=[*DISPLAY, *RULE, "stop_at_extinction"])
def sensitivity_study(scenario: Scenario, options: _Options) -> Result:
    """Local sensitivity of S, E, I and R, and PRCC of β(1 - v)²/α, to β, k, α, γ and a constant v."""
    params: FeedbackParams = scenario.params.model_copy(
        update={"strategy": "constant", "v0": options.v, "stop_at_extinction": False}
    )
    times, vector = np.linspace(0, params.days, _DAYS_SAMPLED + 1)[1:], pack(params)
    local = {name: _elasticities(params, vector, index, times) for name, index in _VARIED.items()}
    units = unit_samples(options.samples, len(_VARIED), options.seed)
    inputs = vector[list(_VARIED.values())] * (1 + options.spread * (2 * units - 1))
    beta, _, alpha, _, v = inputs.T
    correlations = prcc(inputs, beta * (1 - np.minimum(v, 1)) ** 2 / alpha)
    return {
        "t": times,
        "local": {
            column: {name: _described(values[row]) for name, values in local.items()}
            for row, column in enumerate("SEIR")
        },
        "reproduction_number": params.beta * (1 - options.v) ** 2 / params.alpha,
        "prcc": dict(zip(_VARIED, correlations, strict=True)),
    }


def _elasticities(params: FeedbackParams, vector: Array, index: int, times: Array) -> Array:
    """∂ ln y / ∂ ln θ by central differences, a row for each compartment; NaN while it is empty."""
    sides = []
    for nudge in (_NUDGE, -_NUDGE):
        moved = vector.copy()
        moved[index] *= np.exp(nudge)
        state = state_from(*start(params))
        rows = solver.solve(SYSTEM, state, moved, params.days, times, rtol=1e-10, keep_log=False).samples[:, :4]
        sides.append(np.log(np.where(rows > _EMPTY, rows, np.nan)))
    return np.ascontiguousarray((sides[0] - sides[1]).T / (2 * _NUDGE))


def _described(values: Array) -> Result:
    known = values[np.isfinite(values)]
    return {"elasticity": values, "mean": known.mean() if len(known) else None}
