"""A page's whole state (parameters, view, panel options), and the link that holds it."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from epidash.errors import InputError
from epidash.models import links, registry
from epidash.models.checking import excerpt, unknown
from epidash.models.params import Params, declarations
from epidash.models.scenario import Scenario
from epidash.models.typed import check_typed
from epidash.ui import catalogue
from epidash.ui.page import Page
from epidash.ui.tools import _burden_links
from epidash.ui.view import View

_MOST_PROBLEMS = 6


@dataclass(frozen=True)
class State:
    params: Params
    view: View
    options: Mapping[str, Params]

    def to_json(self) -> dict[str, Any]:
        return {
            "params": self.params.model_dump(mode="json"),
            "view": self.view.model_dump(mode="json"),
            "options": {panel: values.model_dump(mode="json") for panel, values in self.options.items()},
        }

    def query(self) -> str:
        return self._query(self.to_json())

    def _query(self, written: Mapping[str, Any]) -> str:
        values = links._differences(type(self.params), written["params"]) | links._differences(View, written["view"])
        for panel, options in self.options.items():
            values |= links._differences(type(options), written["options"][panel], f"{panel}.")
        burden = self.options.get("burden")
        return links.write_query(_burden_links.as_written(values, burden) if burden else values)


def read_view(page: Page[Any], values: Mapping[str, Any]) -> View:
    view = check_typed(View, values)
    examples = [preset.key for preset in page.presets]
    if view.overlay and view.overlay not in examples:
        raise unknown("overlay", view.overlay, examples, "example")
    if view.lesson > len(page.lesson):
        raise InputError("lesson", f"The lesson has {len(page.lesson)} steps.")
    return view


def open_link(page: Page[Any], query: str) -> tuple[State, list[InputError]]:
    """All of a link that can be read, and what is wrong with the rest."""
    problems: list[InputError] = []
    try:
        values = links.read_query(query)
    except InputError as error:
        values, problems = {}, [error]
    if any(panel.id == "burden" for panel in page.panels):
        values = _burden_links.as_read(values)

    def take(prefix: str, names: Any) -> dict[str, str]:
        return {name: values.pop(prefix + name) for name in names if prefix + name in values}

    view = _salvage(lambda given: read_view(page, given), take("", declarations(View)), "", problems)
    options = {}
    for panel in page.panels:
        if kind := panel.options:
            given = take(f"{panel.id}.", declarations(kind))
            options[panel.id] = _salvage(partial(check_typed, kind), given, f"{panel.id}.", problems)
    params = _salvage(partial(check_typed, page.params), values, "", problems)
    return State(params, view, options), problems[:_MOST_PROBLEMS]


def scenario_of(link: str) -> tuple[Scenario, View]:
    """The scenario and view of any link to a model's page. Unlike the page, this refuses one with a fault."""
    path, _, query = link.partition("#")[0].partition("?")
    model = registry.get(path.removesuffix("/").rpartition("/")[2])
    state, problems = open_link(catalogue.find(model.name), query)
    if problems:
        raise problems[0]
    return Scenario(model, state.params, state.view.name), state.view


def _salvage(
    read: Callable[[Mapping[str, str]], Any], values: dict[str, str], prefix: str, problems: list[InputError]
) -> Any:
    """Read `values`, dropping each one that is refused."""
    while True:
        try:
            return read(values)
        except InputError as error:
            problems.append(InputError(prefix + error.field, error.reason))
            refused = [key for key in values if excerpt(key) in (error.field, error.field.partition(".")[0])]
            # A value that is wrong only beside a default leaves no single key to blame.
            values = {key: value for key, value in values.items() if refused and key not in refused}
