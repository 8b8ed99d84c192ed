"""A link's keys and values in few characters: a JSON object of texts, deflated by zlib, in URL-safe base64."""

import base64
import json
import zlib
from collections.abc import Mapping

from epidash.errors import MalformedError, TooLargeError

_DAMAGED = "The link is damaged; it may have been cut short."


def pack(values: Mapping[str, str]) -> str:
    packed = zlib.compress(json.dumps(values, separators=(",", ":"), ensure_ascii=False).encode(), 9)
    # Mail programs drop a last "-" or "_" as punctuation, so a letter that carries nothing closes the text.
    return base64.urlsafe_b64encode(packed).decode().rstrip("=") + "z"


def unpack(text: str, most_characters: int, most_keys: int) -> list[tuple[str, str]]:
    inflater = zlib.decompressobj()
    try:
        content = inflater.decompress(base64.urlsafe_b64decode(text[:-1] + "=="), 4 * most_characters)
        if inflater.unconsumed_tail:
            raise TooLargeError("link", "The link is too long.")
        values = json.loads(content.decode()) if inflater.eof else None
        json.dumps(values, ensure_ascii=False).encode()  # An escape can spell half a character.
    except TooLargeError:
        raise
    except (ValueError, zlib.error, RecursionError):
        raise MalformedError("link", _DAMAGED) from None
    if not isinstance(values, dict) or not all(isinstance(value, str) for value in values.values()):
        raise MalformedError("link", _DAMAGED)
    if len(values) > most_keys:
        raise TooLargeError("link", "The link is too long.")
    return list(values.items())
