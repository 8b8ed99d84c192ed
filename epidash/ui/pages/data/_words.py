"""Dates and growth in words."""

import datetime as dt

from epidash.ui.words import count

_LEVEL_DAYS = 200


def on(date: dt.date) -> str:
    return f"{date.day} {date:%B %Y}"


def span(first: dt.date, last: dt.date) -> str:
    year = "" if first.year == last.year else f" {first.year}"
    return f"{first.day} {first:%b}{year} to {last.day} {last:%b %Y}"


def pace(doubling_days: float | None) -> tuple[str, str]:
    """A label and a value."""
    if doubling_days is None or abs(doubling_days) > _LEVEL_DAYS:
        return "Trend", "Level"
    days = count(float(f"{abs(doubling_days):.3g}"), "day")
    return "Doubling every" if doubling_days > 0 else "Halving every", days
