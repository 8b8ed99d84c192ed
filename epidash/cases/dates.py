"""Dates, weeks and months as people write them."""

import calendar
import datetime as dt
import itertools
import re
from collections.abc import Sequence

from epidash.cases import words
from epidash.cases.choices import Account, quote
from epidash.cases.limits import MAX_DAYS
from epidash.errors import TooLargeError

Period = tuple[int, int]
"""The ordinal of the first day, and the number of days."""

FORMATS = {
    "dmy": "day, month, year",
    "mdy": "month, day, year",
    "ymd": "year, month, day",
    "week": "year and week",
    "month": "year and month",
    "serial": "a spreadsheet's day number",
}

_MONTH_NAMES = (
    "january janvier januar janner enero gennaio janeiro januari",
    "february fevrier februar febrero febbraio fevereiro februari",
    "march mars marz maerz mrz marzo marco maart mrt",
    "april avril abril aprile",
    "may mai mayo maggio maio mei maj",
    "june juin juni junio giugno junho",
    "july juillet juli julio luglio julho",
    "august aout agosto augustus",
    "september septembre septiembre settembre setembro",
    "october octobre oktober octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december decembre dezember diciembre dicembre dezembro",
)
_MONTHS = {
    name[:length]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for length in range(3, len(name) + 1)
}
_WEEK_WORDS = frozenset(
    {"w", "wk", "week", "kw", "cw", "ew", "epiweek", "s", "se", "sem", "semaine", "semana", "settimana", "woche", "週"}
)
_FILLER = re.compile(
    r"epi|iso|cdc|mmwr|epidemiologica?l?|第|年第"
    r"|st|nd|rd|th|er|of|de|del|x|[年月日년월일]|(mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?"
    r"|(lun|mar|mercre|jeu|vendre|same)di|dimanche|(mon|diens|donners|frei|sams|sonn)tag|mittwoch"
    r"|mo|di|mi|do|fr|sa|so"
)
_TIME = re.compile(
    r"(?i)(?:T|,? (?:at )?)\d\d?:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)?"
    r" ?(?:[a-z]{1,4})? ?(?:[+-]\d\d:?\d{0,2})?"
)
_SERIAL_ZERO = dt.date(1899, 12, 30).toordinal()


def readings(text: str) -> dict[str, Period]:
    """Each way to read `text`, by format. A spelling that allows only one has the key ""."""
    if not 5 <= len(text) <= 64:
        return {}
    text = _TIME.sub("", text)
    if bare := re.fullmatch(r"(\d{5,8})(?:[.,]0*)?|(\d{5})[.,]\d+", text):
        found = _bare(bare[1] or bare[2])
    else:
        found = _spelled(text)
    return {name: period for name, period in found.items() if period}


def is_written_date(text: str) -> bool:
    """Whether `text` is a date and could not as well be a count."""
    return not re.fullmatch(r"[+-]?\d*[.,]?\d*|[+-]?\d{1,3}([., ]\d{3})+([.,]\d+)?", text) and bool(readings(text))


def is_numeric_calendar(texts: Sequence[str], header: str) -> bool:
    """Whether bare numbers such as 20200301 or 43891 are dates: by the header, or by their even steps."""
    found = [ways for ways in map(readings, set(texts)) if ways]
    if not found or len(found) < len(set(texts)) - 1 - len(set(texts)) // 20:
        return False
    days = sorted(min(ways.values())[0] for ways in found)
    steps = {b - a for a, b in itertools.pairwise(days)}
    compact = len(found) > 1 and all("" in ways for ways in found)
    weekly = header in words.WEEK and all("week" in ways for ways in found)
    return header in words.DATE or weekly or compact or (len(days) > 2 and steps in ({1}, {7}))


def parse(texts: Sequence[str], header: str, chosen: str | None, account: Account) -> list[Period | None]:
    """The period of each of a column's distinct cells, all in one format; None where there is none."""
    untimed = [_TIME.sub("", text) if ":" in text[:64] else text for text in texts]
    distinct = dict.fromkeys(untimed)
    if len(distinct) > 2 * MAX_DAYS:
        raise TooLargeError("file", f"The column of dates has more than {MAX_DAYS:,} different days.")
    known = {text: readings(text) for text in distinct}
    found = [known[text] for text in untimed]
    open_ones = {text: ways for text, ways in known.items() if ways and "" not in ways}
    if not open_ones:
        return [ways.get("") for ways in found]
    counts = {name: sum(name in ways for ways in open_ones.values()) for name in FORMATS}
    likely = _narrow([name for name in FORMATS if counts[name] == max(counts.values())], open_ones, header)
    example = max(open_ones, key=lambda text: len({open_ones[text].get(name) for name in likely}))
    name = account.decide(
        "date_format",
        chosen or (likely[0] if len(likely) == 1 else None),
        f"The dates, such as {quote(example)}, can be read in more than one way.",
        {name: FORMATS[name] for name in FORMATS if counts[name]},
    )
    return [ways.get("") or ways.get(name) for ways in found]


