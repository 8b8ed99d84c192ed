"""What a page sends to the browser. Text may hold the markup of `markup`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol


class Drawable(Protocol):
    def to_dict(self) -> dict[str, Any]: ...


@dataclass(frozen=True)
class Fact:
    """One headline figure, with a line that says what it compares with."""

    label: str
    value: str
    note: str = ""


@dataclass(frozen=True)
class Action:
    """A button that sets some parameters, or a link to `href` (relative, such as `feedback?v=1`)."""

    label: str
    params: Mapping[str, Any] = field(default_factory=dict)
    href: str = ""


@dataclass(frozen=True)
class Caution:
    """A warning that ends in a link, or in a button that sets some parameters."""

    text: str
    action: Action


@dataclass(frozen=True)
class Table:
    """The first cell of each row is its heading."""

    head: Sequence[str]
    rows: Sequence[Sequence[str]]
    title: str = ""


@dataclass(frozen=True)
class Answer:
    headline: str
    """One or two sentences that someone who has never seen an equation can repeat."""
    why: str = ""
    facts: Sequence[Fact] = ()
    actions: Sequence[Action] = ()
    warnings: Sequence[str | Caution] = ()
    tone: Literal["neutral", "good", "bad"] = "neutral"
    choices: Mapping[str, Sequence[tuple[Any, str]]] = field(default_factory=dict)
    """For parameters whose options depend on data: each one's values and labels.

    A column is named `table.column`, and a panel's option `panel.option`.
    """
    data: Any = None
    """JSON for the page's own script, which finds it at `store.result.answer.data`."""


@dataclass(frozen=True)
class Content:
    """The inside of a panel, shown in this order: lead, facts, figures, caption, tables, actions."""

    figures: Sequence[Drawable] = ()
    caption: str = ""
    tables: Sequence[Table] = ()
    actions: Sequence[Action] = ()
    facts: Sequence[Fact] = ()
    lead: str = ""
    data: Any = None
    """JSON for the page's own script, which finds it at `store.panels[id].content.data`."""
