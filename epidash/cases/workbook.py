"""The sheets of an xlsx workbook."""

import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from epidash.cases import grid
from epidash.cases.limits import check_cells, check_shape, check_unpacked
from epidash.errors import InputError, MalformedError, TooLargeError

_MAX_SHEETS = 100
_SAVE_AS = "Save it as xlsx without a password, or as CSV."
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^<>]*)?(?<!/)>")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_ROW = re.compile(rb"<(?:\w+:)?row(\s[^<>]*)?/?>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def sheets(content: bytes) -> dict[str, grid.Grid]:
    """The visible sheets, by name."""
    with _refusing_damage():
        _check_size(content)
        with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
            names = [
                sheet.name
                for sheet in book.sheets_metadata
                if sheet.typ == SheetTypeEnum.WorkSheet and sheet.visible == SheetVisibleEnum.Visible
            ]
            if len(names) > _MAX_SHEETS:
                raise TooLargeError("file", f"The workbook has more than {_MAX_SHEETS} sheets. Keep one.")
            found: dict[str, grid.Grid] = {}
            for name in names:
                sheet = book.get_sheet_by_name(name)
                found[name] = grid.build(enumerate(sheet.iter_rows() if sheet.start else (), 1))
                check_cells(sum(each.cells.size for each in found.values()))
            return found


@contextmanager
def _refusing_damage() -> Iterator[None]:
    damage = (CalamineError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException of a class that cannot be imported.
        if isinstance(error, damage) or type(error).__name__ == "PanicException":
            reason = f"This workbook is damaged, locked or in an older format. {_SAVE_AS}"
            raise MalformedError("file", reason) from None
        raise


def _check_size(content: bytes) -> None:
    """Refuse before calamine allocates: it makes room for the whole rectangle that a sheet's cells span."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = archive.infolist()
        check_unpacked(sum(member.file_size for member in members))
        if "xl/workbook.xml" not in archive.namelist():
            raise MalformedError("file", f"This is an archive or a workbook of another kind. {_SAVE_AS}")
        for member in members:
            with archive.open(member) as stream:
                xml = stream.read(member.file_size)
            if b"sheetData" in xml:
                _check_extent(xml)


def _check_extent(xml: bytes) -> None:
    """Check an upper bound on the rectangle of filled cells, whose addresses are optional."""
    rows = columns = 0
    letters: set[bytes] = set()
    unaddressed = False
    for count, cell in enumerate(_FILLED_CELL.finditer(xml)):
        if address := _ADDRESS.search(cell[0]):
            letters.add(address[1])
            rows = max(rows, int(address[2]))
        else:
            unaddressed = True
        if count % 65536 == 0:
            check_shape(rows, len(letters))
    if unaddressed:
        letters.update(address[1] for address in _ADDRESS.finditer(xml))
        starts = [row.start() for row in _ROW.finditer(xml)]
        rows = max([len(starts), *(int(address[2]) for address in _ADDRESS.finditer(xml))])
        spans = zip([0, *starts], [*starts, len(xml)], strict=True)
        columns = max(len(_ANY_CELL.findall(xml, start, end)) for start, end in spans)
    columns += max((column_index_from_string(name.decode()) for name in letters if name), default=0)
    check_shape(rows, columns)
