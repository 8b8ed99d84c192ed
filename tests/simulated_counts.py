"""Seeded counts from outbreaks whose measures are known. They share no code with the fit."""

import datetime as dt
from dataclasses import dataclass

import numpy as np

from epidash.cases.counts import Counts

START = dt.date(2020, 2, 3)
K, ALPHA, WANING, PEOPLE = 0.26, 0.67, 1 / 200, 2e7
WEEKDAYS = np.array([1.2, 1.25, 1.15, 1.1, 1.0, 0.75, 0.55])


@dataclass(frozen=True)
class Simulated:
    counts: Counts
    v: np.ndarray
    r: np.ndarray
    """The true R(t)."""


def simulate(beta, decide, days, random, dispersion=None, people=PEOPLE, rates=(K, ALPHA, WANING)):
    """`decide(day, cases)` gives v from the reports so far. Reports are Poisson, or negative binomial."""
    k, alpha, waning = rates

    def slopes(s, e, i, contact):
        return waning * (1 - s - e - i) - contact * s * i, contact * s * i - k * e, k * e - alpha * i

    s, e, i, step = 1 - 10 / people, 7 / people, 3 / people, 0.25
    cases, v, r = np.zeros((3, days))
    for day in range(days):
        v[day] = decide(day, cases[:day])
        contact, onsets = beta * (1 - v[day]) ** 2, 0.0
        r[day] = contact * s / alpha
        for _ in range(4):  # The midpoint rule.
            ds, de, di = slopes(s, e, i, contact)
            middle = s + ds * step / 2, e + de * step / 2, i + di * step / 2
            ds, de, di = slopes(*middle, contact)
            s, e, i, onsets = s + ds * step, e + de * step, i + di * step, onsets + k * middle[1] * step
        mean = onsets * people * WEEKDAYS[day % 7]
        cases[day] = random.poisson(mean * (random.gamma(dispersion) / dispersion if dispersion else 1))
    return Simulated(Counts(START, cases), v, r)


def strategy(seed, delay=None, gains=(0.1, 0.2)):
    """Measures that follow the cases of `delay` days before, or constant ones. Both swing by chance.

    Near their balance, v moves by one of `gains` for each e-fold of cases, about as the `increasing`
    strategy of `feedback` does at 55% to 80%.
    The seed also draws the disease, the rule, the length, and the size and persistence of the swings.
    """
    random = np.random.default_rng([seed, delay or 0])
    beta, days = random.uniform(1.3, 2.2), 7 * int(random.integers(40, 91))
    needed, level = 1 - np.sqrt(ALPHA / beta), 10 ** random.uniform(2.7, 3.7)
    persistence, size = random.uniform(0, 0.8), random.uniform(0.01, 0.05)
    swings = [random.normal(0, size)]
    for shock in random.normal(0, size * np.sqrt(1 - persistence**2), days // 7):
        swings.append(persistence * swings[-1] + shock)
    constant, gain, saturates = needed + random.uniform(-0.04, 0.01), random.uniform(*gains), random.random() < 0.5
    begun = []

    def decide(day, cases):
        if not begun and (day < 14 or cases[-7:].mean() < level / 2):
            return 0.0
        begun.append(day)
        if delay is None:
            v = constant
        else:
            seen = (cases[: day - delay + 4][-7:].mean() + 0.1) / level
            v = needed + gain * (4 * seen / (1 + seen) - 2 if saturates else np.log(seen))
        return float(np.clip(v + swings[day // 7], 0, 0.9))

    return simulate(beta, decide, days, random, random.choice([0, 100, 20]))


def late(counts, mean_delay):
    """What is known on the last day, if the wait for a report is geometric."""
    known = 1 - (mean_delay / (1 + mean_delay)) ** np.arange(len(counts.values), 0, -1)
    return Counts(counts.start, np.round(counts.values * known))


def scaled(counts, first, days, share, catches_up=False, declared=False):
    """Only `share` of some days' cases is reported. The rest comes on the next day, or never."""
    values, spoilt = counts.values.copy(), np.zeros(len(counts.values), dtype=bool)
    spoilt[first:][:days] = True
    values[spoilt] = np.round(values[spoilt] * share)
    if catches_up:
        values[first + days] += counts.values.sum() - values.sum()
    return Counts(counts.start, values, spoilt if declared else None)


FAULTS = {
    "reports 2 days late": lambda counts: late(counts, 2),
    "reports 5 days late": lambda counts: late(counts, 5),
    "a last week at 40%": lambda counts: scaled(counts, -7, 7, 0.4),
    "3 last days empty": lambda counts: scaled(counts, -3, 3, 0),
    "a stop 5 weeks before the end": lambda counts: scaled(counts, -35, 35, 0),
    "a trickle for the last 5 weeks": lambda counts: scaled(counts, -35, 35, 0.001),
    "a blank week": lambda counts: scaled(counts, 143, 7, 0, declared=True),
    "3 days of zeros": lambda counts: scaled(counts, 143, 3, 0),
    "3 weeks of zeros": lambda counts: scaled(counts, 143, 21, 0),
    "10 days of zeros, made up for": lambda counts: scaled(counts, 143, 10, 0, catches_up=True),
    "a week at 30%, made up for": lambda counts: scaled(counts, 143, 7, 0.3, catches_up=True),
}


def waves(seed):
    """Some 30 weeks of measures that drift around what holds cases level, with hundreds of cases a day or more."""
    random = np.random.default_rng([seed, 1])
    beta, period, phase = random.uniform(1.3, 2.2), random.uniform(15, 30), random.uniform(0, 7)
    begun = []

    def decide(day, cases):
        if not begun and (day < 14 or cases[-7:].mean() < 1000):
            return 0.0
        begun.append(day)
        return 0.99 - np.sqrt(ALPHA / beta) + 0.04 * np.sin(day / period + phase)

    return simulate(beta, decide, int(random.integers(200, 221)), random, random.choice([0, 100]))
