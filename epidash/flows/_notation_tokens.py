"""Cuts a typed model into lines of tokens. What a word processor makes of signs and letters reads as the plain text."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial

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
_BULLET = re.compile(rf"((?:\A|(?<=[{_BREAKS}]))[ \t\ufeff]*+)[•◦▪‣·\uf0b7]")  # The last is Word's own.
_NUMBER = r"(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][+-]?[0-9]++)?"
_LINE = re.compile(
    rf"""(?: [ ]*+(?P<name>[A-Za-z_][A-Za-z_0-9]{{0,{MAX_NAME - 1}}}+) [ ]*+=[ ]*+ (?P<number>{_NUMBER}) [ ]*+
           | (?P<code>(?:[^\#/{_BREAKS}]++|/(?!/))*+) )
         (?:(?:\#|//)(?P<comment>[^{_BREAKS}]*+))? (?:\r\n|[{_BREAKS}]|\Z)""",
    re.VERBOSE,
)
_TOKEN = re.compile(rf"([^\W\d{_RAISED}][^\W{_RAISED}]*)|({_NUMBER})|(--?>|=>|⁻?[{_RAISED}]+|:=|\*\*|\S)")
_KINDS = {**dict.fromkeys(("->", "-->", "=>", "→"), "arrow"), "≔": ":="}


@dataclass(slots=True)
class NumberLine:
    """`name = number`. Most lines are, and they need no tokens."""

    number: int
    comment: str
    name: str
    digits: str
    span: tuple[int, int]


@dataclass
class Line:
    number: int
    comment: str
    kinds: list[str]
    """Each token's: `name`, `number`, `arrow`, `raised` (an exponent such as ²) or the sign itself, and last `end`."""
    words: list[str]
    found: re.Match[str]

    @cached_property
    def spans(self) -> list[tuple[int, int]]:
        """Where each token stands in the text."""
        return [token.span() for token in _TOKEN.finditer(self.found.string, *self.found.span("code"))]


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


def lines_of(text: str) -> Iterator[NumberLine | Line]:
    """The lines that hold more than a comment."""
    check_text(text)
    plain = text if text.isascii() else _BULLET.sub(r"\1 ", text).translate(_PLAIN)
    for number, found in enumerate(_LINE.finditer(plain), 1):
        name, digits, code, comment = found.groups()
        comment = text[found.start("comment") : found.end("comment")].strip() if comment else ""
        if name:
            yield NumberLine(number, comment, name, digits, found.span("number"))
        elif tokens := _TOKEN.findall(code):
            kinds = [
                "name" if name else "number" if digits else _KINDS.get(sign, sign) for name, digits, sign in tokens
            ]
            words = [name or digits or sign for name, digits, sign in tokens]
            if len(code) > MAX_NAME or not code.isascii():
                kinds, words = map(list, zip(*map(partial(_made_plain, number), kinds, words), strict=True))
            yield Line(number, comment, [*kinds, "end"], [*words, ""], found)


def _made_plain(line: int, kind: str, word: str) -> tuple[str, str]:
    kind = "raised" if word[-1] in _RAISED else kind
    if kind in ("name", "raised"):
        word = unicodedata.normalize("NFKC", word).replace("−", "-")
    if kind == "name" and not word.isidentifier():
        return "?", word
    if kind == "name" and len(word) > MAX_NAME:
        raise mistake(line, f"A name may have at most {MAX_NAME} characters.")
    return kind, ":=" if word == "≔" else word
