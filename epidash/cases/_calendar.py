"""From a column of dates to the days that each of its cells stands for."""

import re

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from epidash.cases import _weeks, dates
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.grid import Texts
from epidash.cases.table import Table

_Ints = NDArray[np.int64]
_DAYS_TO_1904 = 1462
_SERIAL = re.compile(r"\d{5}(?:[.,]\d*)?")
_CLOCK = re.compile(
    r"(?i)[T ](\d\d):(00|15|30)(?::00(?:[.,]0+)?)? ?(Z|(?:UTC|GMT)?(?:\+00(?::?00)?)?)$",
)
_OUTCOMES = {True: "The next day was taken.", False: "The day written was taken."}
_TIMESTAMPS = {"local": "local midnights", "written": "as written"}


def periods(texts: Texts, header: str, table: Table, choices: Choices, account: Account) -> tuple[_Ints, _Ints]:
    """Each cell's first day and number of days; 0 where it is no date."""
    codes, uniques = pd.factorize(texts)
    distinct: list[str] = list(uniques)
    # To name a system of weeks is to say that 2023-06 is a week.
    found = dates.parse(distinct, "week" if choices.weeks else header, choices.date_format, account)
    days, spans = np.array([period or (0, 0) for period in found], dtype=np.int64).reshape(-1, 2).T
    dated = np.flatnonzero(spans == 1)
    if table.from_1904 and (serials := [i for i in dated if _SERIAL.fullmatch(distinct[i])]):
        days[serials] += _DAYS_TO_1904
        account.notes.append("The workbook numbers its days from 1904.")
    days[dated] += _after_midnight([distinct[i] for i in dated], choices.timestamps, account)
    weeks = np.flatnonzero(spans == 7)
    days, spans = days[codes], spans[codes]
    if len(weeks):
        rows = spans == 7
        labels = [_weeks.label(distinct[i]) for i in weeks]
        heading, context = f"{header} {distinct[weeks[0]]}", [table.title, *table.names[:60]]
        days[rows], spans[rows] = _weeks.place(
            labels, np.searchsorted(weeks, codes[rows]), heading, context, choices.weeks, account
        )
    return days, spans


def _after_midnight(texts: list[str], chosen: str | None, account: Account) -> _Ints | int:
    """1 for each timestamp that is a midnight east of Greenwich, and so belongs to the day after the one written."""
    hours, universal = [], True
    for text in texts:
        clock = _CLOCK.search(text)
        if clock is None and ":" in text:
            return 0
        hours.append(int(clock[1]) + int(clock[2]) / 60 if clock else 0.0)
        universal &= clock is None or bool(clock[3])
    times = {hour or 24 for hour in hours}
    # Midnight has one time in UTC, or two with summer time.
    if not times or not 10 <= min(times) < 24 or max(times) - min(times) not in (0, 1):
        return 0
    earliest, usual = min(times), None
    if times == {23, 24} or (universal and (earliest >= 21 or earliest == 18.5)):
        usual = "local"
    elif not universal and earliest < 22 and chosen is None:
        return 0
    elif not universal or not 13 <= earliest <= 16:  # Noon and the evening are the usual hours of a daily report.
        usual = "written"
    example = quote(texts[hours.index(earliest)])
    question = f"A time such as {example} can be a local midnight saved as UTC, which starts the next day."
    local = account.decide("timestamps", chosen or usual, question, _TIMESTAMPS) == "local"
    if chosen is None:
        account.notes.append(f"{question} {_OUTCOMES[local]}")
    return np.array([local and hour > 0 for hour in hours], dtype=np.int64)
