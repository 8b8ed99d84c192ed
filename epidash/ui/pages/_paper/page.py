"""Makes a paper's page: a model's page with the strip, and with the way to chance where the infected get few."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from epidash.models.model import Model, P
from epidash.ui.content import Action, Answer, Caution
from epidash.ui.context import Context
from epidash.ui.model_page import model_page
from epidash.ui.page import Page
from epidash.ui.pages._paper import strip
from epidash.ui.pages._paper.beds import beds_fact
from epidash.ui.pages._paper.chance import chance_link


def _answer(own: Callable[[Context[P]], Answer], context: Context[P]) -> Answer:
    answer, source = own(context), strip.source_of(context)
    fading = [
        Caution(text, Action("See the odds by chance", href=chance_link(context, source)))
        for text in context.run.warnings(context.say.day)
    ]
    data = strip.strip(context, source)
    facts = [*answer.facts, *(beds_fact(context) if data["whose"] == "yours" else ())]
    return replace(answer, facts=facts, warnings=[*answer.warnings, *fading], data=data)


def paper_page(model: Model[P], *, answer: Callable[[Context[P]], Answer], **rest: Any) -> Page[P]:
    """Takes what `model_page` does."""
    page = model_page(model, answer=partial(_answer, answer), **rest)
    return replace(page, widgets=("Strip",), data=strip.page_data)
