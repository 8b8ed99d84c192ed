"""/compare: up to eight scenarios together, across models too."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache, partial
from typing import Any, Literal, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import links
from epidash.models import params as declare
from epidash.models.params import Declared, IsoDate, Params, Whole, declarations
from epidash.models.scenario import Scenario
from epidash.ui import catalogue, palette
from epidash.ui.content import Action, Answer, Content, Table
from epidash.ui.context import Context, place
from epidash.ui.figure import Figure
from epidash.ui.markup import plain
from epidash.ui.page import Brief, Page, Panel
from epidash.ui.pages._compare import tables
from epidash.ui.pages._compare.answer import answer
from epidash.ui.pages._compare.measures import isolates
from epidash.ui.pages._compare.outcomes import Comparison, Outcome
from epidash.ui.pages.custom import _compare as _typed
from epidash.ui.pages.custom._common import writer_of
from epidash.ui.settings_table import in_words, label_of
from epidash.ui.state import State, open_link, scenario_of
from epidash.ui.view import View

_CURVES = {
    "infectious": "Infectious at once",
    "new_infections": "New infections a day",
    "infected_total": "Infections so far",
}
_NOTHING = tables.NOTHING
_TOLD_ABOVE = ("options", "chosen")  # An outbreak's measures, which stand in words among the assumptions.


class Compared(Params):
    name: str = declare.text(..., 60, "Name")
    link: str = declare.text(..., links.MAX_LENGTH, "Link")


class CompareParams(Params):
    series: Literal["infectious", "new_infections", "infected_total"] = declare.choice("infectious", _CURVES, "Curve")
    baseline: Whole = declare.whole(1, 1, 8, "Baseline", help="The table gives differences from this one.")
    scenarios: tuple[Compared, ...] = declare.rows(
        (), Compared, 0, 8, "Scenarios", new_row={"name": "New scenario", "link": "timing?v=1"},
        help="Paste the link of any model page. Changes here go into this page's link; your pins stay as they are.",
    )  # fmt: skip
    start_date: IsoDate | None = declare.date(
        None, "Date of day 0", null="No date", help="For the scenarios that have no date of their own."
    )

    @model_validator(mode="after")
    def _links_open(self) -> Self:
        self._read()
        return self

    def opened(self) -> list[Scenario]:
        return [scenario for scenario, _ in self._read()]

    def _read(self) -> list[tuple[Scenario, State]]:
        found = []
        for index, row in enumerate(self.scenarios):
            try:
                scenario = scenario_of(row.link.strip())[0]
            except InputError as error:
                raise InputError(f"scenarios.{index}.link", f"This link cannot be read. {error}") from None
            query = row.link.strip().partition("#")[0].partition("?")[2]
            if self.start_date and not scenario.params.start_date:
                scenario = scenario.changed(start_date=self.start_date)
            state = replace(open_link(catalogue.find(scenario.model.name), query)[0], params=scenario.params)
            found.append((replace(scenario, name=row.name or f"Scenario {index + 1}"), state))
        return found


_Context = Context[CompareParams]


@lru_cache(maxsize=4)  # The answer and each panel ask.
def _compared(params: CompareParams, view: View) -> Comparison | _typed.Comparison:
    """A typed model has no shares of a population, so a comparison with one is made apart."""
    read = params._read()
    scenarios = [scenario for scenario, _ in read]
    if _typed.has_typed(scenarios):
        return _typed.Comparison(scenarios, view, params.baseline)
    outcomes = [Outcome(scenario, state.options.get("burden")) for scenario, state in read]
    own_links = [
        f"{scenario.model.name}?{replace(state, view=View(name=scenario.name)).query()}" for scenario, state in read
    ]
    return Comparison.of(outcomes, own_links, view, params.baseline)


def _answer(context: _Context) -> Answer:
    if not context.params.scenarios:
        return Answer(
            "There is nothing to compare yet.",
            "On any model's page, set up a scenario and press **Pin**. Pinned scenarios appear here.",
            actions=[Action("Open the timing page", href="timing")],
        )
    comparison = _compared(context.params, context.view)
    if isinstance(comparison, Comparison):
        return answer(comparison)
    if len({_equations(scenario) for scenario in context.params.opened()}) == 1:
        return comparison.answer()
    headline = (
        "These scenarios have different equations, so **none can be called the best**. The table has their peaks."
    )
    return replace(comparison.answer(), headline=headline)


def _equations(scenario: Scenario) -> tuple[str, ...]:
    return tuple(writer_of(scenario.params.typed).equations()) if _typed.has_typed([scenario]) else ()


def _populations_differ(params: CompareParams) -> bool:
    return len({scenario.params.population for scenario in params.opened()}) > 1


def _curves(context: _Context) -> Content:
    if not context.params.scenarios:
        return Content()
    view, caption = context.view, "The thick line is the baseline."
    if view.units == "people" and _counts_people(context.params) and _populations_differ(context.params):
        view = view.model_copy(update={"units": "percent"})
        caption += " The populations differ, so the plot is in percent."
    comparison = _compared(context.params, view)
    if not isinstance(comparison, Comparison):
        return comparison.curves()
    say, column, baseline = comparison.say, context.params.series, comparison.baseline
    figure = Figure(say.time_axis(), say.amount_axis(_CURVES[column]), by_x=True, height=380)
    if not any(
        entry.outcome.scenario.params == baseline.outcome.unchecked.scenario.params for entry in comparison.entries
    ):
        free, alone = place([baseline.outcome.unchecked.scenario], say)[0], len(comparison.by_disease) == 1
        label = "Doing nothing" if alone else f"{baseline.label}, doing nothing"
        figure.line(free.t, free.amount(column), label, palette.BASELINE, dash="dot", width=2)
    for entry in comparison.entries:
        other, width = entry.other, 3.5 if entry is baseline else 2
        figure.line(other.t, other.amount(column), other.label, other.colour, dash=other.dash, width=width)
    if comparison.mixes_models and column == "infectious":
        caption += f" {tables.UNLIKE_PEAKS}"
    return Content([figure], caption)


def _outcomes(context: _Context) -> Content:
    comparison = _compared(context.params, context.view)
    return tables.infections(comparison) if isinstance(comparison, Comparison) else comparison.outcomes()


def _of_people(draw: Callable[[Comparison], Content], context: _Context) -> Content:
    comparison = _compared(context.params, context.view)
    return draw(comparison) if isinstance(comparison, Comparison) else Content()


def _counts_people(params: CompareParams) -> bool:
    return bool(params.scenarios) and not _typed.has_typed(params.opened())


def _setting(scenario: Scenario, name: str, declared: Declared) -> str:
    value = getattr(scenario.params, name)
    if name == "strategy" and value == "none" and isolates(scenario.params):
        return "Isolation alone"
    return in_words(declared, value) or _NOTHING


def _differences(context: _Context) -> Content:
    if not isinstance(comparison := _compared(context.params, context.view), Comparison):
        return comparison.differences()
    scenarios = context.params.opened()
    columns: list[dict[str, Any]] = [
        {
            "Model": catalogue.find(scenario.model.name).title,
            **{
                label_of(declared): _setting(scenario, name, declared)
                for name, declared in declarations(scenario.model.params).items()
                if declared.applies(scenario.params) and name not in _TOLD_ABOVE and not declared.hidden
            },
        }
        for scenario in scenarios
    ]
    labels = dict.fromkeys(label for column in columns for label in column)
    rows = [(label, *(column.get(label, _NOTHING) for column in columns)) for label in labels]
    rows = [row for row in rows if len(set(row[1:])) > 1]
    if not rows:
        return Content(caption="These scenarios have the same settings.")
    caption = "A dash means that the setting does not apply." if any(_NOTHING in row for row in rows) else ""
    if comparison.mixes_models:
        with_main = context.view.mode != "brief"  # A brief has told the measures in words.
        notable = {label for scenario in scenarios for label in _notable(scenario, with_main)}
        rows = [row for row in rows if row[0] in notable or len(set(row[1:]) - {_NOTHING}) > 1]
        caption += " A model's own details are listed only where they were changed."
    head = ("Setting", *(plain(scenario.name) for scenario in scenarios))
    return Content(caption=caption.strip(), tables=[Table(head, rows)])


def _notable(scenario: Scenario, with_main: bool) -> list[str]:
    """The labels of the settings that were changed, and of the main ones if asked."""
    usual = scenario.model.params()
    return [
        label_of(declared)
        for name, declared in declarations(scenario.model.params).items()
        if (with_main and declared.group == declare.MAIN) or getattr(scenario.params, name) != getattr(usual, name)
    ]


PAGE = Page(
    "compare",
    "Compare",
    "Which of my scenarios does best?",
    "Put pinned scenarios side by side, from one model or several, and send the comparison as a link.",
    CompareParams,
    _answer,
    [
        Panel("curves", "The scenarios over time", _curves),
        Panel("outcomes", "Outcomes", _outcomes, shows=lambda params: bool(params.scenarios), wide=True),
        Panel("hospitals", "Beds and deaths", partial(_of_people, tables.hospitals), shows=_counts_people, wide=True),
        Panel(
            "assumptions", "Measures and assumptions", partial(_of_people, tables.assumptions), shows=_counts_people,
            wide=True,
        ),
        Panel(
            "settings", "Settings that differ", _differences, shows=lambda params: len(params.scenarios) > 1, wide=True
        ),
    ],
    widgets=["UsePins"],
    brief=Brief(panels=("outcomes", "hospitals", "assumptions", "settings")),
)  # fmt: skip
