"""All that a page's functions may ask for while they answer one request."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic, TypeVar

from epidash import service
from epidash.models.model import Model, Run
from epidash.models.params import Params
from epidash.models.scenario import Scenario
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.markup import plain
from epidash.ui.view import View
from epidash.ui.words import Words

P = TypeVar("P", bound=Params)


@dataclass(frozen=True)
class Other:
    """Another scenario, placed on this page's axes: its own population and start date are allowed for."""

    label: str
    colour: str
    dash: str
    scenario: Scenario
    run: Run
    t: Array
    factor: float

    def amount(self, column: str) -> Array:
        return self.run.curve[column] * self.factor


def place(scenarios: Sequence[Scenario], say: Words) -> list[Other]:
    """Named scenarios as curves for the axes of `say`."""
    placed = []
    for index, scenario in enumerate(scenarios):
        run, params = service.run(scenario), scenario.params
        shift = (params.start_date - say.start_date).days if params.start_date and say.start_date else 0
        factor = params.population / say.population if say.view.units == "people" else 1.0
        colour = palette.OTHERS[(index + 1) % len(palette.OTHERS)]  # The first is too like the measures' own.
        dash = palette.DASHES[index // 3 % len(palette.DASHES)]
        placed.append(Other(plain(scenario.name), colour, dash, scenario, run, run.curve["t"] + shift, factor))
    return placed


@dataclass(frozen=True)
class Context(Generic[P]):
    params: P
    view: View = field(default_factory=View)
    model: Model[Any] | None = None
    compared: Sequence[Scenario] = ()
    all_options: Mapping[str, Params] = field(default_factory=dict)
    """Each panel's options, by the panel's id."""
    options: Any = None
    """Those of the panel being drawn."""
    extra: Any = None
    """Unchecked JSON that the page's own script keeps in the browser. It is never in the link."""

    @cached_property
    def say(self) -> Words:
        values = self.params.__dict__
        start_date = values.get("start_date") if self.view.time == "dates" else None
        return Words(self.view, values.get("population") or 1.0, values.get("days", 365), start_date)

    @cached_property
    def scenario(self) -> Scenario:
        if self.model is None:
            raise TypeError("This page has no model.")
        return Scenario(self.model, self.params, self.view.name)

    @cached_property
    def run(self) -> Run:
        return service.run(self.scenario)

    @property
    def summary(self) -> dict[str, Any]:
        return self.run.summary

    @cached_property
    def others(self) -> list[Other]:
        """The example's overlaid runs and the user's pinned scenarios."""
        return place(self.compared, self.say)

    def variant(self, **changes: Any) -> Run:
        """The run with some parameters changed."""
        key = repr(changes)
        if key not in self._variants:
            self._variants[key] = service.run(self.scenario.changed(**changes))
        return self._variants[key]

    @cached_property
    def _variants(self) -> dict[str, Run]:
        return {}

    def analyse(self, name: str, options: Any = None, **changes: Any) -> dict[str, Any]:
        """An analysis of this scenario, or of one with some parameters changed."""
        return service.analyse(name, self.scenario.changed(**changes) if changes else self.scenario, options)
