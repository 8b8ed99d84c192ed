"""The integrator against problems with known solutions."""

import math

import numpy as np
import pytest

from epidash import solver
from epidash.errors import TooMuchWorkError
from epidash.solver import AFTER, MAXIMUM, MINIMUM, NEVER, START, System, dormand_prince, pointer, solve, work


@solver.rates_kernel
def spring(t, y, p, dy):
    dy[0], dy[1] = y[1], -y[0]


@solver.rates_kernel
def growth(t, y, p, dy):
    dy[0] = p[0] * y[0]


@solver.rates_kernel
def falling(t, y, p, dy):
    dy[0], dy[1] = y[1], -2.0


@solver.guards_kernel
def below_level(t, y, p, g):
    g[0] = p[0] - y[0]


@solver.guards_kernel
def above_ground(t, y, p, g):
    g[0] = y[0]


@solver.react_kernel
def bounce(event, t, y, p):
    if event == 0:
        y[0], y[1] = 1e-300, -0.5 * y[1]
    return NEVER


@solver.react_kernel
def reverse_once(event, t, y, p):
    if event == START:
        return p[1]
    p[0] = -p[0]
    return NEVER


@solver.kernel
def one_step(rates, h):
    y, end, middle, slopes = np.array([0.0, 1.0]), np.empty(2), np.empty(2), np.zeros((7, 2))
    slopes[0, 0] = 1.0
    dormand_prince.step(rates, 0.0, h, pointer(y), pointer(y), pointer(slopes), 2, pointer(end))
    dormand_prince.interpolate(0.3, h, pointer(y), pointer(end), pointer(slopes), 2, pointer(middle))
    return end, middle, y, slopes


def test_a_step_is_of_fifth_order_and_its_interpolant_of_fourth():
    def errors(h):
        end, middle, *_ = one_step(spring.address, h)
        return np.array([np.hypot(y[0] - math.sin(t), y[1] - math.cos(t)) for y, t in ((end, h), (middle, 0.3 * h))])

    assert np.log2(errors(0.1) / errors(0.05)) == pytest.approx([6, 5], abs=0.1)


def test_samples_and_turning_points_of_a_sine():
    grid = np.linspace(0, 10, 77)
    found = solve(System(2, spring, peak_of=[0]), [0, 1], [], 10, grid)
    np.testing.assert_allclose(found.samples[:, 0], np.sin(grid), atol=1e-8)
    np.testing.assert_allclose(found.log[:, 0], np.array([1, 3, 5]) * math.pi / 2, atol=1e-8)
    assert list(found.log[:, 1]) == [MAXIMUM, MINIMUM, MAXIMUM]


def test_events_are_root_found_and_can_change_the_state():
    found = solve(System(2, falling, bounce, above_ground, 1), [1, 0], [], 2.6)
    assert found.log[found.log[:, 1] == AFTER, 0] == pytest.approx([1, 2, 2.5], abs=1e-10)


def test_a_graze_within_one_step_is_not_missed():
    found = solve(System(2, falling, guards=below_level, guard_count=1, peak_of=[0]), [0, 2], [1 - 1e-8], 5)
    assert found.log[found.log[:, 1] == AFTER, 0] == pytest.approx([1 - 1e-4], abs=1e-9)


def test_a_known_switch_is_hit_exactly_and_can_be_the_peak():
    found = solve(System(1, growth, reverse_once, peak_of=[0]), [1], [1, math.pi], 6)
    assert found.peak_time == math.pi
    assert (found.peak, found.state[0]) == pytest.approx((math.exp(math.pi), math.exp(2 * math.pi - 6)), rel=1e-8)


def test_a_decay_past_the_range_of_a_double_comes_back():
    found = solve(System(1, growth, reverse_once, linear_when_tiny=[0]), [1], [-2, 1500], 3000, [250, 1500])
    assert found.samples[:, 0] == pytest.approx([math.exp(-500), 0], rel=1e-6, abs=0)
    assert found.state[0] == pytest.approx(1, rel=1e-5)


def test_a_plateau_peaks_on_its_first_day():
    assert solve(System(1, growth, peak_of=[0]), [3], [0], 100).peak_time == 0


def test_a_budget_is_shared_by_all_inside_it():
    with work.limit(1000), pytest.raises(TooMuchWorkError):
        for _ in range(100):
            with work.limit():
                solve(System(2, spring), [0, 1], [], 10)
    assert work.remaining() == work.MAX_STEPS
