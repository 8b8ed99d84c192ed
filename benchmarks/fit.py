"""Times the fit and the case-file reader, and fits every place: `python -m benchmarks.fit`.

The places need the public data (`epidash data pull`, or EPIDASH_DATA_DIR).
"""

import collections
import datetime as dt
import io
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import openpyxl

from benchmarks._measure import report
from epidash.analyses.fit.estimate import fit
from epidash.analyses.fit.example import POPULATION, example
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.choices import Choices
from epidash.cases.reader import read
from epidash.errors import InputError


def _seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def _peak_megabytes(work: Callable[[], object]) -> float:
    """Of Python and NumPy. The workbook library's own memory is not seen."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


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


def _case_file(regions: int, layout: str) -> bytes:
    days = [dt.date(2020, 1, 1) + dt.timedelta(day) for day in range(1000)]
    counts = np.random.default_rng(0).integers(0, 5000, (regions, len(days))).tolist()
    rows: list[list[object]]
    if layout == "wide CSV":
        rows = [["region", *days], *([f"Region {i}", *row] for i, row in enumerate(counts))]
    else:
        rows = [["date", "region", "cases", "deaths"]]
        rows += [
            [day, f"Region {i}", n, n // 50] for i, row in enumerate(counts) for day, n in zip(days, row, strict=True)
        ]
    if layout != "xlsx":
        return "\n".join(",".join(map(str, row)) for row in rows).encode()
    book, saved = openpyxl.Workbook(write_only=True), io.BytesIO()
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(saved)
    return saved.getvalue()


def _reading() -> None:
    for layout, regions in (("long CSV", 80), ("wide CSV", 400), ("xlsx", 15)):
        measured = []
        for content in (_case_file(regions, layout), _case_file(10 * regions, layout)):
            work = partial(read, content, Choices(where=(("region", "Region 3"),)))
            measured.append((len(content) / 2**20, _seconds(work, 3), _peak_megabytes(work)))
        parts = (
            f"{name} {small:.2f} to {large:.2f} {unit} (×{large / small:.1f})"
            for name, unit, small, large in zip(("file", "time", "memory"), ("MB", "s", "MB"), *measured, strict=True)
        )
        print(f"Reading {layout}:", ", ".join(parts))


def main() -> bool:
    met = _fits()
    _reading()
    return met


if __name__ == "__main__":
    raise SystemExit(not main())
