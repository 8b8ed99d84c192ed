"""Where one season ends and the next begins, in counts of several years."""

import datetime as dt

import numpy as np

from epidash.cases.counts import Counts

YEAR = dt.timedelta(365)
_DAYS = 28


def season_start(counts: Counts, date: dt.date) -> dt.date:
    """The start of the quietest four weeks in the year up to `date`."""
    year = counts.between(date - YEAR, date)
    return year.date(np.convolve(year.values.clip(0), np.ones(_DAYS), "valid").argmin())


def last_season(counts: Counts) -> dt.date:
    """The start of the season that holds the peak of the last year."""
    year = counts.between(counts.end - YEAR, None)
    return season_start(counts, year.date(year.values.argmax()))
