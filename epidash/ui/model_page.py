"""Makes a model's page: its own panels, then the tools that every model has."""

from collections.abc import Callable, Sequence

from epidash.models.model import Model, P
from epidash.ui.content import Answer
from epidash.ui.context import Context
from epidash.ui.page import About, Page, Panel, Step
from epidash.ui.tools import tools_for


def model_page(
    model: Model[P],
    *,
    title: str,
    question: str,
    blurb: str,
    answer: Callable[[Context[P]], Answer],
    panels: Sequence[Panel[P]],
    about: About,
    lesson: Sequence[Step[P]],
) -> Page[P]:
    return Page(
        model.name, title, question, blurb, model.params, answer, [*panels, *tools_for(model)],
        about, model.presets, lesson, model,
    )  # fmt: skip
