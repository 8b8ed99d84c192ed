"""The pages in groups, for the menu and the home page."""

from dataclasses import dataclass
from functools import cache

from epidash.ui import catalogue


@dataclass(frozen=True)
class Entry:
    name: str
    title: str
    question: str
    blurb: str


_PLAIN_PAGES = (
    Entry("course", "Lessons", "A short course, from SIR to bifurcations", "In each step you predict, try and notice."),
    Entry(
        "write", "Write a lesson", "What should my class try?",
        "Set any page as you want it, add it as a step, and hand the lesson on as a link or a worksheet.",
    ),
)  # fmt: skip
_GROUPS = {"Plan": ("outbreak", "compare"), "Strategies": (), "Learn": ("course", "custom", "write"), "Data": ("data",)}


@cache
def entries() -> dict[str, Entry]:
    pages = (Entry(page.name, page.title, page.question, page.blurb) for page in catalogue.pages().values())
    return {entry.name: entry for entry in (*pages, *_PLAIN_PAGES)}


@cache
def groups() -> dict[str, list[Entry]]:
    """A page that is in no other group is one of the strategies."""
    placed = {name for names in _GROUPS.values() for name in names}
    others = [name for name in entries() if name not in placed]
    return {
        title: [entries()[name] for name in names or others if name in entries()] for title, names in _GROUPS.items()
    }
