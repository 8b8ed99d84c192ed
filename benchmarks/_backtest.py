"""Hands over on many past days, from the counts known then, and compares with what was reported later."""

import datetime as dt
from dataclasses import replace

import numpy as np

from benchmarks._measure import report
from epidash import service
from epidash.analyses.fit._handover import hand_over
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.onward import scenario_on
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.places import Place
from epidash.errors import InputError

_DAYS = [dt.date(2020, 4, 1) + dt.timedelta(day) for day in range(0, 570, 11)]
_FEWEST = 100
"""Cases in the last week known, and in each week that is scored."""
_WAYS = ("What are our options?", "Continue from here", "Same as last week")


def _places() -> list[Place]:
    """Every other one of the 60 with most cases by October 2021. The rule for growth was chosen on other places."""
    known = [place for place in map(places.load, places.names()) if place.population]
    return sorted(known, key=lambda place: -place.cases.between(None, places.PAPER_END).values.sum())[:60:2]


def _weeks(daily: np.ndarray) -> list[float]:
    """The second and fourth week after the first day of `daily`."""
    return [daily[8:15].sum(), daily[22:29].sum()]


def _factors(place: Place, day: dt.date) -> np.ndarray | None:
    """For each way and week, by what factor it is off."""
    known, options = place.cases.between(None, day), FitOptions(population=place.population)
    last, later = known.values[-7:].sum(), _weeks(place.cases.between(day, None).values)
    if min(last, *later) < _FEWEST:
        return None
    outbreak = hand_over(replace(place, cases=known), options, day).scenario.changed(days=30)
    feedback = scenario_on(fit(known, options), day).changed(days=30)
    reported, exposed = service.run(outbreak).series["reported_cases"], service.run(feedback).series["E"]
    # `feedback` starts at the beginning of the day, so a day's cases lie between two of its values.
    onsets = options.k * (exposed[:-1] + exposed[1:]) / 2
    ways = np.array([_weeks(reported), _weeks(onsets)]) * place.population
    return np.exp(np.abs(np.log(np.vstack([ways, [last, last]]) / later)))


def main() -> bool:
    if places.missing():
        return True
    rows, refused = [], 0
    for place in _places():
        for day in _DAYS:
            try:
                rows.append(_factors(place, day))
            except InputError:
                refused += 1
    factors = np.array([row for row in rows if row is not None])
    print(f"Back-test: {len(factors):,} hand-overs, and {refused} refused")
    medians, tenfold = np.median(factors, axis=0), (factors[:, :, 1] > 10).mean(axis=0)
    for way, (second, fourth), share in zip(_WAYS, medians, tenfold, strict=True):
        print(f"       {way}: median factor {second:.2f} and {fourth:.2f}; fourth week over tenfold in {share:.1%}")
    worst = tenfold[:2].max()
    return report("fourth weeks off by over tenfold", f"{worst:.1%}", "under 3.5%", worst < 0.035)
