"""The sheets of an xls workbook. xlrd reads them, as calamine gives an error as an empty cell."""

import io
import struct
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import xlrd

from epidash.cases import _faults, grid
from epidash.errors import InputError, MalformedError

MARK = b"\xd0\xcf\x11\xe0"
_DAMAGE = (
    xlrd.XLRDError, xlrd.compdoc.CompDocError, xlrd.formula.FormulaError, struct.error, ArithmeticError,
    AssertionError, AttributeError, LookupError, RuntimeError, TypeError, ValueError,
)  # fmt: skip


def sheets(content: bytes) -> Iterator[tuple[str, grid.Grid]]:
    """The visible sheets, with their names."""
    try:
        _check_container(content)
        with xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), on_demand=True, ragged_rows=True) as book:
            for index in range(book.nsheets):
                sheet = book.sheet_by_index(index)
                rows = ([_value(cell, book.datemode) for cell in row] for row in sheet.get_rows())
                cells = grid.build(enumerate(() if sheet.visibility else rows, 1))
                yield sheet.name, replace(cells, from_1904=book.datemode == 1)
                book.unload_sheet(index)
    except InputError:
        raise
    except _DAMAGE:
        reason = "This workbook is damaged or locked. Save it as xlsx without a password, or as CSV."
        raise MalformedError("file", reason) from None


def _check_container(content: bytes) -> None:
    """Refuse a chain of short sectors that runs in a circle, which xlrd would follow for ever."""
    following = xlrd.compdoc.CompDoc(content, logfile=io.StringIO()).SSAT
    chains: dict[int, int] = {}
    for first in range(len(following)):
        sector = first
        while 0 <= sector < len(following) and sector not in chains:
            chains[sector], sector = first, following[sector]
        if chains.get(sector) == first:
            raise ValueError("circular chain")


def _value(cell: Any, datemode: int) -> object:
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return _faults.error(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
    if cell.ctype == xlrd.XL_CELL_DATE and 1 <= cell.value < 200_000:
        return xlrd.xldate_as_datetime(cell.value, datemode)
    # Only a formula gives an empty text, and that is what programs save for one that they cannot calculate.
    return _faults.UNSAVED if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value else cell.value
