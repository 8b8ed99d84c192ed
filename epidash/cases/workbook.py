"""The sheets of a workbook: xlsx here, and xls and ods by modules of their own."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from openpyxl.utils import column_index_from_string
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from epidash.cases import _archives, _faults, _ods, _xls, grid
from epidash.cases.limits import check_cells, check_shape, check_unpacked
from epidash.errors import InputError, MalformedError, TooLargeError

_MAX_SHEETS = 100
_SAVE_AS = "Save it as xlsx without a password, or as CSV."
_FROM_1904 = re.compile(rb"""\sdate1904\s*=\s*["'](?:1|true)""")
_UNCALCULATED = re.compile(rb"""\sfullCalcOnLoad\s*=\s*["'](?:1|true)""")
_FILLED_CELL = re.compile(rb"<(?:\w+:)?c(?:\s[^<>]*)?(?<!/)>")
_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_ROW = re.compile(rb"<(?:\w+:)?row(\s[^<>]*)?/?>")
_ADDRESS = re.compile(rb"""\sr\s*=\s*["']([A-Za-z]*)(\d+)["']""")


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _xls.MARK))


def sheets(content: bytes) -> dict[str, grid.Grid]:
    """The visible sheets, by name."""
    found: dict[str, grid.Grid] = {}
    with _refusing_damage():
        for count, (name, cells) in enumerate(_sheets(content), 1):
            if count > _MAX_SHEETS:
                raise TooLargeError("file", f"The workbook has more than {_MAX_SHEETS} sheets. Keep one.")
            found[name] = cells
            check_cells(sum(each.cells.size for each in found.values()))
    return found


def _sheets(content: bytes) -> Iterable[tuple[str, grid.Grid]]:
    if content.startswith(_xls.MARK):
        return _xls.sheets(content)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_unpacked(sum(member.file_size for member in archive.infolist()))
        if "xl/workbook.xml" in archive.namelist():
            settings = _archives.member(archive, archive.getinfo("xl/workbook.xml"))
            mended = _checked(archive, bool(_UNCALCULATED.search(settings)))
            return _xlsx(mended or content, bool(_FROM_1904.search(settings)))
        if "content.xml" in archive.namelist():
            return _ods.sheets(_archives.member(archive, archive.getinfo("content.xml")))
    raise MalformedError("file", f"This is a document or a workbook of another kind. {_SAVE_AS}")


def _xlsx(content: bytes, from_1904: bool) -> Iterator[tuple[str, grid.Grid]]:
    with CalamineWorkbook.from_filelike(io.BytesIO(content)) as book:
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet and about.visible == SheetVisibleEnum.Visible:
                sheet = book.get_sheet_by_name(about.name)
                cells = grid.build(enumerate(sheet.iter_rows() if sheet.start else (), 1))
                yield about.name, replace(cells, from_1904=from_1904)


@contextmanager
def _refusing_damage() -> Iterator[None]:
    damage = (CalamineError, *_archives.DAMAGE)
    try:
        yield
    except InputError:
        raise
    except BaseException as error:
        # A panic in calamine's Rust arrives as a BaseException of a class that cannot be imported.
        if isinstance(error, damage) or type(error).__name__ == "PanicException":
            reason = f"This workbook is damaged or locked. {_SAVE_AS}"
            raise MalformedError("file", reason) from None
        raise


def _checked(archive: zipfile.ZipFile, uncalculated: bool) -> bytes | None:
    """The workbook with its errors and unsaved formulas as text, or None if it has none.

    Refuses before calamine allocates: it makes room for the whole rectangle that a sheet's cells span.
    """
    mended = {}
    for member in archive.infolist():
        xml = _archives.member(archive, member)
        if b"sheetData" in xml:
            _check_extent(xml)
            if (spelled := _faults.spell_out(xml, uncalculated)) != xml:
                mended[member.filename] = spelled
    if not mended:
        return None
    with zipfile.ZipFile(saved := io.BytesIO(), "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, mended.get(name) or _archives.member(archive, archive.getinfo(name)))
    return saved.getvalue()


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
