"""/compare where a scenario is a typed model. Such a model has no population, so all are compared in plain numbers."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from epidash.models import links
from epidash.models.custom import CustomParams
from epidash.models.custom._run import roles, watched
from epidash.models.scenario import Scenario
from epidash.solver import Array
from epidash.ui import catalogue
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Answer, Content, Table
from epidash.ui.context import Other, place
from epidash.ui.figure import Figure
from epidash.ui.markup import plain
from epidash.ui.pages.custom._common import symbol, writer_of
from epidash.ui.pages.custom._reproduction import basic_of, r0_of, shown_r0
from epidash.ui.view import View
from epidash.ui.words import Words, number

_NOTHING = "–"
_MOST_COLUMNS = 4


class _Entry(NamedTuple):
    other: Other
    what: str
    values: Array
    r0: float | None

    @property
    def peak(self) -> float:
        return float(self.values.max())


def has_typed(scenarios: Sequence[Scenario]) -> bool:
    return any(isinstance(scenario.params, CustomParams) for scenario in scenarios)


class Comparison:
    def __init__(self, scenarios: Sequence[Scenario], view: View, baseline: int) -> None:
        """`baseline` counts from 1."""
        dates = [scenario.params.start_date for scenario in scenarios]
        first_date = min(dates) if all(dates) and view.time == "dates" else None
        others = place(scenarios, Words(view, 1.0, 0, first_date))
        self._say = Words(view, 1.0, max(other.t[-1] for other in others), first_date)
        self._entries = [_entry(other) for other in others]
        self._baseline = self._entries[baseline - 1 if baseline <= len(others) else 0]

    def answer(self) -> Answer:
        entries = self._entries
        lowest = min(entries, key=lambda entry: entry.peak)
        if len(entries) == 1:
            headline = f"Only **{lowest.other.label}** is here. Pin or add another to compare it with."
        elif all(entry.peak - lowest.peak <= 1e-6 * abs(lowest.peak) for entry in entries):
            headline = f"All have the same peak in the time shown ({number(lowest.peak)})."
        else:
            headline = f"**{lowest.other.label}** has the lowest peak in the time shown ({number(lowest.peak)})."
        return Answer(
            headline,
            "Whatever units are chosen, a typed model keeps its own, and the others count people. The peaks can be "
            "compared only if the scenarios count the same thing in populations of the same size.",
            warnings=[
                f"{entry.other.label} is still rising on its last day, so a higher peak may follow."
                for entry in entries
                if entry.values[-1] > 1.001 * entry.values[int(0.97 * (len(entry.values) - 1))]
            ],
            choices={
                "baseline": [(index, entry.other.label) for index, entry in enumerate(entries, 1)],
                "series": [("infectious", "Infectious at once")],
            },
        )

    def curves(self) -> Content:
        floor = 1e-8 * (max(entry.peak for entry in self._entries) or 1.0)
        axis = Axis("Infectious at once", log=self._say.view.scale == "log", floor=abs(floor), from_zero=True)
        figure = Figure(self._say.time_axis(), axis, by_x=True, height=380)
        for entry in self._entries:
            other, width = entry.other, 3.5 if entry is self._baseline else 2
            figure.line(other.t, entry.values, other.label, other.colour, dash=other.dash, width=width)
        return Content([figure], "The thick line is the baseline. The table says what each line counts.")

    def outcomes(self) -> Content:
        finals: list[dict[str, float]] = [
            entry.other.run.summary["final"] if isinstance(entry.other.scenario.params, CustomParams) else {}
            for entry in self._entries
        ]
        shared = [name for name in finals[0] if all(name in final for final in finals)][:_MOST_COLUMNS]
        rows = [
            (
                entry.other.label + (" (baseline)" if entry is self._baseline else ""),
                entry.what,
                _versus(entry.peak, self._baseline.peak),
                self._say.day(entry.other.t[entry.values.argmax()]),
                _NOTHING if entry.r0 is None else shown_r0(entry.r0),
                *(number(final[name]) for name in shared),
            )
            for entry, final in zip(self._entries, finals, strict=True)
        ]
        head = ("Scenario", "Counted", "Peak", "Day of the peak", "R_{0}", *(f"{name} at the end" for name in shared))
        return Content(
            caption="The difference from the baseline is in brackets. R_{0} is how many a case infects when everyone "
            "is susceptible.",
            tables=[Table(head, rows)],
            actions=[Action(f"Open {e.other.label}", href=links.to_link(e.other.scenario)) for e in self._entries],
        )

    def differences(self) -> Content:
        columns = [_settings(entry.other.scenario) for entry in self._entries]
        labels = dict.fromkeys(label for column in columns for label in column)
        rows = [(label, *(column.get(label, _NOTHING) for column in columns)) for label in labels]
        rows = [row for row in rows if len(set(row[1:])) > 1]
        if not rows:
            return Content(caption="These scenarios have the same settings.")
        return Content(tables=[Table(("Setting", *(entry.other.label for entry in self._entries)), rows)])


def _entry(other: Other) -> _Entry:
    params, run = other.scenario.params, other.run
    if not isinstance(params, CustomParams):
        return _Entry(other, "people", run.curve["infectious"] * params.population, run.summary["r0"])
    found, main = roles(params), watched(params)
    # Infectious mosquitoes are not added to infectious people.
    names = [name for name in found.infectious if found.feeders.get(name) == found.feeders.get(main)] or [main]
    values = np.sum([run.curve[name] for name in names], axis=0)
    r0 = basic.r0 if (basic := basic_of(params)) else r0_of(params, run)
    return _Entry(other, " + ".join(symbol(params, name) for name in names), values, r0)


def _versus(value: float, base: float) -> str:
    if abs(value - base) <= 1e-6 * abs(base):
        return number(value)
    return f"{number(value)} ({'+' if value > base else '−'}{number(abs(value - base))})"


def _settings(scenario: Scenario) -> dict[str, Any]:
    params = scenario.params
    found = {"Model": catalogue.find(scenario.model.name).title, "Time shown": f"{number(params.days, 7)} days"}
    if isinstance(params, CustomParams):
        found |= {name: number(setting.value, 7) for name, setting in params.typed.settings.items()}
        found |= dict(line.split(" = ", 1) for line in writer_of(params.typed).equations())
        spells = (
            f"{plain(row.parameter)} × {row.factor:g} from day {row.start:g}"
            + ("" if row.end is None else f" to {row.end:g}")
            for row in params.measures
        )
        found["Dated measures"] = "; ".join(spells) or "none"
    return found
