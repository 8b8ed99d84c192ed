"""Counts that the publisher hid, usually because they are small enough to point to a person."""

import re

import numpy as np
from numpy.typing import NDArray

from epidash.cases import numbers
from epidash.cases.choices import Account, Choices, quote
from epidash.cases.grid import Texts

_Array = NDArray[np.float64]
_Mask = NDArray[np.bool_]
_MARK = re.compile(
    r"(?i)(?:<=?|≤|(?:less|fewer) than|under|below|[01] ?(?:-|—|to|à|a|bis) ?<?) ?(?P<bound>\d{1,2})(?:[.,]0+)?\*?"
    r"|\*{1,5}|[†‡^]|[\[(]?[csx][\])]?|n\.?p\.?|supp\.?|(?:data )?suppr?essed|masked|redacted|hidden|withheld"
    r"|censored|confidential"
)
_CODES = [1 - 10.0**digits for digits in range(1, 10)]
"""-9, -99 and so on."""
_AROUND = 3


def is_mark(text: str) -> bool:
    return len(text) < 20 and _MARK.fullmatch(text) is not None


def replace(cells: Texts, values: _Array, marked: _Mask, choices: Choices, account: Account) -> _Array:
    """`values` with each hidden count as what the user says it counts as: a number, or NaN for no report.

    `marked` says which of `cells` are marks such as `<5`. Codes such as -99 are found here.
    """
    coded = _coded(values, choices.hidden is not None, account)
    hidden = marked | coded
    if not hidden.any():
        return values
    spellings = list(dict.fromkeys(cells[hidden]))
    found = f"Counts that the file hides (as {', '.join(map(quote, spellings[:4]))}): {hidden.sum():,}."
    bounds = [int(match["bound"]) for match in map(_MARK.fullmatch, spellings) if match and match["bound"]]
    options = {str(count): str(count) for count in range(min(max(bounds, default=5), 10) + 1)}
    options["skip"] = "no report"
    if coded.any():
        options["keep"] = "a negative number is a correction"
    # What leaves out unreadable cells leaves out these too.
    chosen = choices.hidden if choices.hidden is not None else "skip" if choices.unreadable == "skip" else None
    count = numbers.parse(chosen or "", "point")
    if chosen is not None and count is not None and count >= 0:
        options.setdefault(chosen, chosen)
    rule = account.decide("hidden", chosen, f"{found} What does each hidden count stand for?", options)
    if rule == "keep":
        return values
    account.notes.append(f"{found} Each hidden count was read as {options[rule]}.")
    return np.where(hidden, np.nan if count is None else count, values)


def _coded(values: _Array, expected: bool, account: Account) -> _Mask:
    """The negative numbers that are codes. A real correction can be -99 too, but seldom twice."""
    coded = np.zeros(len(values), dtype=bool)
    if not (values < 0).any():
        return coded
    corrections = int(((values < 0) & ~np.isin(values, _CODES)).sum())
    counts = values[values >= 0]
    running = len(counts) > 5 and any((sign * np.diff(counts) >= 0).mean() > 0.95 for sign in (1, -1))
    for code in np.intersect1d(values, _CODES):
        places = np.flatnonzero(values == code)
        around = values[max(0, places[0] - _AROUND) : places[0] + _AROUND + 1]
        out_of_place = running or not (around > -code).any()
        if code == -9:
            is_code = not corrections and (expected or len(places) > 2)
        else:
            is_code = expected or len(places) > max(1, corrections) or -code > counts.sum()
            is_code = is_code or (out_of_place and not corrections)
            if not is_code:
                account.notes.append(f"{code:,.0f} was read as a correction, but may be a code for a hidden count.")
        coded[places] = is_code
    return coded
