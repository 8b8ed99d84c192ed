"""The parallel-stage system in SciPy, written from the equations and sharing no code with epidash."""

import math

import numpy as np
from scipy.integrate import solve_ivp
from scipy.special import lambertw


def stages_of(model, p):
    if model == "stages":
        return np.array([(s["share"], s["r"], 1 / s["infectious_days"]) for s in p["stages"]]).T
    chi, r = p["asymptomatic_share"], p["r_symptomatic"]
    x = [(1 - p.get("isolate_symptomatic", 0)) * (1 - chi), (1 - p.get("isolate_asymptomatic", 0)) * chi]
    return np.array(
        [[*x, max(0, 1 - sum(x))], [r, r * p["asymptomatic_infectiousness"], 0], [1 / p["infectious_days"]] * 3]
    )


def _next_leg(p, t, s, s_star, own):
    """q from t on, and when it next changes."""
    kind, start = p["strategy"], p["t_start"]
    if kind == "schedule":
        later = [time for m in p["measures"] for time in (m["start"], m["end"]) if time > t]
        return math.prod(m["q"] for m in p["measures"] if m["start"] <= t < m["end"]), min(later, default=math.inf)
    if kind == "none" or (kind == "finite" and t >= p["t_end"]):
        return 1, math.inf
    if t < start:
        return 1, start
    if kind == "regulated":
        return (s_star / s, t + p["period"]) if s > s_star else (1, math.inf)
    q = min(1, {"critical": s_star, "hold": s_star / s, "fixed": p["q"]}[p["q_rule"]])
    return np.array([q if mine is None else mine for mine in own]), p["t_end"] if kind == "finite" else math.inf


def simulate(model, p):
    """The summary, and S for each day."""
    x, r, gamma = stages_of(model, p)
    own = [stage["q"] for stage in p["stages"]] if model == "stages" else [None] * 3
    sigma, days, exposed = 1 / p["incubation_days"], p["days"], p["initial_exposed"] / p["population"]
    t, y, peaks, s = 0.0, np.r_[1 - exposed, exposed, 0 * x], [(0.0, 0.0)], {}

    def rates(_, y):
        infection = y[0] * np.sum(q * gamma * r * y[2:])
        return np.r_[-infection, infection - sigma * y[1], x * sigma * y[1] - gamma * y[2:]]

    while True:
        q, until = _next_leg(p, t, y[0], 1 / (x @ r), own)
        end = until if until < math.inf else max(t, days)
        if end > t:
            leg = solve_ivp(
                rates, (t, end), y, "DOP853", rtol=1e-11, atol=1e-100, first_step=min(1e-3, end - t), dense_output=True,
                events=lambda _, y: sigma * y[1] - gamma @ y[2:],
            )  # fmt: skip
            peaks += [(leg.sol(at)[2:].sum(), at) for at in [*leg.t_events[0], min(end, days)] if t <= at <= days]
            s |= {day: leg.sol(day)[0] for day in range(math.ceil(t), math.floor(min(end, days)) + 1)}
            y = leg.y[:, -1]
        if until == math.inf:
            break
        t = until
    rho = np.sum(x * q * r)
    s_final = -lambertw(-rho * y[0] * np.exp(-rho * (y[0] + y[1]) - np.sum(q * r * y[2:]))).real / rho
    summary = {"peak_infectious": max(peaks)[0], "peak_day": max(peaks)[1], "s_final": s_final}
    return summary | ({"control_end": t} if p["strategy"] == "regulated" else {}), list(s.values())


def random_params(model, rng, strategy):
    """A plausible epidemic, with measures somewhere near its wave."""
    start = rng.uniform(20, 90)
    params = {
        "strategy": strategy,
        "t_start": start,
        "t_end": start + rng.uniform(0, 120),
        "q": rng.uniform(0.05, 1),
        "q_rule": str(rng.choice(["critical", "hold", "fixed"])),
        "period": rng.uniform(5, 40),
        "incubation_days": rng.uniform(1, 8),
        "initial_exposed": rng.uniform(1000, 5000),
        "days": int(rng.integers(60, 400)),
        "measures": [
            {"start": a, "end": a + rng.uniform(0, 80), "q": rng.uniform(0.2, 1)} for a in rng.uniform(0, 120, 3)
        ],
    }
    if model == "stages":
        rows = [
            {"share": share, "r": rng.uniform(1, 6), "infectious_days": rng.uniform(1, 9), "q": rng.choice([None, 0.4])}
            for share in rng.dirichlet(np.ones(rng.integers(1, 9)))
        ]
        return params | {"stages": rows}
    params |= {
        "r_symptomatic": rng.uniform(3, 9),
        "asymptomatic_share": rng.random(),
        "infectious_days": rng.uniform(1, 8),
    }
    isolated = {"isolate_symptomatic": rng.uniform(0, 0.4), "isolate_asymptomatic": rng.uniform(0, 0.2)}
    return params | (isolated if model == "isolation" else {})
