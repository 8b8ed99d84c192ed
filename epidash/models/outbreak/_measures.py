"""An option, and the dated measures that it is made of."""

from typing import Any, Literal, Self

from pydantic import SerializerFunctionWrapHandler, model_serializer, model_validator

from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models.params import MAX_POPULATION, Params, declarations

MOST_OPTIONS = 4
MOST_MEASURES = 12
DOING_NOTHING = "Doing nothing"
KINDS = {
    "contacts": "Cut contacts",
    "isolate": "Find and isolate",
    "vaccinate": "Vaccinate",
    "trigger": "Switch on and off at case levels",
    "beds": "Add beds",
}
CUTS = ("contacts", "trigger")


def _of(*kinds: str) -> dict[str, Any]:
    return {"when": {"kind": kinds}}


def _cases(default: float, label: str, help: str) -> Any:
    return declare.number(
        default, 0, MAX_POPULATION, label, unit="reported cases a day", slider=(1, 1e5, 1), log=True, help=help,
        **_of("trigger"),
    )  # fmt: skip


class Measure(Params):
    """Holds from `start` up to, but not on, `end`. Only the fields of its kind are saved."""

    kind: Literal["contacts", "isolate", "vaccinate", "trigger", "beds"] = declare.choice("contacts", KINDS, "Measure")
    start: float = declare.day(0, "Start")
    end: float | None = declare.day(None, "End", null="For good", unset=42)
    cut: float = declare.share(0.3, "Cut in contacts", help="Cuts that overlap multiply.", **_of(*CUTS))
    setting: Literal["all", "school", "work", "other"] = declare.choice(
        "all", {"all": "Everywhere", "school": "In schools", "work": "At work", "other": "In leisure"}, "Where",
        **_of(*CUTS),
    )  # fmt: skip
    on_cases: float = _cases(600, "Switch on at", "The cut begins when reported cases rise to this.")
    off_cases: float = _cases(300, "Switch off at", "The cut ends when they fall to this.")
    found_symptomatic: float = declare.share(0.5, "Cases with symptoms found", **_of("isolate"))
    found_asymptomatic: float = declare.share(0, "Cases without symptoms found", **_of("isolate"))
    delay_days: float = declare.number(
        2, 0.25, 60, "Delay to isolation", unit="days", slider=(0.25, 10, 0.25),
        help="From becoming infectious, which is often a day or two before symptoms.", **_of("isolate"),
    )  # fmt: skip
    doses_per_day: float = declare.number(
        2000, 0, MAX_POPULATION, "People vaccinated a day", unit="people", slider=(1, 1e7, 1), log=True,
        **_of("vaccinate"),
    )  # fmt: skip
    efficacy: float = declare.number(
        0.6, 0, 0.99, "Protected by the vaccine", unit="share, 0 to 1", slider=(0, 0.99, 0.01),
        help="The share of the vaccinated who can no longer be infected.", **_of("vaccinate"),
    )  # fmt: skip
    uptake: float = declare.share(0.7, "Uptake", help="The share who accept the vaccine.", **_of("vaccinate"))
    order: Literal["everyone", "oldest_first"] = declare.choice(
        "everyone", {"everyone": "All ages at once", "oldest_first": "Oldest first"}, "Order", **_of("vaccinate")
    )
    protection_days: float = declare.number(
        14, 0, 365, "Time until protected", unit="days", slider=(0, 42, 1), **_of("vaccinate")
    )
    only_unprotected: bool = declare.flag(False, "Only people who are not immune on day 0", **_of("vaccinate"))
    beds: float = declare.number(
        100, 0, MAX_POPULATION, "Beds added", unit="beds", slider=(1, 1e5, 1), log=True, **_of("beds")
    )

    @model_validator(mode="after")
    def _check(self) -> Self:
        for name in _FOREIGN[self.kind]:
            if getattr(self, name) != Measure.model_fields[name].default:
                raise InputError(name, f"A measure of the kind “{self.kind}” has no {name}.")
        if self.end is not None and self.end < self.start:
            raise InputError("end", "A measure cannot end before it starts.")
        if self.kind == "trigger" and self.off_cases >= self.on_cases:
            raise InputError(
                "off_cases", f"The level for switching off must be below that for switching on, {self.on_cases:,g}."
            )
        return self

    @model_serializer(mode="wrap")
    def _own_fields(self, serialize: SerializerFunctionWrapHandler) -> dict[str, Any]:
        foreign = _FOREIGN[self.kind]
        return {name: value for name, value in serialize(self).items() if name not in foreign}

    def holds(self, t: float) -> bool:
        return self.start <= t and (self.end is None or t < self.end)

    def moved(self, days: float) -> Self:
        """Later by `days`, and as long as before. An end past the last possible day becomes that day."""
        start = min(round(self.start + days, 9), declare.MAX_DAYS)
        end = None if self.end is None else min(round(self.end + days, 9), declare.MAX_DAYS)
        return self.model_copy(update={"start": start, "end": end})


_FOREIGN = {
    kind: frozenset(name for name, d in declarations(Measure).items() if kind not in d.when.get("kind", KINDS))
    for kind in KINDS
}


class Option(Params):
    name: str = declare.text("", 60, "Name")
    measures: tuple[Measure, ...] = declare.rows(
        (), Measure, 0, MOST_MEASURES, "Measures", new_row={"kind": "contacts", "start": 0, "end": 42, "cut": 0.3}
    )
