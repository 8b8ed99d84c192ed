"""Times the case-file reader on files of the usual size and of ten times that: `python -m benchmarks.reading`."""

import datetime as dt
import io
import json
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np
import openpyxl

from benchmarks._measure import medians, report
from epidash.cases.choices import Choices
from epidash.cases.reader import read

_MOST_TIMES = 13
"""How many times as long ten times the rows may take."""


def _peak_megabytes(work: Callable[[], object]) -> float:
    """Of Python and NumPy. The workbook library's own memory is not seen."""
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 2**20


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


def _line_list(patients: int, layout: str) -> bytes:
    random = np.random.default_rng(0)
    days = [str(dt.date(2022, 1, 1) + dt.timedelta(day)) for day in range(400)]
    draws = zip(*(random.integers(0, high, patients).tolist() for high in (365, 95, 2, 30)), strict=True)
    names = ("case_id", "onset", "reported", "age", "sex", "district")
    rows = [
        (100_000 + i, days[day] if i % 20 else "", days[day + i % 9], age, "FM"[sex], f"District {district}")
        for i, (day, age, sex, district) in enumerate(draws)
    ]
    if layout == "JSON Lines":
        return "\n".join(json.dumps(dict(zip(names, row, strict=True))) for row in rows).encode()
    return "\n".join(",".join(map(str, row)) for row in (names, *rows)).encode()


def _compare(what: str, make: Callable[[int], bytes], size: int, choices: Choices) -> bool:
    contents = make(size), make(10 * size)
    tasks = [partial(read, content, choices) for content in contents]
    small, large = medians(*tasks, rounds=3)
    sizes = " and ".join(f"{len(content) / 2**20:.1f}" for content in contents)
    memory = " and ".join(f"{_peak_megabytes(task):.0f}" for task in tasks)
    found = f"{small:.2f} and {large:.2f} s (×{large / small:.1f}), {memory} MB of memory"
    return report(f"{what}, {sizes} MB", found, f"at most ×{_MOST_TIMES}", large <= _MOST_TIMES * small)


def main() -> bool:
    patients, region = Choices(count="rows", date_column="onset"), Choices(where=(("region", "Region 3"),))
    met = [
        _compare(f"{size:,} and {10 * size:,} patients, {layout}", partial(_line_list, layout=layout), size, patients)
        for layout, size in (("CSV", 50_000), ("JSON Lines", 15_000))
    ]
    met += [
        _compare(layout, partial(_case_file, layout=layout), regions, region)
        for layout, regions in (("long CSV", 80), ("wide CSV", 400), ("xlsx", 15))
    ]
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
