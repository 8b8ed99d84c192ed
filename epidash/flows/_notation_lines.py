"""Reads one line of a typed model, and says in a student's words what is wrong with it."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from epidash.errors import InputError
from epidash.flows._declaration import Flow
from epidash.flows._expressions import Call, Expression, Name, Number
from epidash.flows._notation_tokens import Line, NumberLine, mistake, spelled

MAX_NESTING = 40
MAX_DEPTH = 150
"""Of a formula's tree, which a sum of so many terms also reaches. Code that walks a typed formula may recurse."""
MAX_COEFFICIENT = 1000
MAX_SIDE = 8
FUNCTIONS = ("exp", "ln", "sqrt", "sin", "cos", "abs", "min", "max")
PI = Number(math.pi)

_BUILT_IN = {"time", "pi", *FUNCTIONS}
_STOPS = (";", "end")
_A_FLOW = "`S -> I; beta * S * I / N`"
_WRAPPERS: dict[str, list[str]] = {"model": ["name"], "end": []}
_DECLARING = ("species", "compartment", "const", "var", "unit", "function", "import", "formula", "reaction")
_ADVICE = {
    "**": "Write a power with `^`, as in `I^2`.",
    ",": "A comma cannot stand here. Write numbers with a point and no separators, as in `0.5` or `1000000`.",
    "%": "Write a percentage as a fraction: 5% is `0.05`.",
    "$": "A name cannot begin with `$`. To keep an amount fixed, leave it out of the flows and use it only in rates.",
    "=": "`=` cannot stand inside a formula. Give each value a line of its own.",
    "arrow": "A flow has one arrow. Give each flow a line of its own.",
    ")": "There is a `)` with no `(` before it.",
    **dict.fromkeys("[]{}", "Only round brackets, `(` and `)`, can be used."),
    **dict.fromkeys("<>", "Comparisons cannot be used. Use `min` or `max`, or a dated measure."),
}


@dataclass(slots=True)
class Value:
    """`name = formula`, or `name := formula`."""

    name: str
    formula: Expression
    kept_up: bool
    span: tuple[int, int] | None
    """Where the formula stands in the text, if it is given with `=` and holds no name."""


def statements(line: NumberLine | Line, spellings: dict[str, str]) -> Iterable[tuple[Flow | Value, list[str]]]:
    """Each with the names in its formula, from left to right.

    `spellings` is shared by a text's lines, so that a name keeps the spelling that it first had.
    """
    if isinstance(line, Line):
        return _LineReader(line, spellings).statements()
    name = _own_name(line.name, line.number, spellings)
    return [(Value(name, _number(line.digits, line.number), False, line.span), [])]


def _own_name(word: str, line: int, spellings: dict[str, str]) -> str:
    if (key := spelled(word)) in _BUILT_IN:
        raise mistake(line, f"`{word}` already has a meaning in formulas. Choose another name.")
    return spellings.setdefault(key, word)


def _number(digits: str, line: int) -> Number:
    if math.isinf(value := float(digits)):
        raise mistake(line, "This number is too large to calculate with.")
    return Number(value)


def _depth(formula: Expression) -> int:
    depth, level = 0, [formula]
    while level := [argument for node in level if isinstance(node, Call) for argument in node.args]:
        depth += 1
    return depth


