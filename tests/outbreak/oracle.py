"""The outbreak's equations written out for SciPy. Only the country's data and day 0 come from the product."""

import math

import numpy as np
from scipy.integrate import solve_ivp

from epidash.models.outbreak._countries import mixing
from epidash.models.outbreak._start import by_age, start_of


def _dosing(p, m, shares):
    """When each band's protection begins and ends, and the share of its pool that is dosed a day."""
    pools = p.population * shares * (1 - np.array(by_age(p, "immune_share")) * m.only_unprotected)
    if m.order == "everyone":
        pace, first = np.full(len(pools), m.doses_per_day / pools.sum()), np.full(len(pools), m.start)
    else:
        pace = m.doses_per_day / pools
        first = m.start + m.uptake * (pools.sum() - pools.cumsum()) / m.doses_per_day
    last = np.minimum(first + m.uptake / pace, math.inf if m.end is None else m.end)
    return first + m.protection_days, last + m.protection_days, pace


def run(p, measures, rtol=1e-10, atol=1e-30, method="DOP853"):
    """S, E, I, A, R, W and the ever infected: by compartment, band and whole day."""
    bands, start = mixing(p.country), start_of(p)
    n, sigma, gamma, chi = bands.shares, 1 / p.latent_days, 1 / p.infectious_days, p.asymptomatic_share
    omega, d = 1 / (p.immunity_days or math.inf), p.report_delay_days
    campaigns = [(m.efficacy, *_dosing(p, m, n)) for m in measures if m.kind == "vaccinate"]
    edges = {t for m in measures for t in (m.start, m.end) if t is not None}
    edges |= {t for _, first, last, _ in campaigns for t in (*first, *last)}
    edges = sorted({0.0, p.days} | {t for t in edges if t < p.days})

    def slopes(t, y, contacts, leave_i, leave_a, dosing):
        s, e, i, a, r, w, _ = y.reshape(7, -1)
        season = 1 + p.season_strength * math.cos(2 * math.pi * (t - p.season_peak_day) / 365.25)
        new = (season * (contacts @ (i + p.asymptomatic_infectiousness * a)) + p.imports_per_day / p.population) * s
        moved = omega * r
        for efficacy, first, pace in dosing:
            moved = moved - s * efficacy * pace / (1 - efficacy * pace * (t - first))
        onset, out_i, out_a = sigma * e, leave_i * i, leave_a * a
        return np.concatenate(
            [moved - new, new - onset, (1 - chi) * onset - out_i, chi * onset - out_a, out_i + out_a - moved,
             onset - w / d if d else 0 * w, new]
        )  # fmt: skip

    def reported(y):
        return (
            (y.reshape(7, -1)[5].sum() / d if d else sigma * y.reshape(7, -1)[1].sum())
            * p.population
            * p.reported_share
        )

    def crossing(level, direction):
        def event(t, y, *_):
            return reported(y) - level

        event.terminal, event.direction = True, direction
        return event

    y, t, on, days = np.concatenate([*(start.state[k] for k in "SEIARW"), start.infected]), 0.0, set(), []
    for stop in edges[1:]:
        now = [m for m in measures if m.start <= t < (math.inf if m.end is None else m.end)]
        triggers = [m for m in now if m.kind == "trigger"]
        on = {m for m in triggers if m in on or reported(y) >= m.on_cases}
        leave = [gamma, gamma]
        for m in (m for m in now if m.kind == "isolate"):
            for k, found in enumerate((m.found_symptomatic, m.found_asymptomatic)):
                leave[k] += gamma / (math.exp(gamma * m.delay_days) / found - 1) if found else 0
        dosing = [(e, first, pace * ((first <= t) & (t < last))) for e, first, last, pace in campaigns]
        while t < stop:
            cuts = [m for m in now if m.kind == "contacts" or m in on]
            contacts = sum(
                matrix * math.prod(1 - m.cut for m in cuts if m.setting in ("all", name))
                for name, matrix in bands.contacts.items()
            )
            events = [crossing(m.off_cases, -1) if m in on else crossing(m.on_cases, 1) for m in triggers]
            leg = solve_ivp(
                slopes, (t, stop), y, method, np.r_[np.arange(math.ceil(t), stop), stop], events=events or None,
                args=(start.beta * contacts / n, *leave, dosing), rtol=rtol, atol=atol, first_step=min(1e-3, stop - t),
            )  # fmt: skip
            found = np.reshape(leg.y, (len(y), -1))
            if leg.status == 1:
                k = next(k for k, times in enumerate(leg.t_events) if len(times))
                t, y, on = leg.t_events[k][0], leg.y_events[k][0], on ^ {triggers[k]}
                days.append(found)
            else:
                t, y = stop, found[:, -1]
                days.append(found[:, :-1])
    return np.column_stack([*days, y]).reshape(7, len(n), -1)
