"""Runs by chance against closed forms, exact and leaping alike."""

import math

import numpy as np
import pytest
from scipy import stats

from epidash.flows._chance import Chance, FlowError, seeds_for
from epidash.flows._declaration import Declaration, Flow
from epidash.flows._expressions import TIME, Name, Number, call
from epidash.flows._program import Program

X = Name("X")


def engine(*flows):
    program = Program(Declaration(["X"], [], {}, [Flow("", *flow) for flow in flows]))
    return Chance(program), program.pack({})


def assert_moments(chance, p, start, days, mean, variance, runs=20_000):
    """Within the bounds that the SBML Discrete Stochastic Model Test Suite sets."""
    found, sd = (values[-1, 0] for values in chance.moments([start], p, np.arange(days + 1.0), seeds_for(0, runs)))
    assert abs(found - mean) < 3 * math.sqrt(variance / runs)
    assert abs(sd**2 / variance - 1) < 5 * math.sqrt(2 / runs)


@pytest.mark.parametrize("start", [50, 20_000])
def test_birth_and_death_has_its_mean_and_variance(start):
    chance, p = engine(({}, {"X": 1}, 0.5 * X), ({"X": 1}, {}, 0.45 * X))
    grown = math.exp(0.05 * 10)
    assert_moments(chance, p, start, 10, start * grown, start * 0.95 / 0.05 * grown * (grown - 1))


@pytest.mark.parametrize("level", [20, 1e6])
def test_a_steady_state_is_poisson_however_fast_people_pass_through(level):
    chance, p = engine(({}, {"X": 1}, Number(2.0 * level)), ({"X": 1}, {}, 2 * X))
    assert_moments(chance, p, level, 5, level, level)


@pytest.mark.parametrize(
    ("rate", "integral"),
    [
        (1 + call("sin", 7 * TIME), 10 + (1 - math.cos(70)) / 7),
        (call("max", 0, TIME - 8), 2),
        (5 * call("exp", -9 * (TIME - 4) * (TIME - 4)), 5 * math.sqrt(math.pi) / 3),
    ],
)
def test_arrivals_at_a_changing_rate_are_poisson(rate, integral):
    chance, p = engine(({}, {"X": 1}, rate))
    counts = chance.run([0], p, [10], seeds_for(0, 10_000)).counts.ravel()
    law = stats.poisson(integral)
    assert (
        stats.kstest(law.cdf(counts) - law.pmf(counts) * np.random.default_rng(0).random(10_000), "uniform").pvalue
        > 0.01
    )


@pytest.mark.parametrize(
    ("flow", "reason"),
    [
        (({}, {"X": 1}, 2 - TIME), "negative"),
        (({"X": 1}, {}, X - 2.5), "negative"),
        (({"X": 1}, {}, 1 / (X - 3)), "undefined"),
        (({"X": 1}, {}, Number(1)), "overdrawn"),
        (({}, {"X": 0.5}, X), "fractions"),
    ],
)
def test_a_flow_that_cannot_happen_is_named(flow, reason):
    chance, p = engine(({}, {"X": 1}, Number(0)), flow)
    with pytest.raises(FlowError) as error:
        chance.run([5], p, [1000], seeds_for(0, 1))
    assert (error.value.flow, error.value.reason) == (1, reason)
