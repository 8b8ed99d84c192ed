"""The user's beds and deaths in a paper's answer, from the burden tool's settings."""

from typing import Any

from epidash.ui.content import Fact
from epidash.ui.context import Context
from epidash.ui.words import count


def burden(context: Context[Any], **changes: Any) -> dict[str, Any] | None:
    """None while the tool's own settings are refused."""
    options = context.all_options.get("burden")
    return context.analyse("burden", options, **changes)["summary"] if options else None


def beds_fact(context: Context[Any]) -> list[Fact]:
    if (found := burden(context)) is None:
        return []
    say, beds = context.say, found["beds"]
    deaths = say.figure(found["deaths_total"]) if say.view.units == "people" else say.amount(found["deaths_total"])
    notes = [] if "deaths" in context.summary else [f"deaths: {deaths}"]  # The model's own stand beside this.
    if not beds["days_over"]:
        short = ["but intensive care runs out"] * bool(found["intensive_care"]["days_over"])
        return [Fact("Your free beds", "Enough", "; ".join([*short, *notes]))]
    note = "; ".join([f"from {say.day(beds['first_day_over'])}", *notes])
    return [Fact("Your free beds", f"Full for {count(beds['days_over'], 'day')}", note)]
