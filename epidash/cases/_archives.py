"""Taking one table out of a gz or zip file, within the limit on unpacked size."""

import gzip
import io
import zipfile
import zlib
from pathlib import PurePosixPath

from epidash.cases import words
from epidash.cases.choices import Account, quote
from epidash.cases.limits import MAX_UNPACKED_BYTES, check_unpacked
from epidash.errors import InputError, MalformedError

DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, OverflowError)
_GZIP = b"\x1f\x8b"
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_DOCUMENT_PARTS = {"[Content_Types].xml", "xl/workbook.xml", "content.xml"}
_TABLES = {".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".json", ".jsonl", ".ndjson"}
_OTHER_KINDS = {
    b"BZh91AY": "a bz2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!\x1a": "a rar archive",
    b"\x28\xb5\x2f\xfd": "a zstd archive",
    b"%PDF-": "a PDF document",
    b"PAR1\x15": "a Parquet file",
}


def unpack(content: bytes, chosen: str | None, account: Account) -> bytes:
    """The file in an archive, or `content` itself if it is none. A workbook is no archive here."""
    try:
        if _is_archive(content):
            content = _gunzip(content) if content.startswith(_GZIP) else _unzip(content, chosen, account)
            if _is_archive(content):
                raise MalformedError("file", "The archive holds another archive. Unpack it first.")
    except InputError:
        raise
    except DAMAGE:
        raise MalformedError("file", "This archive or workbook is damaged or cut short.") from None
    kinds = [kind for mark, kind in _OTHER_KINDS.items() if content.startswith(mark)]
    if kinds or content[257:263] in (b"ustar\0", b"ustar "):
        kind = kinds[0] if kinds else "a tar archive"
        raise MalformedError("file", f"This is {kind}. Take the table out of it, and save it as CSV.")
    return content


def member(archive: zipfile.ZipFile, info: zipfile.ZipInfo) -> bytes:
    """One file of a zip. Never more is unpacked than it declares, which must be within the limit."""
    check_unpacked(info.file_size)
    if info.flag_bits & 1:
        raise MalformedError("file", "The file is locked with a password. Save it without one.")
    if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # The others cannot be stopped midway.
        raise MalformedError("file", "The file is compressed in an unusual way. Unpack it first.")
    with archive.open(info) as stream:
        return stream.read(info.file_size)


def _is_archive(content: bytes) -> bool:
    if not content.startswith(_ZIP):
        return content.startswith(_GZIP)
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return _DOCUMENT_PARTS.isdisjoint(archive.namelist())


def _gunzip(content: bytes) -> bytes:
    with gzip.open(io.BytesIO(content)) as stream:
        unpacked = stream.read(MAX_UNPACKED_BYTES + 1)
    check_unpacked(len(unpacked))
    return unpacked


def _unzip(content: bytes, chosen: str | None, account: Account) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        files = {
            info.filename: info
            for info in archive.infolist()
            if not info.filename.endswith("/")
            and not any(part.startswith((".", "__MACOSX")) for part in PurePosixPath(info.filename).parts)
        }
        if not files:
            raise MalformedError("file", "The archive is empty.")
        names = list(files)
        likely = [name for name in names if PurePosixPath(name).suffix.lower() in _TABLES] or names
        likely = [name for name in likely if not _describes(name)] or likely
        if chosen is not None:
            index = words.find(chosen, names)
            if index is None:
                account.ask("member", f"The archive has no file named {quote(chosen)}.", names)
            likely = [names[index]]
        if len(likely) > 1:
            account.ask("member", "The archive holds several files. Which one?", likely)
        return member(archive, files[account.settle("member", likely[0], names)])


def _describes(name: str) -> bool:
    """Whether a file's name says that it is about the data."""
    return any(word in name.lower() for word in ("readme", "licen", "metadata", "datapackage"))
