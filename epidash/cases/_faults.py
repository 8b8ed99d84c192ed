"""Cells of a workbook that hold an error, or a formula whose result was not saved.

They become text that is no number, so that they are reported as unreadable.
"""

import re

UNSAVED = "a formula with no saved value"
_ERROR = "the error "

_CELL = re.compile(
    rb"<(?P<prefix>(?:\w+:)?)c(?P<attributes>\s[^<>]*)?(?<!/)>\s*"
    rb"(?P<formula><(?P=prefix)f(?:\s[^<>]*)?(?:/>|(?<!/)>[^<]*</(?P=prefix)f>))?\s*"
    rb"(?:<(?P=prefix)v\s*/>|<(?P=prefix)v>(?P<value>[^<]*)</(?P=prefix)v>)?\s*</(?P=prefix)c>"
)
_SUSPECT = re.compile(rb"""[<:]f[\s>/]|t=["']e["']""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w+)["']""")


def error(name: str) -> str:
    return _ERROR + name


def is_fault(text: str) -> bool:
    return text == UNSAVED or text.startswith(_ERROR)


def spell_out(sheet: bytes, uncalculated: bool) -> bytes:
    """An xlsx sheet's XML with its faults as text, which calamine would give as empty cells.

    A program that cannot calculate saves 0 for every formula, and marks the workbook as `uncalculated`.
    """
    if not _SUSPECT.search(sheet):
        return sheet
    placeholders = uncalculated and all(
        cell["value"] in (None, b"", b"0") for cell in _CELL.finditer(sheet) if cell["formula"]
    )

    def spelled(cell: re.Match[bytes]) -> bytes:
        attributes, value = cell["attributes"] or b"", cell["value"]
        kind = found[1] if (found := _TYPE.search(attributes)) else b"n"
        if kind == b"e":
            text = _ERROR.encode() + (value or b"#VALUE!")
        elif cell["formula"] and (placeholders or (not value and kind != b"str")):
            text = UNSAVED.encode()
        else:
            return cell[0]
        template = b'<%(p)bc%(a)b t="inlineStr"><%(p)bis><%(p)bt>%(t)b</%(p)bt></%(p)bis></%(p)bc>'
        return template % {b"p": cell["prefix"], b"a": _TYPE.sub(b"", attributes), b"t": text}

    return _CELL.sub(spelled, sheet)
