"""/compare: up to eight scenarios together, across models too."""

from dataclasses import replace
from typing import Any, Literal, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import links
from epidash.models import params as declare
from epidash.models.params import Params, Whole, declarations
from epidash.models.scenario import Scenario
from epidash.ui import catalogue
from epidash.ui.content import Action, Answer, Content, Table
from epidash.ui.context import Context, Other, place
from epidash.ui.figure import Figure
from epidash.ui.markup import plain
from epidash.ui.page import Page, Panel
from epidash.ui.pages.custom._compare import Comparison, has_typed
from epidash.ui.settings_table import in_words, label_of
from epidash.ui.state import scenario_of
from epidash.ui.words import Words, number, percent

_CURVES = {
    "infectious": "Infectious at once",
    "new_infections": "New infections a day",
    "infected_total": "Infections so far",
}
_NOTHING = "–"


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

    @model_validator(mode="after")
    def _links_open(self) -> Self:
        self.opened()
        return self

    def opened(self) -> list[Scenario]:
        scenarios = []
        for index, row in enumerate(self.scenarios):
            try:
                scenario = scenario_of(row.link.strip())[0]
            except InputError as error:
                raise InputError(f"scenarios.{index}.link", f"This link cannot be read. {error}") from None
            scenarios.append(replace(scenario, name=row.name or f"Scenario {index + 1}"))
        return scenarios


_Context = Context[CompareParams]


def _placed(context: _Context) -> tuple[Words, list[Other], Other]:
    """The words for the common axes, every scenario on them, and the baseline."""
    scenarios = context.params.opened()
    index = context.params.baseline - 1 if context.params.baseline <= len(scenarios) else 0
    dates = [scenario.params.start_date for scenario in scenarios]
    first_date = min(dates) if all(dates) and context.view.time == "dates" else None
    say = Words(context.view, scenarios[index].params.population, 0, first_date)
    others = place(scenarios, say)
    return replace(say, horizon=max(other.t[-1] for other in others)), others, others[index]


def _typed(context: _Context) -> Comparison | None:
    """A typed model has no shares of a population, so a comparison with one is made apart."""
    scenarios = context.params.opened()
    return Comparison(scenarios, context.view, context.params.baseline) if has_typed(scenarios) else None


def _amount(other: Other, key: str) -> float:
    return float(other.run.summary[key] * other.factor)


def _in_the_end(other: Other) -> float | None:
    s_final = other.run.summary.get("s_final")
    return None if s_final is None else float((1 - s_final) * other.factor)


def _answer(context: _Context) -> Answer:
    if not context.params.scenarios:
        return Answer(
            "There is nothing to compare yet.",
            "On any model's page, set up a scenario and press **Pin**. Pinned scenarios appear here.",
            actions=[Action("Open the timing page", href="timing")],
        )
    if typed := _typed(context):
        return typed.answer()
    say, others, _ = _placed(context)
    # Judged by the end of the epidemic where that is known: a wave put off past the horizon is no gain.
    totals = {other.colour: _in_the_end(other) or _amount(other, "infected_total") for other in others}
    fewest = min(others, key=lambda other: totals[other.colour])
    lowest = min(others, key=lambda other: _amount(other, "peak_infectious"))
    headline = (
        f"**{fewest.label}** has the fewest infections ({say.amount(totals[fewest.colour])})"
        + (" and" if fewest is lowest else f", and **{lowest.label}** has")
        + f" the lowest peak in the time shown ({say.amount(_amount(lowest, 'peak_infectious'))})."
    )
    unfinished = [
        f"{other.label} has much of its epidemic after the time shown, so a higher peak may follow."
        for other in others
        if totals[other.colour] > 1.25 * _amount(other, "infected_total")
    ]
    unlike = [
        text
        for text, values in {
            "use different models, whose parameters may describe different diseases": {
                o.scenario.model.name for o in others
            },
            "have different populations: compare them in percent": {o.scenario.params.population for o in others},
            "cover different lengths of time": {o.scenario.params.days for o in others},
        }.items()
        if len(values) > 1
    ]
    return Answer(
        headline if len(others) > 1 else f"Only **{fewest.label}** is here. Pin or add another to compare it with.",
        " ".join(f"These scenarios {text}." for text in unlike),
        warnings=unfinished,
        choices={"baseline": [(index, other.label) for index, other in enumerate(others, 1)]},
    )


