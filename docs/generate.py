"""Rewrites the generated blocks of the docs: `python -m docs.generate [FILE…]`.

A block runs from `<!-- KIND MODEL -->` to `<!-- end -->`. The kinds are the keys of `_BLOCKS`.
"""

import re
import sys
from pathlib import Path

from epidash import validation
from epidash.analyses.registry import analyses_of
from epidash.models import links, registry
from epidash.models.params import Declared, declarations
from epidash.ui import catalogue
from epidash.ui.markup import to_html

_BLOCK = re.compile(r"(<!-- (\w+) ?(\w*) -->\n).*?(<!-- end -->)", re.DOTALL)
_SHARED = ("burden", "uncertainty", "sensitivity", "planner")


def _table(head: tuple[str, ...], rows: list[tuple[str, ...]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [head, ("---",) * len(head), *rows])


def _allowed(declared: Declared) -> str:
    span = f"{declared.low:g} to {declared.high:g}"
    if declared.row:
        columns = ", ".join(f"`{name}`" for name in declarations(declared.row))
        return f"{span} rows of {columns}"
    allowed = {
        "choice": ", ".join(f"`{value}`" for value in declared.choices),
        "flag": "true, false",
        "date": "ISO date",
        "text": f"up to {declared.high:,g} characters",
    }.get(declared.kind, span if declared.unit.startswith("share") else f"{span} {declared.unit}".strip())
    if len(declared.choices) > 20:
        allowed = f"one of {len(declared.choices)} codes, such as `{next(iter(declared.choices))}`"
    return f"{allowed}; null: {declared.null.lower()}" if declared.null else allowed


def _default(value: object) -> str:
    if isinstance(value, list):
        if any(isinstance(cell, list) for row in value for cell in row.values()):
            return "an example"
        return "; ".join(f"({', '.join(_default(cell) for cell in row.values())})" for row in value) or "no rows"
    if isinstance(value, str) and (not value or "\n" in value):
        return "an example" if value else "empty"
    return f"{value:.6g}" if isinstance(value, float) else "null" if value is None else str(value).lower()


def _parameters(model: str) -> str:
    params = registry.get(model).params
    rows = [
        (
            f"`{name}`",
            to_html(d.symbol),
            _default(links.defaults(params)[name]),
            _allowed(d),
            to_html(f"{d.label}. {d.help}"),
        )
        for name, d in declarations(params).items()
    ]
    return _table(("Name", "Symbol", "Default", "Allowed", "Meaning"), rows)


def _equations(model: str) -> str:
    about = catalogue.find(model).about
    assert about
    return "\n".join(f"- {to_html(line)}" for line in about.equations) + f"\n\n{to_html(about.terms)}".replace(
        "*", "\\*"
    )


def _analysis_table(model: str, shared: bool) -> str:
    rows = [
        (f"`{name}`", found.description, ", ".join(f"`{option}`" for option in declarations(found.options)))
        for name, found in analyses_of(model).items()
        if (name in _SHARED) == shared
    ]
    return _table(("Analysis", "Gives", "Options"), rows)


_BLOCKS = {
    "parameters": _parameters,
    "equations": _equations,
    "analyses": lambda model: _analysis_table(model, False),
    "tools": lambda model: _analysis_table(model, True),
    "validation": lambda _: validation.to_markdown(validation.sections()),
}


def refreshed(text: str) -> str:
    return _BLOCK.sub(lambda block: f"{block[1]}{_BLOCKS[block[2]](block[3])}\n{block[4]}", text)


if __name__ == "__main__":
    for path in [Path(name) for name in sys.argv[1:]] or Path(__file__).parent.rglob("*.md"):
        path.write_text(refreshed(path.read_text(encoding="utf-8")), encoding="utf-8")
