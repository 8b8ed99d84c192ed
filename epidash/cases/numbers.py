"""Counts as people write them: decimal commas, thousands marks, brackets for a minus."""

import itertools
import math
import re
from collections.abc import Iterable

from epidash.cases.choices import Account, quote
from epidash.cases.limits import MAX_COUNT

_MISSING = frozenset(
    {
        "",
        "-",
        "--",
        "—",
        ".",
        "..",
        "...",
        ":",
        "na",
        "n/a",
        "n.a.",
        "#n/a",
        "nan",
        "null",
        "none",
        "nd",
        "n.d.",
    }
)
_SAMPLE = 50_000
_MARKS = {"point": "a point: 1,234.5", "comma": "a comma: 1.234,5"}


def _pattern(decimal: str, thousands: str) -> re.Pattern[str]:
    mark = f"[{thousands} '’]"
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{mark}\d{{3}})+|[1-9]\d?(?:{mark}\d\d)+{mark}\d{{3}}"
    return re.compile(rf"([+-]?)({whole})?(?:[{decimal}](\d*))?([eE][+-]?\d{{1,3}})?")


_PATTERNS = {"point": _pattern(".", ","), "comma": _pattern(",", ".")}


def is_missing(text: str) -> bool:
    return text.lower() in _MISSING


def is_number(text: str) -> bool:
    return parse(text, "point") is not None or parse(text, "comma") is not None


def parse(text: str, mark: str) -> float | None:
    """The number in `text` if the decimal mark is a `point` or a `comma`; None if it holds none."""
    if len(text) > 40:
        return None
    if text.isdecimal() or (mark == "point" and text.replace(".", "", 1).isdecimal()):
        value = float(text)
    else:
        signed = f"-{text[1:-1]}" if text[:1] + text[-1:] == "()" else text
        signed = f"-{signed[:-1]}" if signed.endswith("-") else signed
        match = _PATTERNS[mark].fullmatch(signed)
        if not match or not (match[2] or match[3]):
            return None
        whole = re.sub(r"\D", "", match[2] or "0")
        value = float(f"{match[1]}{whole}.{match[3] or 0}{match[4] or ''}")
    return value if math.fabs(value) <= MAX_COUNT else None


def decimal_mark(texts: Iterable[str], chosen: str | None, separator: str, account: Account) -> str:
    """The decimal mark of a column, from its distinct cells."""
    votes = dict.fromkeys(_MARKS, 0)
    doubtful: list[str] = []
    plain_hundreds = False
    for text in itertools.islice(texts, _SAMPLE):
        if "." not in text and "," not in text:
            plain_hundreds |= len(text) == 3 and text.isdecimal()
            continue
        fits = [mark for mark in _MARKS if parse(text, mark) is not None]
        if len(fits) == 1:
            votes[fits[0]] += 1
        elif fits:
            doubtful.append(text)
    if chosen is None and any(votes.values()):
        chosen = max(votes, key=votes.__getitem__)
    if chosen is None and not doubtful:
        return "point"
    if chosen is None:
        # Whole numbers up to 999 beside nothing but 1.234 and the like: that is how thousands look.
        commas = "," in doubtful[0]
        if plain_hundreds or (commas and separator == ","):
            chosen = "point" if commas else "comma"
    example = quote(doubtful[0]) if doubtful else "A number"
    return account.decide("decimal", chosen, f"{example} can have a thousands mark or a decimal mark.", _MARKS)
