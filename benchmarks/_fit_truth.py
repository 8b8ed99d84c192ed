"""The fit against simulated truth, on seeds that played no part in setting its thresholds."""

from collections import Counter

import numpy as np

from benchmarks._measure import report
from epidash.analyses.fit import _reporting, _reproduction, trend
from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.options import FitOptions
from tests import simulated_counts as simulated

_OPTIONS = FitOptions(population=simulated.PEOPLE)
_FIRST_SEED = 10_000


def _verdicts(runs: int, *rule: object) -> Counter[str]:
    seeds = range(_FIRST_SEED, _FIRST_SEED + runs)
    lines = (trend.against_cases(fit(simulated.strategy(seed, *rule).counts, _OPTIONS)) for seed in seeds)
    return Counter(line.verdict if line else "too few weeks" for line in lines)


def _strategies() -> bool:
    found = _verdicts(300)
    wrong = found["rising"] + found["falling"]
    met = [report("constant strategies given a direction", f"{wrong} of 300", "10%", wrong <= 30)]
    for delay in (7, 14):
        right, weak = _verdicts(100, delay)["rising"], _verdicts(100, delay, (0.04, 0.1))["rising"]
        met.append(report(f"following cases {delay} days late, called rising", f"{right} of 100", "80%", right >= 80))
        print(f"       with a weak response: {weak} of 100")
    return all(met)


def _faults() -> bool:
    runs = [simulated.waves(seed).counts for seed in range(2 * _FIRST_SEED, 2 * _FIRST_SEED + 40)]
    whole, met = [fit(counts, _OPTIONS) for counts in runs], []
    print(f"       sound counts with days left out: {sum(each.left_out.any() for each in whole)} of {len(runs)}")
    for name, spoil in simulated.FAULTS.items():
        spoilt = (fit(spoil(counts), _OPTIONS) for counts in runs)
        moves = [np.abs(one.v - other.v)[one.estimated].max() for one, other in zip(spoilt, whole, strict=True)]
        found = f"median {np.median(moves):.3f}, most {max(moves):.3f}"
        met.append(report(f"largest move of v from {name}", found, "0.07", max(moves) <= 0.07))
    return all(met)


def _reproduction_numbers() -> None:
    rows, disease = [], disease_of(_OPTIONS)
    for seed in range(_FIRST_SEED, _FIRST_SEED + 40):
        run = simulated.strategy(seed, (None, 14)[seed % 2])
        judged = _reporting.judge(run.counts, _OPTIONS)
        both = _reproduction.estimate(judged, disease), _reproduction.cori(judged, disease)
        rows.append(np.array([run.r, *(part for each in both for part in (each.value, each.low, each.high))]))
    table = np.hstack(rows)
    truth, *columns = table[:, np.isfinite(table).all(axis=0)]
    for name, (value, low, high) in (("R(t)", columns[:3]), ("Cori's R(t)", columns[3:])):
        covered = ((low <= truth) & (truth <= high)).mean()
        print(f"       {name}: mean absolute error {np.abs(value - truth).mean():.3f}, band holds it {covered:.0%}")
    print(f"       median difference between the two: {np.median(np.abs(columns[0] - columns[3])):.3f}")


def main() -> bool:
    met = [_strategies(), _faults()]
    _reproduction_numbers()
    return all(met)