def _curves(context: _Context) -> Content:
    if not context.params.scenarios:
        return Content()
    if typed := _typed(context):
        return typed.curves()
    say, others, baseline = _placed(context)
    column = context.params.series
    figure = Figure(say.time_axis(), say.amount_axis(_CURVES[column]), by_x=True, height=380)
    for other in others:
        width = 3.5 if other is baseline else 2
        figure.line(other.t, other.amount(column), other.label, other.colour, dash=other.dash, width=width)
    dates = (
        "" if say.start_date or context.view.time == "days" else " Dates show once every scenario has a date for day 0."
    )
    return Content([figure], f"The thick line is the baseline.{dates}")


def _versus(say: Words, value: float | None, base: float | None) -> str:
    """An amount, and how far it is from the baseline's."""
    if value is None:
        return _NOTHING
    if base is None or abs(value - base) <= 1e-9 * base:
        return say.figure(value)
    sign = "+" if value > base else "−"
    relative = f", {sign}{percent(abs(value / base - 1), 2)}" if value > base / 1e3 > 0 else ""
    change = say.figure(abs(value - base)).replace("%", " points")
    return f"{say.figure(value)} ({sign}{change}{relative})"


def _outcomes(context: _Context) -> Content:
    if typed := _typed(context):
        return typed.outcomes()
    say, others, baseline = _placed(context)

    def amounts(other: Other) -> list[float | None]:
        return [_amount(other, "infected_total"), _in_the_end(other), _amount(other, "peak_infectious")]

    rows = []
    for other in others:
        summary = other.run.summary
        length = summary.get("control_days", _NOTHING)
        rows.append(
            (
                other.label + (" (baseline)" if other is baseline else ""),
                *(_versus(say, *pair) for pair in zip(amounts(other), amounts(baseline), strict=True)),
                say.day(summary["peak_day"] + other.t[0]),
                _NOTHING if length == _NOTHING else "no end" if length is None else say.span(length),
                number(summary["r0"]),
            )
        )
    head = ("Scenario", "Infections in its time", "Ever infected", "Peak", "Day of the peak", "Under measures", "R_{0}")
    return Content(
        caption=f"Unit: {say.unit}. The difference from the baseline is in "
        "brackets. A dash means that the model has no such result. R_{0} is how many people a case infects at first.",
        tables=[Table(head, rows)],
        actions=[Action(f"Open {other.label}", href=links.to_link(other.scenario)) for other in others],
    )


def _differences(context: _Context) -> Content:
    if typed := _typed(context):
        return typed.differences()
    scenarios = context.params.opened()
    columns: list[dict[str, Any]] = [
        {
            "Model": catalogue.find(scenario.model.name).title,
            **{
                label_of(declared): in_words(declared, getattr(scenario.params, name))
                for name, declared in declarations(scenario.model.params).items()
                if declared.applies(scenario.params)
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
    if len({scenario.model.name for scenario in scenarios}) > 1:
        notable = {label for scenario in scenarios for label in _main_or_changed(scenario)}
        rows = [row for row in rows if row[0] in notable or len(set(row[1:]) - {_NOTHING}) > 1]
        caption += " A model's own details are listed only where they were changed."
    head = ("Setting", *(plain(scenario.name) for scenario in scenarios))
    return Content(caption=caption.strip(), tables=[Table(head, rows)])


def _main_or_changed(scenario: Scenario) -> list[str]:
    usual = scenario.model.params()
    return [
        label_of(declared)
        for name, declared in declarations(scenario.model.params).items()
        if declared.group == declare.MAIN or getattr(scenario.params, name) != getattr(usual, name)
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
        Panel("outcomes", "Outcomes", _outcomes, shows=lambda params: bool(params.scenarios), wide=True, in_brief=True),
        Panel(
            "settings", "Settings that differ", _differences, shows=lambda params: len(params.scenarios) > 1,
            wide=True, in_brief=True,
        ),
    ],
    widgets=["UsePins"],
)  # fmt: skip
