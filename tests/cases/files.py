"""Writing one table as each kind of file."""

import datetime as dt
import gzip
import io
import json
import zipfile

import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P

from epidash.cases.choices import Account, Choices
from epidash.cases.reader import read

ERROR, UNSAVED = object(), object()
"""Cells that hold #REF!, and a formula without its result."""


def told(content, **choices):
    """The counts, and all that the reader said of them."""
    account = Account()
    return read(content.encode() if isinstance(content, str) else content, Choices(**choices), account), account


def csv(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def records(rows):
    return [dict(zip(rows[0], row, strict=True)) for row in rows[1:]]


def as_json(value, **options):
    return json.dumps(value, default=str, ensure_ascii=False, **options)


def gz(content):
    return gzip.compress(content, 1, mtime=0)


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(saved := io.BytesIO(), "w", method, compresslevel=1) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return saved.getvalue()


def xls(rows, from_1904=False):
    book = xlwt.Workbook()
    book.dates_1904 = from_1904
    sheet, dated = book.add_sheet("Data"), xlwt.easyxf(num_format_str="yyyy-mm-dd")
    for i, row in enumerate(rows):
        for j, cell in enumerate(row):
            if cell is ERROR:
                sheet.row(i).set_cell_error(j, "#REF!")
            elif isinstance(cell, dt.date):
                sheet.write(i, j, cell, dated)
            else:
                sheet.write(i, j, xlwt.Formula("1+1") if cell is UNSAVED else cell)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def ods(rows):
    book, sheet = OpenDocumentSpreadsheet(), Table(name="Data")
    for row in rows:
        sheet.addElement(line := TableRow())
        for cell in row:
            line.addElement(_ods_cell(cell))
        line.addElement(TableCell(numbercolumnsrepeated=16_000))  # As LibreOffice pads a sheet.
    sheet.addElement(padding := TableRow(numberrowsrepeated=1_048_000))
    padding.addElement(TableCell(numbercolumnsrepeated=16_384))
    book.spreadsheet.addElement(sheet)
    book.save(saved := io.BytesIO())
    return saved.getvalue()


def _ods_cell(value):
    if value is UNSAVED:
        return TableCell(formula="of:=1+1")
    if isinstance(value, dt.date):
        return TableCell(valuetype="date", datevalue=str(value))
    if isinstance(value, int | float):
        return TableCell(valuetype="float", value=value)
    cell = TableCell(valuetype="string", **({"formula": "of:=#REF!", "stringvalue": ""} if value is ERROR else {}))
    cell.addElement(P(text="#REF!" if value is ERROR else value))
    return cell


def with_member(content, name, change):
    with zipfile.ZipFile(io.BytesIO(content)) as old:
        return zipped({each: change(old.read(each)) if each == name else old.read(each) for each in old.namelist()})
