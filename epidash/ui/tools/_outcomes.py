"""The names and units of the figures that ensembles report."""

from epidash.ui.words import Words

_LABELS = {
    "ever_infected": "Ever infected",
    "infected_total": "Infections in the time shown",
    "peak_infectious": "Infectious at the peak",
    "peak_day": "Day of the peak",
    "control_days": "Under measures",
    "confirmed_total": "Confirmed in the time shown",
    "deaths": "Deaths in the time shown",
    "peak_beds": "Most beds in use",
}


def label(name: str) -> str:
    return _LABELS[name]


def in_words(say: Words, name: str, value: float | None) -> str:
    if value is None:
        return "over 100 years" if name == "control_days" else "not known"
    return {"peak_day": say.day, "control_days": say.span}.get(name, say.figure)(value)
