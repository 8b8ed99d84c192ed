"""The built-in lessons: their order as a course, and each as a written lesson for a teacher to change."""

import re
from dataclasses import dataclass, replace
from typing import Any

from epidash.models.checking import check, unknown
from epidash.ui import catalogue
from epidash.ui._lessons.document import Lesson, WrittenStep
from epidash.ui.context import Context
from epidash.ui.page import Page
from epidash.ui.state import State, open_link

_MINUTES_A_STEP = 5
_SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")


@dataclass(frozen=True)
class Entry:
    name: str
    """Of the page whose lesson this is."""
    part: str
    title: str
    aim: str

    @property
    def page(self) -> Page[Any]:
        return catalogue.find(self.name)

    @property
    def minutes(self) -> int:
        return _MINUTES_A_STEP * len(self.page.lesson)

    def link(self, mode: str = "normal") -> str:
        """To its first step."""
        state = _state(self.page, self.page.lesson[0].before)
        view = state.view.model_copy(update={"lesson": 1, "mode": mode})
        return f"{self.name}?{replace(state, view=view).query()}"


_SPREAD, _CONTROL, _DYNAMICS = "How an epidemic runs", "What measures can do", "When measures follow cases"
_ENTRIES = (
    Entry("custom", _SPREAD, "The SIR model",
          "See why an epidemic ends before all are infected, and what R₀, herd immunity and a flatter curve mean."),
    Entry("timing", _SPREAD, "Overshoot and timing",
          "See that a wave runs past herd immunity, and why an early lockdown that ends can merely put it off."),
    Entry("stages", _SPREAD, "Cases that are not alike",
          "Find what changes when a few cases do most of the spreading, and what measures aimed at them achieve."),
    Entry("isolation", _CONTROL, "Isolation and hidden spread",
          "Work out how many cases must be found when many of them have no symptoms."),
    Entry("testing", _CONTROL, "Distancing against testing",
          "Compare two ways to bring R below 1 by their speed, and count the tests that one of them needs."),
    Entry("waves", _CONTROL, "Second waves",
          "Tell when reopening brings a second wave, and what rules one out."),
    Entry("outbreak", _CONTROL, "Choosing a response",
          "Weigh options as a health department does: by beds, by timing and by whom to vaccinate."),
    Entry("threshold", _DYNAMICS, "Switching at a threshold",
          "Read a phase portrait of measures that switch on and off, and find how late they can start."),
    Entry("feedback", _DYNAMICS, "Tipping points and bifurcations",
          "See one rule end an epidemic or trap it, by where it starts, and find where the trap disappears."),
)  # fmt: skip


def entries() -> list[Entry]:
    return [entry for entry in _ENTRIES if entry.name in catalogue.pages() and entry.page.lesson]


def find(name: str) -> Entry:
    known = {entry.name: entry for entry in entries()}
    if name not in known:
        raise unknown("lesson", name, known, "lesson")
    return known[name]


def copy_of(entry: Entry) -> Lesson:
    """A page's lesson, with the numbers in what to notice as they are computed now."""
    page = entry.page
    steps = []
    for step in page.lesson:
        after = _state(page, step.after)
        notice = step.notice(Context(after.params, after.view, page.model))
        title, predict, notice = (_as_typed(text) for text in (step.title, step.predict, notice))
        steps.append(WrittenStep(title, predict, notice, page, after, _state(page, step.before), "", step.panel))
    return Lesson(entry.title, entry.aim, tuple(steps))


def _state(page: Page[Any], params: Any) -> State:
    return replace(open_link(page, "")[0], params=check(page.params, params))


def _as_typed(text: str) -> str:
    """Without the page's markup, which a teacher's text does not have."""
    text = re.sub(r"_\{(\d+)\}", lambda found: found[1].translate(_SUBSCRIPTS), text)
    return re.sub(r"([_^])\{([^}]*)\}", r"\1\2", text).replace("**", "")
