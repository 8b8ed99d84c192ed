"""Times the fit, and checks it against simulations and later counts: `python -m benchmarks.fit`.

The places need the public data (`epidash data pull`, or EPIDASH_DATA_DIR).
"""

import collections
import statistics
import time
from collections.abc import Callable
from functools import partial

import numpy as np

from benchmarks import _backtest, _fit_truth
from benchmarks._measure import report
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.example import POPULATION, example
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.errors import InputError


def _seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _fits() -> bool:
    work = partial(fit, example().cases, FitOptions(population=POPULATION))
    error = np.abs(work().v - example().v.values).mean()
    print(f"Simulated year: {_seconds(work):.3f} s, mean absolute error of v {error:.3f}")
    if places.missing():
        print("The public data are not here, so no place is fitted.")
        return True
    met = []
    for label, start, end in (("21 months", places.PAPER_START, places.PAPER_END), ("All days", None, None)):
        times, reasons = {}, collections.Counter[str]()
        for place in map(places.load, places.names()):
            work = partial(fit, place.cases, FitOptions(population=place.population, start=start, end=end))
            try:
                times[place.name] = _seconds(work, 1)
            except InputError as refusal:
                reasons[refusal.reason.partition(":")[0]] += 1
        slowest = max(times, key=times.__getitem__)
        median = statistics.median(times.values())
        print(f"{label}: {len(times)} places fit, median {median:.3f} s, slowest {times[slowest]:.3f} s ({slowest})")
        print("  The paper's six:", ", ".join(f"{name} {times[name]:.3f} s" for name in places.PAPER_PLACES))
        for reason, count in reasons.most_common():
            print(f"  {count} refused: {reason}")
        if start:
            met.append(report("slowest 21-month fit", f"{times[slowest]:.2f} s", "1 s", times[slowest] < 1))
    return all(met)


def main() -> bool:
    return all([_fits(), _fit_truth.main(), _backtest.main()])


if __name__ == "__main__":
    raise SystemExit(not main())
