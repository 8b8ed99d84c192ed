"""Splitting CSV, TSV and their relatives into cells."""

import csv
import io
import itertools
import re
from collections.abc import Iterator

from epidash.cases import dates, grid, numbers
from epidash.cases.limits import check_shape
from epidash.errors import MalformedError

# Rarest in ordinary text first, which settles a tie.
_SEPARATORS = "\t;|,"


def read(text: str) -> grid.Grid:
    check_shape(max(text.count("\n"), text.count("\r")), 1)
    declared = re.match(r'"?sep=([\t;|,: ])"?[\r\n]', text)
    separator = declared[1] if declared else _separator(text)
    try:
        return grid.build(_rows(text, separator, strict=True), separator)
    except MalformedError:
        return grid.build(_rows(text, separator, strict=False), separator)


def _rows(text: str, separator: str, *, strict: bool) -> Iterator[tuple[int, list[str]]]:
    """Numbered rows. Untidy quotes pass unless `strict`, but then none may swallow the lines below it."""
    # StringIO would hold four bytes for each character.
    lines = io.TextIOWrapper(io.BytesIO(text.encode(errors="replace")), encoding="utf-8")
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)
    line = 1
    try:
        for row in reader:
            if not strict and reader.line_num > line:
                raise csv.Error
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise MalformedError(
            "file", f"Line {line} has a quotation mark that is not closed, or a cell that is far too long."
        ) from None


def _separator(text: str) -> str:
    """The separator that sets free the most dates, and then the most numbers. Spaces are the last resort."""
    lines = [line[:2000] for line in itertools.islice(filter(str.strip, text[:400_000].splitlines()), 120)]
    if sum(map(_is_one_value, lines)) > len(lines) / 2:
        return "\t"

    def score(separator: str) -> tuple[int, int]:
        rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
        cells = [cell.strip() for row in rows if len(row) > 1 for cell in row[:40]]
        return sum(map(dates.is_written_date, cells)), sum(map(numbers.is_number, cells))

    scores = {separator: score(separator) for separator in _SEPARATORS}
    best = max(scores, key=scores.__getitem__)
    return best if any(scores[best]) or not any(score(" ")) else " "


def _is_one_value(line: str) -> bool:
    """Whether a line is a single count or date, whatever spaces or commas it has."""
    cell = line.strip()
    spelled = re.fullmatch(r"(\w+,? )?(\d\d?\.? [^\W\d]+\.?|[^\W\d]+\.? \d\d?,?) \d{4}", cell)
    timed = re.fullmatch(r"[\d./-]+ \d\d?:[\d:]+( [AP]M)?", cell)
    return line.strip(" ").isdecimal() or bool((spelled or timed) and dates.is_written_date(cell))
