"""A lesson as the text that follows a link's `#lesson=`, which browsers send to no server.

The text is the version and then a part for the heading and one for each step, with dots between them. The parts
are one deflate stream, so a step that is like the last costs little; but each ends on a byte and has its own
checksum, so damage can be laid at one step.
"""

import base64
import json
import zlib
from typing import Any

from epidash.errors import MalformedError, TooLargeError
from epidash.models.checking import parse_json
from epidash.models.scenario import VERSION, check_version
from epidash.ui._lessons.document import Lesson, check_count, in_step

MOST_CHARACTERS = 64_000
_MOST_PART_BYTES = 32_768
_FLUSH = b"\x00\x00\xff\xff"  # Every part would end in this, so it is left off.
_CHECK_BYTES = 3
_DAMAGED = "The link is damaged or cut short here. Ask for the whole link, or for the lesson's file."
_TOO_LONG = f"The lesson's link passes its limit of {MOST_CHARACTERS:,} characters here. Split the lesson in two."


def pack(lesson: Lesson) -> str:
    deflater = zlib.compressobj(9, wbits=-15)

    def part(value: Any) -> str:
        content = json.dumps(value, separators=(",", ":"), ensure_ascii=False).encode()
        deflated = (deflater.compress(content) + deflater.flush(zlib.Z_SYNC_FLUSH)).removesuffix(_FLUSH)
        return base64.urlsafe_b64encode(_checksum(content) + deflated).decode().rstrip("=")

    packed = f"{VERSION}.{part([lesson.title, lesson.aim, len(lesson.steps)])}"
    for index, step in enumerate(lesson.steps):
        packed += f".{part(step.document())}"
        if len(packed) > MOST_CHARACTERS:
            with in_step(index):
                raise TooLargeError("", _TOO_LONG)
    # The final letter keeps a mail program from taking a last "-" or "_" for punctuation.
    return f"{packed}.e"


def unpack(packed: str) -> Lesson:
    version, *parts = packed[: MOST_CHARACTERS + 2].split(".")
    if not (version.isdecimal() and len(version) < 9):
        raise MalformedError("link", "This is not the link of a lesson.")
    check_version(int(version), "version")
    inflater = zlib.decompressobj(wbits=-15)

    def read(position: int) -> Any:
        try:
            raw = base64.urlsafe_b64decode(parts[position] + "==")
            content = inflater.decompress(raw[_CHECK_BYTES:] + _FLUSH, _MOST_PART_BYTES)
        except (IndexError, ValueError, zlib.error):
            raise MalformedError("link", _DAMAGED) from None
        if inflater.unconsumed_tail:
            raise TooLargeError("link", "The link holds more here than a lesson can.")
        if raw[:_CHECK_BYTES] != _checksum(content):
            raise MalformedError("link", _DAMAGED)
        return parse_json(content, "link")

    try:
        title, aim, count = read(0)
        indexes = range(count)
    except (TypeError, ValueError):
        raise MalformedError("link", "The link is damaged or cut short before its first step.") from None
    check_count(count)
    steps = []
    for index in indexes:
        with in_step(index):
            steps.append(read(index + 1))
    return Lesson.from_document({"version": VERSION, "title": title, "aim": aim, "steps": steps})


def _checksum(content: bytes) -> bytes:
    return zlib.crc32(content).to_bytes(4)[:_CHECK_BYTES]