class _LineReader:
    def __init__(self, line: Line, spellings: dict[str, str]) -> None:
        self._line, self._kinds, self._words, self._spellings = line, line.kinds, line.words, spellings
        self._at = 0
        self._names: list[str] = []

    def statements(self) -> Iterator[tuple[Flow | Value, list[str]]]:
        if self._words[0] in _WRAPPERS and self._is_wrapper():
            return
        while (kind := self._kinds[self._at]) != "end":
            if kind == ";":
                self._at += 1
            else:
                self._names = []
                yield self._statement(), self._names

    @property
    def _next(self) -> str:
        """The kind of the token that is to be read."""
        return self._kinds[self._at]

    @property
    def _last(self) -> str:
        """The text of the one before."""
        return self._words[self._at - 1]

    def _takes(self, kind: str) -> bool:
        if found := self._kinds[self._at] == kind:
            self._at += 1
        return found

    def _wrong(self, sentence: str) -> InputError:
        return mistake(self._line.number, sentence)

    def _is_wrapper(self) -> bool:
        """Antimony's `model name()` and `end`, which say nothing here."""
        return _WRAPPERS[self._words[0]] == [kind for kind in self._kinds[1:-1] if kind not in ";*()"]

    def _statement(self) -> Flow | Value:
        stop = self._at
        if self._kinds[stop] == "name" and self._kinds[stop + 1] in ("=", ":="):
            return self._value()
        while self._kinds[stop] not in _STOPS:
            stop += 1
        kinds = self._kinds[self._at : stop]
        if "arrow" in kinds:
            return self._flow(is_named=kinds[:2] == ["name", ":"])
        first = self._words[self._at]
        if "'" in kinds or (kinds[:3] == ["name", "/", "name"] and "=" in kinds and first[0] == "d"):
            raise self._wrong(f"Write flows, such as {_A_FLOW}. The equations follow from them.")
        if kinds[:2] == ["name", "name"] and first in _DECLARING:
            raise self._wrong(f"`{first}` is not part of this notation. Names need no declaring: use them in a flow.")
        if kinds[:5] == ["name", "(", "number", ")", "="]:
            if float(self._words[self._at + 2]) != 0:
                raise self._wrong(f"A value can be given only for day 0, as in `{first} = 100`.")
            return self._value(skipped=3)
        if ">" in kinds or "<" in kinds:
            raise self._wrong(f"Write the arrow as `->`, with one flow for each direction, as in {_A_FLOW}.")
        if "=" in kinds or ":=" in kinds:
            raise self._wrong("Only one name can stand before `=`. It begins with a letter and has no spaces.")
        raise self._wrong(
            f"This is neither a flow, such as {_A_FLOW}, nor a value, such as `beta = 0.5`. Begin a comment with `#`."
        )

    def _value(self, skipped: int = 0) -> Value:
        """`skipped` tokens follow the name, as in `S(0) = 99`."""
        name = self._own_name()
        self._at += skipped
        sign = self._next
        first = self._at = self._at + 1
        if self._next in _STOPS:
            raise self._wrong(f"`{name}` needs a value after `{sign}`.")
        formula = self._formula()
        if sign == ":=" or self._names:
            return Value(name, formula, sign == ":=", None)
        return Value(name, formula, False, (self._line.spans[first][0], self._line.spans[self._at - 1][1]))

    def _flow(self, is_named: bool) -> Flow:
        name = ""
        if is_named:
            name = self._own_name()
            self._at += 1
        takes = self._side()
        if not self._takes("arrow"):
            raise self._astray("Before the arrow stand compartments with `+` between them, as in `A + B -> C`.")
        gives = self._side()
        if self._next == "arrow":
            raise self._wrong(_ADVICE["arrow"])
        if not self._takes(";") and self._next != "end":
            raise self._astray(f"Put a semicolon between the flow and its rate, as in {_A_FLOW}.")
        if not takes and not gives:
            raise self._wrong("A flow needs a compartment on at least one side of the arrow.")
        if self._next in _STOPS:
            raise self._wrong(f"This flow needs a rate after a semicolon, as in {_A_FLOW}.")
        return Flow(name, takes, gives, self._formula())

    def _astray(self, sentence: str) -> InputError:
        return self._wrong(_ADVICE["$"] if self._next == "$" else sentence)

    def _side(self) -> dict[str, float]:
        side: dict[str, float] = {}
        more = self._next in ("name", "number")
        while more:
            how_many = float(self._last) if self._takes("number") else 1.0
            if self._next != "name":
                raise self._wrong(
                    f"A compartment must follow `{self._last[:20]}`. For births or deaths, leave one side empty."
                )
            name = self._own_name()
            side[name] = side.get(name, 0.0) + how_many
            if how_many == 0 or side[name] > MAX_COEFFICIENT:
                raise self._wrong(f"The number before `{name}` must be above 0 and at most {MAX_COEFFICIENT:,}.")
            if len(side) > MAX_SIDE:
                raise self._wrong(f"A flow may have at most {MAX_SIDE} compartments on each side.")
            more = self._takes("+")
        return side

    def _own_name(self) -> str:
        self._at += 1
        return _own_name(self._words[self._at - 1], self._line.number, self._spellings)

    def _formula(self) -> Expression:
        first = self._at
        formula = self._sum(0)
        if self._at - first > MAX_DEPTH and _depth(formula) > MAX_DEPTH:
            raise self._wrong(f"A formula may chain at most {MAX_DEPTH} operations. Name a part of it with `:=`.")
        if self._kinds[self._at] not in _STOPS:
            raise self._unexpected()
        return formula

    def _sum(self, nesting: int) -> Expression:
        formula = self._product(nesting)
        while (sign := self._kinds[self._at]) in ("+", "-"):
            self._at += 1
            formula = Call(sign, (formula, self._product(nesting)))
        return formula

    def _product(self, nesting: int) -> Expression:
        formula = self._signed(nesting)
        while (sign := self._kinds[self._at]) in ("*", "/"):
            self._at += 1
            formula = Call(sign, (formula, self._signed(nesting)))
        return formula

    def _signed(self, nesting: int) -> Expression:
        """As in Antimony, `-a^2` is `-(a^2)` and `a^b^c` is `a^(b^c)`."""
        if nesting > MAX_NESTING:
            raise self._wrong(f"Brackets, signs and powers may be nested at most {MAX_NESTING} deep.")
        kind, word = self._kinds[self._at], self._words[self._at]
        self._at += 1
        if kind == "name":
            formula = self._function(word, nesting + 1) if word in FUNCTIONS else self._name(word)
        elif kind == "number":
            formula = _number(word, self._line.number)
        elif kind == "(":
            formula = self._sum(nesting + 1)
            self._close()
        elif kind in ("-", "+"):
            formula = self._signed(nesting + 1)
            return Call("neg", (formula,)) if kind == "-" else formula
        else:
            self._at -= 1
            if kind in (*_STOPS, *"*/^),"):
                raise self._wrong(f"A name or a number is missing after `{self._last}`.")
            raise self._unexpected()
        if (sign := self._kinds[self._at]) not in ("^", "raised"):
            return formula
        self._at += 1
        return Call(
            "^", (formula, self._signed(nesting + 1) if sign == "^" else _number(self._last, self._line.number))
        )

    def _name(self, word: str) -> Expression:
        if self._kinds[self._at] == "(":
            if word.lower() in ("log", *FUNCTIONS):
                meant = "ln" if word.lower() == "log" else word.lower()
                raise self._wrong(f"There is no function `{word}`. Did you mean `{meant}`?")
            raise self._wrong(
                f"`{word}` is not a function. To multiply, write `{word} * (…)`. "
                f"The functions are {', '.join(FUNCTIONS)}."
            )
        if (key := spelled(word)) == "pi":
            return PI
        self._names.append(name := key if key == "time" else self._spellings.setdefault(key, word))
        return Name(name)

    def _function(self, name: str, nesting: int) -> Expression:
        if not self._takes("("):
            raise self._wrong(f"`{name}` is a function, so brackets must follow it: `{name}(…)`.")
        arguments = [self._sum(nesting)]
        while self._takes(","):
            arguments.append(self._sum(nesting))
        self._close()
        if name in ("min", "max") and len(arguments) < 2:
            raise self._wrong(f"`{name}` needs at least two values, as in `{name}(I, 100)`.")
        if name not in ("min", "max") and len(arguments) > 1:
            raise self._wrong(f"`{name}` takes one value. Write decimals with a point, as in `0.5`.")
        return Call(name, tuple(arguments))

    def _close(self) -> None:
        if not self._takes(")"):
            raise self._wrong("A `(` is never closed.") if self._next in _STOPS else self._unexpected()

    def _unexpected(self) -> InputError:
        kind, word = self._next, self._words[self._at][:20]
        if kind in _ADVICE:
            return self._wrong(_ADVICE[kind])
        if kind == self._kinds[self._at - 1] == "number":
            return self._wrong("Write a number with at most one point and no spaces, as in `0.5` or `1000000`.")
        if kind in ("name", "number", "("):
            return self._wrong(
                f"A sign is missing between `{self._last[:20]}` and `{word}`. To multiply, write `*`; "
                "to add a remark or a unit, begin it with `#`."
            )
        shown = f"`{word}`" if word.isprintable() and word != "`" else f"The character U+{ord(word[0]):04X}"
        return self._wrong(f"{shown} has no meaning here. Formulas use names, numbers, brackets and + - * / ^.")
