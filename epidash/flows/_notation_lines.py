"""Reads one line of a typed model, and says in a student's words what is wrong with it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from epidash.errors import InputError
from epidash.flows._declaration import Flow
from epidash.flows._expressions import Call, Expression, Name, Number
from epidash.flows._notation_tokens import Line, mistake, spelled

MAX_NESTING = 40
MAX_DEPTH = 150
"""Of a formula's tree, which a sum of so many terms also reaches. Code that walks a typed formula may recurse."""
MAX_COEFFICIENT = 1000
MAX_SIDE = 8
FUNCTIONS = ("exp", "ln", "sqrt", "sin", "cos", "abs", "min", "max")
PI = Number(math.pi)

_BUILT_IN = ("time", "pi", *FUNCTIONS)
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
    span: tuple[int, int]
    """Where the formula stands in the text."""


@dataclass(slots=True)
class _Tree:
    formula: Expression
    depth: int = 0


class LineReader:
    def __init__(self, line: Line, spellings: dict[str, str]) -> None:
        """`spellings` is shared by a text's lines, so that a name keeps the spelling that it first had."""
        self._line, self._tokens, self._spellings = line.number, line.tokens, spellings
        self._at = self._nesting = 0
        self._last = self._next = line.tokens[0]

    def statements(self) -> Iterator[Flow | Value]:
        if self._is_wrapper():
            return
        while self._next.kind != "end":
            if not self._takes(";"):
                yield self._statement()

    def _step(self) -> None:
        self._at += 1
        self._last, self._next = self._next, self._tokens[self._at]

    def _takes(self, *kinds: str) -> bool:
        if found := self._next.kind in kinds:
            self._step()
        return found

    def _wrong(self, sentence: str) -> InputError:
        return mistake(self._line, sentence)

    def _is_wrapper(self) -> bool:
        """Antimony's `model name()` and `end`, which say nothing here."""
        expected = _WRAPPERS.get(self._tokens[0].text)
        return expected is not None and expected == [t.kind for t in self._tokens[1:-1] if t.kind not in ";*()"]

    def _statement(self) -> Flow | Value:
        if self._next.kind == "name" and self._tokens[self._at + 1].kind in ("=", ":="):
            return self._value()
        kinds = []
        for index in range(self._at, len(self._tokens)):
            if self._tokens[index].kind in _STOPS:
                break
            kinds.append(self._tokens[index].kind)
        if "arrow" in kinds:
            return self._flow(is_named=kinds[:2] == ["name", ":"])
        first = self._next.text
        if "'" in kinds or (kinds[:3] == ["name", "/", "name"] and "=" in kinds and first[0] == "d"):
            raise self._wrong(f"Write flows, such as {_A_FLOW}. The equations follow from them.")
        if kinds[:2] == ["name", "name"] and first in _DECLARING:
            raise self._wrong(f"`{first}` is not part of this notation. Names need no declaring: use them in a flow.")
        if kinds[:5] == ["name", "(", "number", ")", "="]:
            raise self._wrong(f"Write a starting value without brackets, as in `{first} = 100`.")
        if ">" in kinds or "<" in kinds:
            raise self._wrong(f"Write the arrow as `->`, with one flow for each direction, as in {_A_FLOW}.")
        if "=" in kinds or ":=" in kinds:
            raise self._wrong("Only one name can stand before `=`. It begins with a letter and has no spaces.")
        raise self._wrong(
            f"This is neither a flow, such as {_A_FLOW}, nor a value, such as `beta = 0.5`. Begin a comment with `#`."
        )

    def _value(self) -> Value:
        name = self._own_name()
        self._step()
        kept_up, start = self._last.kind == ":=", self._next.start
        if self._next.kind in _STOPS:
            raise self._wrong(f"`{name}` needs a value after `{self._last.kind}`.")
        return Value(name, self._formula(), kept_up, (start, self._last.stop))

    def _flow(self, is_named: bool) -> Flow:
        name = ""
        if is_named:
            name = self._own_name()
            self._step()
        takes = self._side()
        if not self._takes("arrow"):
            raise self._astray("Before the arrow stand compartments with `+` between them, as in `A + B -> C`.")
        gives = self._side()
        if self._next.kind == "arrow":
            raise self._wrong(_ADVICE["arrow"])
        if not self._takes(";") and self._next.kind != "end":
            raise self._astray(f"Put a semicolon between the flow and its rate, as in {_A_FLOW}.")
        if not takes and not gives:
            raise self._wrong("A flow needs a compartment on at least one side of the arrow.")
        if self._next.kind in _STOPS:
            raise self._wrong(f"This flow needs a rate after a semicolon, as in {_A_FLOW}.")
        return Flow(name, takes, gives, self._formula())

    def _astray(self, sentence: str) -> InputError:
        return self._wrong(_ADVICE["$"] if self._next.kind == "$" else sentence)

    def _side(self) -> dict[str, float]:
        side: dict[str, float] = {}
        more = self._next.kind in ("name", "number")
        while more:
            how_many = float(self._last.text) if self._takes("number") else 1.0
            if self._next.kind != "name":
                raise self._wrong(
                    f"A compartment must follow `{self._last.text[:20]}`. For births or deaths, leave one side empty."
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
        self._step()
        word, key = self._last.text, spelled(self._last.text)
        if key in _BUILT_IN:
            raise self._wrong(f"`{word}` already has a meaning in formulas. Choose another name.")
        return self._spellings.setdefault(key, word)

    def _formula(self) -> Expression:
        if self._next.kind == "number" and self._tokens[self._at + 1].kind in _STOPS:  # Most lines, so it is quick.
            self._step()
            return self._number().formula
        formula = self._sum().formula
        if self._next.kind not in _STOPS:
            raise self._unexpected()
        return formula

    def _sum(self) -> _Tree:
        tree = self._product()
        while self._next.kind in ("+", "-"):
            self._step()
            tree = self._call(self._last.kind, tree, self._product())
        return tree

    def _product(self) -> _Tree:
        tree = self._signed()
        while self._next.kind in ("*", "/"):
            self._step()
            tree = self._call(self._last.kind, tree, self._signed())
        return tree

    def _signed(self) -> _Tree:
        """As in Antimony, `-a^2` is `-(a^2)` and `a^b^c` is `a^(b^c)`."""
        if self._nesting > MAX_NESTING:
            raise self._wrong(f"Brackets, signs and powers may be nested at most {MAX_NESTING} deep.")
        self._nesting += 1
        if (sign := self._next.kind) in ("-", "+"):
            self._step()
            tree = self._call("neg", self._signed()) if sign == "-" else self._signed()
        else:
            tree = self._atom()
            if (sign := self._next.kind) in ("^", "raised"):
                self._step()
                tree = self._call("^", tree, self._signed() if sign == "^" else self._number())
        self._nesting -= 1
        return tree

    def _atom(self) -> _Tree:
        if self._takes("number"):
            return self._number()
        if self._takes("("):
            tree = self._sum()
            self._close()
            return tree
        if not self._takes("name"):
            if self._next.kind in (*_STOPS, *"*/^),"):
                raise self._wrong(f"A name or a number is missing after `{self._last.text}`.")
            raise self._unexpected()
        word = self._last.text
        if word in FUNCTIONS:
            return self._function(word)
        if self._next.kind == "(":
            if word.lower() in ("log", *FUNCTIONS):
                meant = "ln" if word.lower() == "log" else word.lower()
                raise self._wrong(f"There is no function `{word}`. Did you mean `{meant}`?")
            raise self._wrong(
                f"`{word}` is not a function. To multiply, write `{word} * (…)`. "
                f"The functions are {', '.join(FUNCTIONS)}."
            )
        key = spelled(word)
        return _Tree(PI if key == "pi" else Name(key if key == "time" else self._spellings.setdefault(key, word)))

    def _number(self) -> _Tree:
        value = float(self._last.text)
        if not math.isfinite(value):
            raise self._wrong("This number is too large to calculate with.")
        return _Tree(Number(value))

    def _function(self, name: str) -> _Tree:
        if not self._takes("("):
            raise self._wrong(f"`{name}` is a function, so brackets must follow it: `{name}(…)`.")
        arguments = [self._sum()]
        while self._takes(","):
            arguments.append(self._sum())
        self._close()
        if name in ("min", "max") and len(arguments) < 2:
            raise self._wrong(f"`{name}` needs at least two values, as in `{name}(I, 100)`.")
        if name not in ("min", "max") and len(arguments) > 1:
            raise self._wrong(f"`{name}` takes one value. Write decimals with a point, as in `0.5`.")
        return self._call(name, *arguments)

    def _close(self) -> None:
        if not self._takes(")"):
            raise self._wrong("A `(` is never closed.") if self._next.kind in _STOPS else self._unexpected()

    def _call(self, op: str, *arguments: _Tree) -> _Tree:
        depth = 1 + max([argument.depth for argument in arguments])
        if depth > MAX_DEPTH:
            raise self._wrong(f"A formula may chain at most {MAX_DEPTH} operations. Name a part of it with `:=`.")
        return _Tree(Call(op, tuple([argument.formula for argument in arguments])), depth)

    def _unexpected(self) -> InputError:
        kind, word = self._next.kind, self._next.text[:20]
        if kind in _ADVICE:
            return self._wrong(_ADVICE[kind])
        if kind == self._last.kind == "number":
            return self._wrong("Write a number with at most one point and no spaces, as in `0.5` or `1000000`.")
        if kind in ("name", "number", "("):
            return self._wrong(
                f"A sign is missing between `{self._last.text[:20]}` and `{word}`. To multiply, write `*`; "
                "to add a remark or a unit, begin it with `#`."
            )
        shown = f"`{word}`" if word.isprintable() and word != "`" else f"The character U+{ord(word[0]):04X}"
        return self._wrong(f"{shown} has no meaning here. Formulas use names, numbers, brackets and + - * / ^.")