def _narrow(names: list[str], found: dict[str, dict[str, Period]], header: str) -> list[str]:
    """Of the formats that read the most cells, those that remain in real doubt."""
    days = {name: sorted(ways[name][0] for ways in found.values() if name in ways) for name in names}
    span = {name: days[name][-1] - days[name][0] for name in names}
    if "ymd" in names and len(names) > 1 and span["ymd"] >= min(span[n] for n in names if n != "ymd"):
        names = [name for name in names if name != "ymd"]
    if names == ["week", "month"]:
        if (header in words.WEEK) != (header in words.MONTH):
            return ["week" if header in words.WEEK else "month"]
        if span["month"] > 366:  # more than a year, and never a week after the 12th
            return ["month"]
    if names == ["dmy", "mdy"]:
        said = words.key(header)
        if "mmdd" in said:
            return ["mdy"]
        dotted = all(re.match(r"\d+\. ?\d+\.", text) for text in found) and span["dmy"] <= span["mdy"]
        if "ddmm" in said or dotted or all(ways.get("dmy") == ways.get("mdy") for ways in found.values()):
            return ["dmy"]
    return names


def _bare(digits: str) -> dict[str, Period | None]:
    if len(digits) == 5:
        return {"serial": (_SERIAL_ZERO + int(digits), 1) if 10_000 <= int(digits) <= 73_000 else None}
    if len(digits) == 6:
        return _year_and(digits[:4], digits[4:])
    if len(digits) == 8 and (compact := _day(digits[:4], digits[4:6], digits[6:])):
        return {"": compact}
    return _numeric([digits[:2], digits[2:4], digits[4:]]) if len(digits) == 8 else {}


def _spelled(text: str) -> dict[str, Period | None]:
    tokens = re.findall(r"\d+|[^\W\d]+", words.fold(text))
    parts = [token for token in tokens if token.isdecimal()]
    named = [token for token in tokens if not token.isdecimal() and not _FILLER.fullmatch(token)]
    if not named:
        return _numeric(parts)
    if len(named) > 1 or not 1 <= len(parts) <= 3:
        return {}
    if len(parts[0]) == 4:
        year, rest = parts[0], parts[1:]
    else:
        year, rest = parts[-1], parts[:-1]
    if named[0] in _WEEK_WORDS and len(parts) == 1 and len(parts[0]) == 6:
        return {"": _week(parts[0][:4], parts[0][4:])}
    if named[0] in _WEEK_WORDS and len(year) == 4 and rest:
        week = _week(year, rest[0])
        if week and len(rest) == 2:
            real = dt.date.fromordinal(week[0]).isocalendar().week == int(rest[0]) and 1 <= int(rest[1]) <= 7
            return {"": (week[0] + int(rest[1]) - 1, 1) if real else None}
        return {"": week}
    if named[0] in _MONTHS and len(rest) <= 1:
        month = str(_MONTHS[named[0]])
        return {"": _day(year, month, rest[0]) if rest else _month(year, month)}
    return {}


def _numeric(parts: list[str]) -> dict[str, Period | None]:
    if len(parts) == 2:
        return _year_and(*sorted(parts, key=len, reverse=True))
    if len(parts) != 3:
        return {}
    a, b, c = parts
    if len(a) == 4:
        return {"": _day(a, b, c)}
    return {"dmy": _day(c, b, a), "mdy": _day(c, a, b), "ymd": _day(a, b, c)}


def _year_and(year: str, number: str) -> dict[str, Period | None]:
    return {"week": _week(year, number), "month": _month(year, number)}


def _day(year: str, month: str, day: str) -> Period | None:
    number = int(year) + (0 if len(year) != 2 else 1900 if int(year) >= 69 else 2000)
    if not 1600 <= number <= 2200 or len(month) > 2 or len(day) > 2:
        return None
    try:
        return dt.date(number, int(month), int(day)).toordinal(), 1
    except ValueError:
        return None


def _week(year: str, week: str) -> Period | None:
    if len(year) != 4 or len(week) > 2 or not _day(year, "1", "1"):
        return None
    if not 1 <= int(week) <= 53:
        return None
    # Whether the year has a week 53 depends on whose weeks they are, which only the whole column can tell.
    return dt.date.fromisocalendar(int(year), 1, 1).toordinal() + 7 * (int(week) - 1), 7


def _month(year: str, month: str) -> Period | None:
    first = _day(year, month, "1") if len(year) == 4 else None
    return (first[0], calendar.monthrange(int(year), int(month))[1]) if first else None
