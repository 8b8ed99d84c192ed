"""A declaration's formulas in writing: as equations in the pages' markup, or as Python."""

import math
import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import count

from epidash.flows._declaration import Declaration
from epidash.flows._expressions import Call, Expression, Name, Number, names_in
from epidash.flows._notation_tokens import GREEK

_LETTERS = {name: letter for letter, name in GREEK.items()}
_PARTS = re.compile(r"([^\W\d_]+)(?:_?(\d+)|_([^\W_]{1,12}))?")
_SUM, _PRODUCT, _SIGNED, _POWER, _ATOM = range(5)
_LEVELS = {"+": _SUM, "-": _SUM, "*": _PRODUCT, "/": _PRODUCT, "neg": _SIGNED, "^": _POWER}
_LONGEST_RATE = 18
_IN_PYTHON = {"ln": "np.log", "abs": "abs", "min": "min", "max": "max"}


def symbol(name: str) -> str:
    """`beta_h` as `β_{h}`, and `R0` as `R_{0}`. A longer name stays as it is."""
    parts = _PARTS.fullmatch(name)
    letter = _LETTERS.get(parts[1], parts[1]) if parts else name
    if not parts or len(letter) > 1:
        return name
    index = parts[2] or parts[3]
    return f"{letter}_{{{index}}}" if index else letter


def width(markup: str) -> int:
    """In characters."""
    return len(re.sub(r"[_^]\{|\}", "", markup))


class Writer:
    """Writes formulas in the markup of `ui/markup.py`. `symbols` replaces the usual symbol of some names."""

    def __init__(self, declaration: Declaration, symbols: Mapping[str, str] | None = None) -> None:
        self._declaration = declaration
        self._names = names = [*declaration.compartments, *declaration.parameters, *declaration.definitions]
        usual = {name: symbol(name) for name in names}
        users = Counter(usual.values())
        # `R0` and `R_0` would look the same.
        usual |= {name: name for name, shown in usual.items() if users[shown] > 1}
        self._symbols = {"time": "time" if "t" in names else "t", **usual, **(symbols or {})}

    def name(self, name: str) -> str:
        return self._symbols.get(name) or symbol(name)

    def formula(self, formula: Expression, level: int = _SUM, raised: bool = False) -> str:
        """In brackets if it binds less tightly than `level`. Markup does not nest, so what is `raised` has none."""
        if isinstance(formula, Name):
            shown = self.name(formula.name)
            return re.sub(r"[{}]", "", shown) if raised else shown
        if isinstance(formula, Number):
            shown = "π" if formula.value == math.pi else f"{formula.value:.12g}".replace("-", "−")
            return f"({shown})" if formula.value < 0 and level > _SUM else shown
        assert isinstance(formula, Call)
        own = _LEVELS.get(formula.op, _ATOM)
        shown = self._call(formula, raised)
        return f"({shown})" if own < level or (own == _SIGNED and level > _SUM) else shown

    @cached_property
    def short_names(self) -> dict[int, str]:
        """By index, a name for each flow whose rate is too long to stand on an arrow."""
        flows = self._declaration.flows
        long = [index for index, flow in enumerate(flows) if width(self.formula(flow.rate)) > _LONGEST_RATE]
        taken = {self.name(name) for name in self._names}
        spare = (name for number in count(1) if (name := f"f_{{{number}}}") not in taken)
        own = {index: self.name(flows[index].name) for index in long}
        return {
            i: name if 0 < width(name) <= _LONGEST_RATE and name not in taken else next(spare)
            for i, name in own.items()
        }

    def equations(self) -> list[str]:
        """Each compartment's change, then the rates and definitions that those use by name."""
        declaration, named = self._declaration, self.short_names
        terms: dict[str, list[str]] = {name: [] for name in declaration.compartments}
        for index, flow in enumerate(declaration.flows):
            rate = named.get(index) or self.formula(flow.rate, _PRODUCT)
            for name, change in flow.changes.items():
                times = "" if abs(change) == 1 else f"{abs(change):g}{' × ' if rate[0].isdigit() else ' '}"
                terms[name].append(f"{'+' if change > 0 else '−'} {times}{rate}")
        lines = [f"{self.name(name)}′ = {_signed_sum(found)}" for name, found in terms.items()]
        lines += [f"{name} = {self.formula(declaration.flows[index].rate)}" for index, name in named.items()]
        used = {name for flow in declaration.flows for name in names_in(flow.rate)}
        defined = []
        for name, formula in reversed(list(declaration.definitions.items())):
            if name in used:
                used.update(names_in(formula))
                defined.append(f"{self.name(name)} = {self.formula(formula)}")
        return list(dict.fromkeys(lines + defined))

    def _call(self, formula: Call, raised: bool) -> str:
        op, first, last = formula.op, formula.args[0], formula.args[-1]
        if op in ("+", "-"):
            left, right = self.formula(first, _SUM, raised), self.formula(last, _PRODUCT, raised)
            return f"{left} {op.replace('-', '−')} {right}"
        if op == "neg":
            return f"−{self.formula(first, _PRODUCT, raised)}"
        if op == "^":
            base = self.formula(first, _ATOM, raised)
            if raised:
                return f"{base}^{self.formula(last, _ATOM, True)}"
            return f"{base}^{{{self.formula(last, _SUM, True)}}}"
        if op in ("*", "/", "mix"):
            # A sign in front of a product needs no brackets, but `a/b c` could be read two ways.
            leading = _SUM if _is(first, "neg") else _SIGNED if _is(first, "/") else _PRODUCT
            left, right = self.formula(first, leading, raised), self.formula(last, _SIGNED, raised)
            words = re.search(r"[^\W\d_]{2}$", left) or re.match(r"[^\W\d_]{2}\w*+(?!\()", right)
            return left + ("/" if op == "/" else " × " if right[0].isdigit() else " · " if words else " ") + right
        inside = ", ".join(self.formula(argument, _SUM, raised) for argument in formula.args)
        return f"|{inside}|" if op == "abs" else f"{ {'sqrt': '√', 'total': 'Σ'}.get(op, op) }({inside})"


def equations(declaration: Declaration, symbols: Mapping[str, str] | None = None) -> list[str]:
    """For `About.equations`."""
    return Writer(declaration, symbols).equations()


def python(formula: Expression, name: Callable[[str], str], level: int = _SUM) -> str:
    """A typed formula as Python that calculates in the same order. `name` gives the code for each name."""
    if isinstance(formula, Name):
        return name(formula.name)
    if isinstance(formula, Number):
        return "np.pi" if formula.value == math.pi else repr(formula.value)
    assert isinstance(formula, Call)
    op, first, last = formula.op, formula.args[0], formula.args[-1]
    own = _LEVELS.get(op, _ATOM)
    if op == "neg":
        code = f"-{python(first, name, _SIGNED)}"
    elif op == "^":
        code = f"{python(first, name, _ATOM)} ** {python(last, name, _SIGNED)}"
    elif own < _ATOM:
        code = f"{python(first, name, own)} {op} {python(last, name, own + 1)}"
    else:
        code = f"{_IN_PYTHON.get(op, f'np.{op}')}({', '.join(python(argument, name) for argument in formula.args)})"
    return f"({code})" if own < level else code


def _is(formula: Expression, op: str) -> bool:
    return isinstance(formula, Call) and formula.op == op


def _signed_sum(terms: list[str]) -> str:
    return re.sub(r"^− ", "−", " ".join(terms).removeprefix("+ ")) or "0"
