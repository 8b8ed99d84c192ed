"""How large a case file may be. docs/data.md states the same numbers."""

from epidash.errors import TooLargeError

MAX_BYTES = 25 * 2**20
MAX_UNPACKED_BYTES = 150 * 2**20
MAX_ROWS = 1_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 10_000_000
MAX_DAYS = 20_000
MAX_COUNT = 1e12

_ADVICE = "Keep only the rows and columns that you need."


def check_bytes(size: int) -> None:
    if size > MAX_BYTES:
        raise TooLargeError("file", f"The file is larger than {MAX_BYTES >> 20} MB. {_ADVICE}")


def check_unpacked(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise TooLargeError("file", f"The file unpacks to more than {MAX_UNPACKED_BYTES >> 20} MB. {_ADVICE}")


def check_shape(rows: int, columns: int) -> None:
    _check(rows, MAX_ROWS, "rows")
    _check(columns, MAX_COLUMNS, "columns")
    check_cells(rows * columns)


def check_cells(cells: int) -> None:
    _check(cells, MAX_CELLS, "cells")


def _check(size: int, limit: int, unit: str) -> None:
    if size > limit:
        raise TooLargeError("file", f"The file has more than {limit:,} {unit}. {_ADVICE}")
