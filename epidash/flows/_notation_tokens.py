"""Cuts a typed model into lines of tokens. What a word processor makes of signs and letters reads as the plain text."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

from epidash.errors import InputError

MAX_CHARACTERS = 20_000
MAX_NAME = 60

GREEK = dict(
    zip(
        "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ",
        re.findall(
            r"\w+",
            "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi "
            "chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega",
        ),
        strict=True,
    )
)
_SPELLED = str.maketrans(GREEK)
_ALIKE = {
    "-": "−–—‐‑‒",
    "*": "×·⋅∗∙",
    "/": "÷∕⁄",
    "^": "ˆ",
    "'": "’′",
    "→": "⟶➔➜➝➞⇒⇾🡪\uf0e0\uf0e8\uf0ae",  # The last three are arrows of Word's symbol fonts.
    " ": "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad",
}
_PLAIN = {ord(fancy): plain for plain, all_of in _ALIKE.items() for fancy in all_of}
_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_BREAKS = r"\n\r\x0b\x0c\x85\u2028\u2029"
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0e-\x1f\x7f\ud800-\udfff\ufffe\uffff]")
_TOKEN = re.compile(
    rf"""[^\S{_BREAKS}]*+(?:
      (?P<name>[^\W\d{_RAISED}][^\W{_RAISED}]*)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][+-]?[0-9]+)?)
    | (?P<end>(?:(?:\#|//)(?P<comment>[^{_BREAKS}]*))?(?:\r\n|[{_BREAKS}]|\Z))
    | (?P<arrow>--?>|=>|→)
    | (?P<raised>⁻?[{_RAISED}]+)
    | (?P<sign>:=|≔|\*\*|.))""",
    re.VERBOSE,
)


@dataclass(slots=True)
class Token:
    kind: str
    """`name`, `number`, `arrow`, `raised` (an exponent such as ²), `end`, or the sign itself."""
    text: str
    start: int
    stop: int


@dataclass(slots=True)
class Line:
    number: int
    tokens: list[Token]
    """The last is an `end`."""
    comment: str


def mistake(line: int, sentence: str) -> InputError:
    """The editor marks the line that a message begins with."""
    return InputError("text", f"line {line}: {sentence}")


def spelled(name: str) -> str:
    """What makes two names the same: `β₁` is `beta1`."""
    return name if name.isascii() else unicodedata.normalize("NFKC", name).translate(_SPELLED)


def check_text(text: str) -> None:
    """Refuses one that is too long, or that holds what no file or page could keep."""
    if len(text) > MAX_CHARACTERS:
        raise InputError("text", f"The text has {len(text):,} characters. The most allowed is {MAX_CHARACTERS:,}.")
    if found := _UNPRINTABLE.search(text):
        line = len(re.split(rf"\r\n|[{_BREAKS}]", text[: found.start()]))
        raise mistake(line, f"The invisible character U+{ord(found[0]):04X} cannot be used. Type this line again.")


def lines_of(text: str) -> Iterator[Line]:
    """The lines that hold more than a comment. Tokens give their places in `text` as it is."""
    check_text(text)
    number = 1
    tokens: list[Token] = []
    is_plain = text.isascii()
    for found in _TOKEN.finditer(text if is_plain else text.translate(_PLAIN)):
        kind = found.lastgroup or ""
        word, (start, stop) = found[kind], found.span(kind)
        if not is_plain:
            kind, word = _made_plain(kind, word)
        if kind == "name" and len(word) > MAX_NAME:
            raise mistake(number, f"A name may have at most {MAX_NAME} characters.")
        tokens.append(Token(word if kind == "sign" else kind, word, start, stop))
        if kind == "end":
            if len(tokens) > 1:
                yield Line(number, tokens, text[slice(*found.span("comment"))].strip())
            number, tokens = number + 1, []


def _made_plain(kind: str, word: str) -> tuple[str, str]:
    if kind in ("name", "raised"):
        word = unicodedata.normalize("NFKC", word).replace("−", "-")
    return "?" if kind == "name" and not word.isidentifier() else kind, ":=" if word == "≔" else word
