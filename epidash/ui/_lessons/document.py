"""A written lesson, and the checks of its versioned document. docs/teaching.md describes the format."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from epidash.errors import InputError, TooLargeError
from epidash.models.checking import check_keys, unknown
from epidash.models.scenario import VERSION, check_version
from epidash.ui import catalogue
from epidash.ui.page import Page
from epidash.ui.state import State, open_link

MOST_STEPS = 30
MOST_SLIDERS = 5
_TEXTS = {
    "title": ("The title", 100),
    "aim": ("The aim", 300),
    "predict": ("What to predict", 400),
    "notice": ("What to notice", 600),
    "link": ("The scenario's link", 8000),
    "before": ("The link of the scenario before", 8000),
    "plot": ("The plot", 60),
    "notice_plot": ("The plot for what to notice", 60),
    "sliders": ("A slider's name", 80),
}
"""By key, what a text is called and its most characters."""
_STEP_KEYS = ("title", "predict", "notice", "link", "before", "plot", "notice_plot", "sliders")
_NOT_TEXT = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\ud800-\udfff]")
_OUTSIDE_A_LESSON = {"lesson": 0, "step": 0, "tried": False, "reveal": False, "mode": "normal", "plot": ""}


@dataclass(frozen=True)
class WrittenStep:
    title: str
    predict: str
    notice: str
    page: Page[Any]
    after: State
    before: State | None = None
    """What shows while students predict. Without it they see empty axes."""
    plot: str = ""
    notice_plot: str = ""
    sliders: tuple[str, ...] | None = None
    """None leaves the choice to the page."""

    def document(self) -> dict[str, Any]:
        values = {
            "title": self.title,
            "predict": self.predict,
            "notice": self.notice,
            "link": f"{self.page.name}?{self.after.query()}",
            "before": self.before and f"{self.page.name}?{self.before.query()}",
            "plot": self.plot,
            "notice_plot": self.notice_plot,
            "sliders": None if self.sliders is None else list(self.sliders),
        }
        return {key: value for key, value in values.items() if value not in ("", None)}


@dataclass(frozen=True)
class Lesson:
    title: str
    aim: str
    steps: tuple[WrittenStep, ...]

    @classmethod
    def from_document(cls, document: Any) -> "Lesson":
        if isinstance(document, Mapping) and "model" in document:
            raise InputError("lesson", "This is a scenario file and not a lesson. Load it from Share.")
        fields = check_keys(document, ("version", "title", "aim", "steps"), "lesson")
        check_version(fields.get("version"), "version")
        steps = fields.get("steps")
        if not isinstance(steps, list) or not steps:
            raise InputError("steps", "A lesson needs a list of at least one step.")
        check_count(len(steps))
        checked = []
        for index, step in enumerate(steps):
            with in_step(index):
                checked.append(_step(check_keys(step, _STEP_KEYS, "")))
        return cls(_text("title", fields.get("title")), _text("aim", fields.get("aim")), tuple(checked))

    def document(self) -> dict[str, Any]:
        steps = [step.document() for step in self.steps]
        return {"version": VERSION, "title": self.title, "aim": self.aim, "steps": steps}


@contextmanager
def in_step(index: int) -> Iterator[None]:
    """Lay any refusal at the door of a step, counted from 0."""
    try:
        yield
    except InputError as error:
        raise type(error)(f"steps.{index}.{error.field}".rstrip("."), f"Step {index + 1}: {error.reason}") from None


def check_count(steps: int) -> None:
    if steps > MOST_STEPS:
        with in_step(MOST_STEPS):
            raise TooLargeError("", f"A lesson may have at most {MOST_STEPS} steps, and this one has {steps}.")


def _step(fields: Mapping[str, Any]) -> WrittenStep:
    texts = {key: _text(key, fields.get(key)) for key in _STEP_KEYS if key != "sliders"}
    if not texts["link"]:
        raise InputError("link", "The scenario's link is missing.")
    page, after = _scenario("link", texts["link"])
    first_page, before = _scenario("before", texts["before"]) if texts["before"] else (page, None)
    if first_page is not page:
        raise InputError("before", f"The scenario before must be on the step's own page, /{page.name}.")
    _check_plot("plot", texts["plot"], page, after)
    _check_plot("notice_plot", texts["notice_plot"], page, after)
    return WrittenStep(
        texts["title"], texts["predict"], texts["notice"], page, after, before,
        texts["plot"], texts["notice_plot"], _sliders(fields.get("sliders")),
    )  # fmt: skip


def _text(key: str, value: Any) -> str:
    name, most = _TEXTS[key]
    if value is None:
        return ""
    if not isinstance(value, str):
        raise InputError(key, f"{name} must be text, in quotes.")
    if len(value) > most:
        raise TooLargeError(key, f"{name} has {len(value):,} characters, and may have at most {most:,}.")
    # Word processors paste their line breaks as control characters.
    return _NOT_TEXT.sub(" ", value).strip()


def _scenario(key: str, link: str) -> tuple[Page[Any], State]:
    path, _, query = link.partition("#")[0].partition("?")
    try:
        page = catalogue.find(path.removesuffix("/").rpartition("/")[2])
    except InputError as error:
        raise InputError(key, error.reason) from None
    state, problems = open_link(page, query)
    if problems:
        raise InputError(key, f"{_TEXTS[key][0]} cannot be read. {problems[0]}")
    return page, replace(state, view=state.view.model_copy(update=_OUTSIDE_A_LESSON))


def _check_plot(key: str, plot: str, page: Page[Any], state: State) -> None:
    panels = {panel.id: panel for panel in page.panels}
    name = re.sub(r"\.[2-9]$", "", plot)
    if plot and name not in panels:
        raise unknown(key, plot, panels, "plot")
    if plot and not panels[name].shows(state.params):
        raise InputError(key, f"This scenario does not have the plot “{panels[name].title}”. Choose another.")


def _sliders(names: Any) -> tuple[str, ...] | None:
    if names is None:
        return None
    if not isinstance(names, list) or len(names) > MOST_SLIDERS:
        raise InputError("sliders", f"The sliders must be a list of at most {MOST_SLIDERS} names.")
    return tuple(dict.fromkeys(_text("sliders", name) for name in names))
