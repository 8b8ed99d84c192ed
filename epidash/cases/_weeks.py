"""Numbered weeks: the CDC's or ISO's, and paired with the week's own year or the calendar's."""

import datetime as dt
import re
from collections.abc import Sequence
from functools import cache

import numpy as np
from epiweeks import Week, Year
from numpy.typing import NDArray

from epidash.cases import _terms
from epidash.cases.choices import Account

Label = tuple[int, int]
"""A year and a week's number, as written."""
_Ints = NDArray[np.int64]

SYSTEMS = {"iso": "ISO (Mon-Sun)", "cdc": "CDC (Sun-Sat)"}


def label(text: str) -> Label:
    """The year and number in a text that is known to name a week."""
    parts = re.findall(r"\d+", text)
    if len(parts[0]) == 6:
        return int(parts[0][:4]), int(parts[0][4:])
    year, number = sorted(parts[:2], key=len, reverse=True)
    return int(year), int(number)


def place(
    labels: Sequence[Label], codes: _Ints, header: str, context: list[str], chosen: str | None, account: Account
) -> tuple[_Ints, _Ints]:
    """The first day and the length of each row's week; 0 where there is no such week.

    `codes` has each row's place in `labels`, in the file's order. `context` is the rest of the file's headings.
    """
    changes = np.diff(codes, prepend=-1) != 0
    runs = [labels[code] for code in codes[changes]]
    starts = {system: _starts(runs, system) for system in SYSTEMS}
    system, reason = (chosen, "") if chosen else _evident(runs, starts, header, context)
    system = account.decide("weeks", system, "", SYSTEMS)
    if reason:
        account.notes.append(reason)
    days, spans = starts[system], np.full(len(runs), 7)
    moved = np.flatnonzero((days != [_start(year, number, system) for year, number in runs]) & (days > 0))
    if len(moved):
        year, number = runs[moved[0]]
        account.notes.append(
            f"The years are calendar years: week {number} of {year} is the week from "
            f"{dt.date.fromordinal(days[moved[0]])}."
        )
        days, spans = _split_at_new_year(runs, days, moved)
    rows = np.cumsum(changes) - 1
    return days[rows], np.where(days > 0, spans, 0)[rows]


@cache
def _year(year: int, system: str) -> tuple[int, int]:
    """The first day of week 1, and the number of weeks."""
    return Week(year, 1, system).startdate().toordinal(), Year(year, system).totalweeks()


def _start(year: int, number: int, system: str) -> int:
    first, weeks = _year(year, system)
    return first + 7 * (number - 1) if number <= weeks else 0


def _other_end(year: int, number: int, system: str) -> int:
    """The start of a neighbouring year's week that has this number and some days in `year`, or 0."""
    if number == 1:
        start = _year(year + 1, system)[0]
        return start if start < dt.date(year + 1, 1, 1).toordinal() else 0
    if number < 52 or number != _year(year - 1, system)[1]:
        return 0
    start = _start(year - 1, number, system)
    return start if start + 6 >= dt.date(year, 1, 1).toordinal() else 0


def _starts(runs: list[Label], system: str) -> _Ints:
    """Each week's first day. One at New Year goes to the other end of its year if the rows around it lie there."""
    own = np.array([_start(*run, system) for run in runs], dtype=np.int64)
    other = np.array([_other_end(*run, system) for run in runs], dtype=np.int64)
    other *= np.isin(other - 7, own) | np.isin(other + 7, own)
    days = np.where(own > 0, own, other)
    if len(runs) < 2 or (np.abs(np.diff(days)) == 7).mean() < 1 / 3:  # The order of the rows says nothing.
        return days

    def neighbours(starts: _Ints) -> _Ints:
        near = [np.isin(np.abs(starts - beside), (0, 7)) for beside in (np.r_[-99, days[:-1]], np.r_[days[1:], -99])]
        return np.sum(near, axis=0, dtype=np.int64) * (starts > 0)

    here, there = neighbours(own), neighbours(other)
    # Where one region's rows end and the next one's begin, a week has a single neighbour by accident.
    possible = np.r_[1, np.full(len(runs) - 2, 2), 1]
    if not ((there >= possible) & (there > here)).any() and (days == own).all():
        return days
    return np.where(there > here, other, days)


def _split_at_new_year(runs: list[Label], days: _Ints, moved: _Ints) -> tuple[_Ints, _Ints]:
    """Where a week has a row in each of two years, each row covers its own year's days."""
    years = np.array([year for year, _ in runs])
    starts, spans = days.copy(), np.full(len(runs), 7)
    for start in np.unique(days[moved]):
        same = days == start
        late = int(years[same].max())
        if years[same].min() < late:
            before = dt.date(late, 1, 1).toordinal() - start
            starts[same & (years == late)] += before
            spans[same] = np.where(years[same] == late, 7 - before, before)
    return starts, spans


def _evident(runs: list[Label], starts: dict[str, _Ints], header: str, context: list[str]) -> tuple[str, str]:
    """The system that the file points to, and a sentence on why."""
    names = {"iso": "ISO weeks", "cdc": "CDC weeks"}
    if (header in _terms.ISO) != (header in _terms.CDC):
        system = "iso" if header in _terms.ISO else "cdc"
        return system, f"The weeks were read as {names[system]}, as the header says."
    impossible = {system: {runs[i][0] for i in np.flatnonzero(days == 0)} for system, days in starts.items()}
    moved = {system: {year for year, number in runs if not _start(year, number, system)} for system in SYSTEMS}
    skipped = {system: _skipped(runs, days, system) for system, days in starts.items()}
    for faults, reason in (
        (impossible, "The weeks were read as {name}, because {year} has a week 53."),
        (moved, "The weeks were read as {name}, because {year} has a week 53."),
        (skipped, "The weeks were read as {name}, because {other} would leave a gap at the end of {year}."),
    ):
        system, other = sorted(SYSTEMS, key=lambda name: len(faults[name]))
        if len(faults[system]) < len(faults[other]):
            year = min(faults[other] - faults[system])
            return system, reason.format(name=names[system], other=names[other], year=year)
    if header in _terms.EPIDEMIOLOGICAL or any(heading in _terms.CDC_REPORT for heading in context):
        return "cdc", "The weeks were read as CDC weeks, as the headings suggest."
    return "iso", "Nothing in the file says how its weeks are numbered, so they were read as ISO weeks."


def _skipped(runs: list[Label], days: _Ints, system: str) -> set[int]:
    """The years whose week 53 is missing between two weeks that are there."""
    present = set(days.tolist())
    last = {year: _start(year, 53, system) for year in {year for year, _ in runs}}
    return {year for year, day in last.items() if day and day not in present and {day - 7, day + 7} <= present}
