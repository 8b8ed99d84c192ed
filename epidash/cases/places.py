"""The places that the public sources in the data folder cover."""

import datetime as dt
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import numpy as np
import pandas as pd

from epidash import settings
from epidash.cases import sources, words
from epidash.cases.choices import quote
from epidash.cases.counts import Counts
from epidash.cases.sources import Source
from epidash.errors import InputError

NEW_YORK_CITY = "New York City"
PAPER_PLACES = ("United Kingdom", "France", "Germany", NEW_YORK_CITY, "New Zealand", "Vietnam")
PAPER_START = dt.date(2020, 2, 1)
PAPER_END = dt.date(2021, 10, 31)

_NEW_YORK_POPULATION = 8_336_817  # The five boroughs, as in NYC Health's own rates.


@dataclass(frozen=True)
class Place:
    name: str
    cases: Counts
    population: float | None
    admissions: Counts | None = None
    """Hospital admissions a day. Like `stringency`, NaN on a day without a value."""
    stringency: Counts | None = None
    credits: tuple[str, ...] = ()
    country: str = ""
    """The ISO 3166-1 alpha-3 code of the country that it is, or lies in."""


def missing() -> list[Source]:
    """The sources that the data folder lacks, or holds in a form that cannot be read."""
    return [source for source in sources.SOURCES if _table(source) is None]


def names() -> list[str]:
    countries = _table(sources.CASES)
    city = [] if _table(sources.NEW_YORK) is None else [NEW_YORK_CITY]
    return sorted([*city, *(() if countries is None else countries.columns)])


def load(name: str) -> Place:
    """A place with whatever the data folder has on it."""
    known = names()
    index = words.find(name, known)
    if index is None:
        advice = "Choose another." if len(known) > 1 else "The public data are not downloaded yet (epidash data pull)."
        raise InputError("place", f"There are no case counts for {quote(name)} here. {advice}")
    name = known[index]
    if name == NEW_YORK_CITY:
        population: float | None = _NEW_YORK_POPULATION
        wanted = [(sources.NEW_YORK, "CASE_COUNT"), (sources.NEW_YORK, "HOSPITALIZED_COUNT")]
        code = "US_NY"
    else:
        population, code = _country(name)
        wanted = [(sources.CASES, name), (sources.ADMISSIONS, code)]
    wanted.append((sources.STRINGENCY, code))
    cases, admissions, stringency = found = [_column(*pair) for pair in wanted]
    if cases is None:
        raise InputError("place", f"There are no case counts for {quote(name)} here.")
    if name != NEW_YORK_CITY:
        cases = Counts(cases.start, np.diff(cases.values, prepend=0.0))
    credits = dict.fromkeys(source.credit for (source, _), column in zip(wanted, found, strict=True) if column)
    return Place(
        name, cases, population, admissions, stringency, tuple(credits), "USA" if name == NEW_YORK_CITY else code
    )


def _country(name: str) -> tuple[float | None, str]:
    """The population, which a ship or the Olympics lacks, and the ISO code."""
    table = _table(sources.POPULATIONS)
    if table is None or name not in table.index:
        return None, ""
    population = float(table["Population"][name])
    return population if population > 0 else None, str(table["iso3"][name])


def _column(source: Source, name: str) -> Counts | None:
    table = _table(source)
    if table is None or name not in table.columns or table[name].isna().all():
        return None
    return Counts(table.index[0].date(), table[name].to_numpy(dtype=float))


def _table(source: Source) -> pd.DataFrame | None:
    path = settings.load().data_dir / source.file
    try:
        status = path.stat()
    except OSError:
        return None
    return _cached_table(source, path, (status.st_mtime_ns, status.st_size))


@lru_cache(maxsize=2 * len(sources.SOURCES))
def _cached_table(source: Source, path: Path, _version: tuple[int, int]) -> pd.DataFrame | None:
    try:
        return source.load(path)
    except InputError:
        return None
