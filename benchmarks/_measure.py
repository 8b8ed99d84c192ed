"""Timing, and one way to print a result beside its target."""

import statistics
import time
from collections.abc import Callable


def medians(*tasks: Callable[[], object], rounds: int = 15) -> list[float]:
    """Each task's median seconds. They take turns, so that a busy moment slows them alike."""
    times: list[list[float]] = [[] for _ in tasks]
    for _ in range(rounds + 1):
        for task, taken in zip(tasks, times, strict=True):
            start = time.perf_counter()
            task()
            taken.append(time.perf_counter() - start)
    return [statistics.median(taken[1:]) for taken in times]


def report(what: str, found: str, target: str, met: bool) -> bool:
    print(f"{'ok    ' if met else 'MISSED'} {what}: {found} (target: {target})", flush=True)
    return met
