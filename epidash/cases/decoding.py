"""From the bytes of a text file to its characters."""

import codecs
import re
from collections.abc import Sequence

import charset_normalizer

from epidash.cases.choices import Account, quote
from epidash.errors import MalformedError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Commonest first, which settles a tie.
_CODE_PAGES = {
    "cp1252": "Western European",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp932": "Japanese, Shift-JIS",
    "gb18030": "Simplified Chinese",
    "cp949": "Korean",
    "big5": "Traditional Chinese",
    "euc_jp": "Japanese, EUC",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp1257": "Baltic",
    "cp1258": "Vietnamese",
    "cp874": "Thai",
    "koi8_r": "Cyrillic, KOI8",
    "mac-roman": "Western European, Mac",
    "cp850": "Western European, DOS",
}
_ENCODINGS = {"utf-8": "Unicode, UTF-8", **_CODE_PAGES}
_SAMPLE = 20_000


def decode(content: bytes, chosen: str | None, names: Sequence[str], account: Account) -> str:
    """The file's text. `names` are words that the user expects in it, which can tell code pages apart."""
    encoding = _marked(content)
    if encoding is None:
        if len(re.findall(rb"[\x01-\x08\x0e-\x19]", content[:_SAMPLE])) > 0.02 * len(content[:_SAMPLE]):
            raise MalformedError("file", "This is not a table. Save it as CSV or xlsx.")
        if chosen is None and _decodes(content, "utf-8"):
            encoding = "utf-8"
        else:
            encoding = _known(chosen, account) if chosen else _detect(content, names)
            account.settle("encoding", encoding, _ENCODINGS)
    return content.decode(encoding, errors="replace").replace("\ufeff", "").replace("\0", "")


def _marked(content: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that the zero bytes of UTF-16 betray."""
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    even, odd = content[0:_SAMPLE:2], content[1:_SAMPLE:2]
    if odd.count(0) > len(odd) / 2 > even.count(0) * 4:
        return "utf-16-le"
    if even.count(0) > len(even) / 2 > odd.count(0) * 4:
        return "utf-16-be"
    return None


def _known(name: str, account: Account) -> str:
    try:
        b"a".decode(name, errors="replace")
    except (LookupError, ValueError):
        account.ask("encoding", f"{quote(name)} is not a text encoding.", _ENCODINGS)
    return name


def _detect(content: bytes, names: Sequence[str]) -> str:
    as_utf8 = content.decode("utf-8", errors="replace")
    broken = as_utf8.count("\ufffd")
    if len(as_utf8) - len(as_utf8.encode("ascii", errors="ignore")) > 3 * broken:
        return "utf-8"  # with a few stray bytes
    # Digits say nothing of the encoding, and would drown the few words that do.
    lines = (line for line in content.splitlines() if not line.isascii())
    sample = b"\n".join(dict.fromkeys(line[:_SAMPLE] for line, _ in zip(lines, range(200), strict=False)))
    possible = [page for page in _CODE_PAGES if _decodes(sample, page)]
    expected = [name for name in names if not name.isascii()]
    for page in possible if expected else ():
        if all(name.encode(page, errors="xmlcharrefreplace") in content for name in expected):
            return page
    # Accents stand singly among plain letters; the letters of other scripts come in runs.
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if "cp1252" in possible and sum(map(len, runs)) < 1.3 * len(runs) and not re.search(rb"[\x80-\x90]", sample):
        return "cp1252"
    best = charset_normalizer.from_bytes(sample, cp_isolation=[p.replace("-", "_") for p in possible]).best()
    return codecs.lookup(best.encoding).name.replace("koi8-r", "koi8_r") if best else "cp1252"


def _decodes(content: bytes, encoding: str) -> bool:
    try:
        content.decode(encoding)
    except UnicodeDecodeError:
        return False
    return True
