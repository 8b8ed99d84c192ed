"""Reads a lesson file. Even where the JSON itself is broken, a refusal names the step."""

import json
import re
from contextlib import nullcontext

from epidash.errors import InputError, MalformedError, TooLargeError
from epidash.models.checking import parse_json
from epidash.ui._lessons.document import MOST_STEPS, Lesson, in_step

MOST_BYTES = 1_000_000
_STEPS = re.compile(r'(?<!\\)"steps"\s*:\s*\[\s*')
_BETWEEN = re.compile(r"\s*(,\s*|\])")


def read_file(content: bytes) -> Lesson:
    """The lesson in `content`. Of a file that is too large, one byte past the limit is enough to say where."""
    if not content.strip():
        raise MalformedError("file", "The file is empty.")
    try:
        if len(content) > MOST_BYTES:
            raise TooLargeError("file", "The file passes its limit of 1 MB.")
        document = parse_json(content, "file")
    except InputError:
        index = _broken_step(content[:MOST_BYTES])
        with nullcontext() if index is None else in_step(index):
            raise
    return Lesson.from_document(document)


def _broken_step(content: bytes) -> int | None:
    """The index of the first step that is not sound JSON, or None if the fault lies outside the steps."""
    encoding = json.detect_encoding(content)
    text = content.decode(encoding, errors="replace")
    found = _STEPS.search(text)
    for index in range(MOST_STEPS + 1):
        if not found or found[0].endswith("]"):
            return None
        try:
            _, end = json.JSONDecoder().raw_decode(text, found.end())
        except (ValueError, RecursionError):
            return index
        start, found = found.end(), _BETWEEN.match(text, end)
        if not found or "\ufffd" in text[start:end]:
            return index
    return MOST_STEPS
