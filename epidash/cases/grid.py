"""A file's cells as tidy text, whatever kind of file held them."""

import datetime as dt
import re
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from epidash.cases.limits import check_shape

Texts = NDArray[np.object_]


@dataclass(frozen=True)
class Grid:
    cells: Texts
    """The rows that are not empty, padded with "" to one width."""
    lines: NDArray[np.int64]
    """Each row's number in the file, from 1."""
    widths: NDArray[np.int64]
    """How many cells each row had before padding."""
    separator: str = ""
    from_1904: bool = False
    """Whether it is from a workbook that numbers its days from 1904, not 1900."""
    unit: str = "Line"
    """What `lines` counts, as a message calls it."""

    def rows(self, kept: slice | NDArray[np.bool_]) -> "Grid":
        return replace(self, cells=self.cells[kept], lines=self.lines[kept], widths=self.widths[kept])

    def without_comments(self) -> "Grid":
        comments = np.array([cell.startswith(("# ", "```")) for cell in self.cells[:, :1].ravel()], dtype=bool)
        comments &= (self.cells[:, 1:] == "").all(axis=1)
        return self.rows(~comments) if comments.any() else self


def build(rows: Iterable[tuple[int, Sequence[object]]], separator: str = "") -> Grid:
    """The grid of numbered rows. Stops as soon as a limit is passed."""
    tidy = _Tidied().__getitem__
    flat: list[str] = []
    lines: list[int] = []
    widths: list[int] = []
    width = 0
    for line, row in rows:
        if len(row) > width or len(lines) % 1024 == 0:
            width = max(width, len(row))
            check_shape(len(lines) + 1, width)
        cells = list(map(tidy, row))
        if any(cells):
            flat += cells
            lines.append(line)
            widths.append(len(cells))
    check_shape(len(lines), width)
    lengths = np.array(widths, dtype=np.int64)
    padded = np.full((len(lines), width), "", dtype=object)
    padded[np.arange(width) < lengths[:, None]] = np.array(flat, dtype=object)
    return Grid(padded, np.array(lines, dtype=np.int64), lengths, separator)


class _Tidied(dict[object, str]):
    """Tidies each distinct value once, so that its repeats share one string."""

    def __missing__(self, value: object) -> str:
        text = self[value] = _tidy(value)
        return text


def _tidy(value: object) -> str:
    if isinstance(value, str):
        if value.isascii() and value.isprintable():
            return " ".join(value.split()) if " " in value else value
        text = unicodedata.normalize("NFKC", value)
        text = re.sub(r"[\x00-\x08\x0e-\x1f\x7f\u200b\u200e\u200f\ud800-\udfff]", "", text)
        return " ".join(re.sub("[−–‐]", "-", text).split())
    if isinstance(value, float | int):
        if float(value).is_integer():
            return str(int(value))
        # A workbook's 1.234 is known to be a fraction: a fourth decimal keeps it from passing as thousands.
        return re.sub(r"(\.\d{3})$", r"\g<1>0", repr(value))
    if isinstance(value, dt.datetime):
        # The last hours of the day may be local midnights in UTC. Any other time only hides that two dates are equal.
        return value.isoformat() if value.time() in (dt.time(22), dt.time(23)) else value.date().isoformat()
    return str(value)
