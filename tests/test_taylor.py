"""Sweeps by Taylor series, against SciPy and against the Dormand-Prince solver."""

import numpy as np
import pytest

from epidash import solver
from epidash.errors import TooMuchWorkError
from epidash.models.parallel import kernels as k
from epidash.models.parallel import system
from epidash.models.parallel.outcomes import Strategies
from epidash.models.scenario import Scenario
from epidash.solver import work
from tests import oracle
from tests.sampling import valid_values

MODELS = ["timing", "isolation", "stages"]


def by_the_solver(params):
    stages = params.stage_table().values()
    equations, vector = system.system_of(stages, stops_early=True), system.pack(params, stages)
    vector[k.HORIZON] = params.days
    state = np.array([system.initial_state(params, stages)])
    found, _ = k.outcomes(
        equations.functions, equations.weights, equations.block, state, vector[None], np.zeros(1), 10**8
    )
    return found[0]


@pytest.mark.parametrize("model", MODELS)
def test_each_start_of_a_sweep_agrees_with_scipy(model):
    rng = np.random.default_rng(MODELS.index(model))
    params = Scenario.of(model, oracle.random_params(model, rng, "finite")).params
    starts = rng.uniform(0, params.t_end, 6)  # In no order.
    found = Strategies(params).outcomes(starts, ends=params.t_end)
    for start, s_final, peak in zip(starts, found.s_final, found.peak, strict=True):
        expected, _ = oracle.simulate(model, params.model_dump() | {"t_start": start})
        assert (s_final, peak) == pytest.approx((expected["s_final"], expected["peak_infectious"]), rel=1e-8)


@pytest.mark.parametrize("model", MODELS)
def test_any_scenario_agrees_with_the_solver(model):
    rng, kind = np.random.default_rng(7), Scenario.of(model, {}).model.params
    for _ in range(100):
        params = Scenario.of(model, valid_values(kind, rng)).params
        found, expected = np.ravel(Strategies(params).outcomes()), by_the_solver(params)
        np.testing.assert_allclose(found[:2], expected[:2], rtol=2e-6, atol=1e-200, err_msg=repr(params))
        np.testing.assert_equal(found[2], expected[2], err_msg=repr(params))


def test_the_wave_after_a_fall_below_the_range_of_a_double_comes_on_time():
    values = {"r_symptomatic": 20, "incubation_days": 1, "infectious_days": 1, "q_rule": "fixed", "q": 0}
    params = Scenario.of("timing", values | {"t_start": 1, "t_end": 1001, "days": 3000}).params
    peak_day = system.solve(params, np.empty(0)).peak_time
    assert peak_day > 1300
    rising = params.model_copy(update={"days": peak_day - 4})
    stages = rising.stage_table().values()
    state, vector = system.initial_state(rising, stages), system.pack(rising, stages)
    expected = solver.solve(system.system_of(stages), state, vector, rising.days, rtol=1e-12).peak
    assert Strategies(rising).outcomes().peak[0] == pytest.approx(expected, rel=1e-6)


def test_the_steps_count_against_the_limit():
    with work.limit(1000), pytest.raises(TooMuchWorkError):
        Strategies(Scenario.of("timing", {}).params).outcomes(np.arange(200.0))
