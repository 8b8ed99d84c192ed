"""An address as a QR code, which assets/qr.js draws."""

from contextlib import suppress
from itertools import groupby
from typing import Any

import segno

from epidash.errors import InputError
from epidash.models import links

MOST_BYTES = 1732
"""What version 30 holds. Its 137 modules take 55 mm at the 0.4 mm that a phone reads from paper."""
_BORDER = 4  # The blank margin that the standard asks for.
_SHORT_BYTES = 300


def qr_code(address: str) -> dict[str, Any] | None:
    """The code's width in modules and its SVG path, or None for an address that is too long to scan."""
    content = _shortened(address.encode(errors="replace").decode()).encode()
    if len(content) > MOST_BYTES:
        return None
    # Choosing a mask is most of the work, and a long address is packed: it has no pattern to break up.
    code = segno.make_qr(content, error="L", mask=None if len(content) <= _SHORT_BYTES else 2)
    strokes = []
    for y, row in enumerate(code.matrix, _BORDER):
        x = _BORDER
        for dark, run in groupby(row):
            length = len(list(run))
            if dark:
                strokes.append(f"M{x} {y}.5h{length}")
            x += length
    return {"modules": len(code.matrix) + 2 * _BORDER, "path": "".join(strokes)}


def _shortened(address: str) -> str:
    """A long address with its whole query packed. A short one stays readable on the phone that scans it."""
    link, mark, fragment = address.partition("#")
    if len(link) > _SHORT_BYTES and "?" in link:
        with suppress(InputError):  # The page will say what is wrong with it.
            link = min(link, links._shortest(link), key=len)
    return link + mark + fragment
