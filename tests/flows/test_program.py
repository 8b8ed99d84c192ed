"""Declared flows against NumPy, SciPy and closed forms."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from epidash.errors import TooMuchWorkError
from epidash.flows._declaration import Declaration, Flow, Switch
from epidash.flows._expressions import TIME, Call, Name, Number, call, joined
from epidash.flows._program import Change, Program
from epidash.solver import AFTER, work

X, K = Name("X"), Name("k")
NUMPY = {
    "+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide, "^": np.power, "min": np.minimum,
    "max": np.maximum, "neg": np.negative, "exp": np.exp, "ln": np.log, "sqrt": np.sqrt, "sin": np.sin,
    "cos": np.cos, "abs": np.abs,
}  # fmt: skip
VALUES = {"X": 1.7, "k": -0.4, "time": 3.0}
FORMULAS = st.recursive(
    st.sampled_from([X, K, TIME, Number(2.0), Number(0.5)]),
    lambda inner: st.sampled_from(list(NUMPY)).flatmap(
        lambda op: st.tuples(*[inner] * NUMPY[op].nin).map(lambda args: Call(op, args))
    ),
    max_leaves=8,
)


def by_numpy(formula):
    if isinstance(formula, Call):
        return NUMPY[formula.op](*map(by_numpy, formula.args))
    return formula.value if isinstance(formula, Number) else VALUES[formula.name]


def inflow(rate, parameters=("k",), **more):
    return Program(Declaration(["X"], parameters, {}, [Flow("", {}, {"X": 1}, rate)], **more))


@given(FORMULAS)
def test_any_formula_has_numpys_value(formula):
    program = inflow(formula)
    with np.errstate(all="ignore"):
        expected = by_numpy(formula)
    found = program.evaluate([VALUES["X"]], program.pack(VALUES), VALUES["time"]).slopes[0, 0]
    assert found == pytest.approx(expected, rel=1e-9, nan_ok=True)


def test_a_very_long_sum_needs_no_recursion():
    program = inflow(joined("+", [X] * 5000))
    assert program.evaluate([2], program.pack({"k": 0})).flows[0, 0] == 10_000


@pytest.mark.parametrize("groups", [1, 2, 5, 6])
def test_any_number_of_groups_mix(groups):
    """One and five have code of their own."""
    s, i = Name("S"), Name("I")
    flows = [
        Flow("", {"S": 1}, {"I": 1}, s * call("mix", Name("C"), i) / (1 + s - i * i)),
        Flow("", {"I": 2}, {}, i * Name("g") * call("exp", call("total", i) - s)),
    ]
    program = Program(Declaration(["S", "I"], ["C", "g"], {}, flows, groups, {"C": groups**2}))
    rng = np.random.default_rng(groups)
    matrix, start = 3 * rng.random((groups, groups)), np.repeat([1, 0.01], groups) * rng.random(2 * groups) / groups

    def slopes(t, y):
        s, i = y.reshape(2, groups)
        new = s * (matrix @ i) / (1 + s - i * i)
        return [*-new, *(new - 0.2 * i * np.exp(i.sum() - s))]

    expected = solve_ivp(slopes, (0, 40), start, "DOP853", rtol=1e-12, atol=1e-15).y[:, -1]
    found = program.solve(start, program.pack({"C": matrix.T.ravel(), "g": 0.1}), 40).state
    np.testing.assert_allclose(found, expected, rtol=1e-7)


def test_changes_take_effect_at_their_times():
    program = inflow(2 * K * X)
    p = program.pack({"k": 0.1}, [Change(7.5, "k", 0.05), Change(2, "k", -0.3)])
    assert program.solve([1], p, 10).state[0] == pytest.approx(math.exp(2 * (0.2 - 1.65 + 0.125)), rel=1e-8)


def test_a_switch_turns_at_its_levels_while_armed():
    switch = Switch("cut", X, "on", "off", "armed")
    program = inflow((1 - 2 * Name("cut")) * X, ["on", "off", "armed"], switches=[switch])
    p = program.pack({"on": math.e**2, "off": math.e, "armed": 1}, [Change(4.5, "armed", 0)])
    solution = program.solve([1], p, 6)
    np.testing.assert_allclose(solution.log[solution.log[:, 1] == AFTER, 0], [2, 3, 4, 4.5], rtol=1e-7)
    assert solution.state[0] == pytest.approx(math.e**3, rel=1e-7)


def test_a_large_model_uses_up_the_work_limit_sooner():
    small, large = inflow(K * X), inflow(K * X + 0 * joined("+", [call("sin", X + n) for n in range(200)]))
    with work.limit(1000):
        small.solve([1], small.pack({"k": 0.1}), 50)
        with pytest.raises(TooMuchWorkError):
            large.solve([1], large.pack({"k": 0.1}), 50)
