"""The panel that lays several places' first months over each other."""

from typing import Literal

import numpy as np

from epidash.analyses.fit.collapse import from_level, total_from_level
from epidash.cases import places
from epidash.errors import InputError
from epidash.models.params import Params, choice, number, text
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.markup import plain
from epidash.ui.pages.data._subject import DataParams, subject
from epidash.ui.words import capital, listing

_MOST = len(palette.OTHERS)


class Options(Params):
    places: str = text(
        "Italy; Spain; Germany; United Kingdom; US; Korea, South; India", 300, "Compare with",
        help=f"Up to {_MOST} names from the list of places, with semicolons between them.",
    )  # fmt: skip
    cases: Literal["new", "total"] = choice("new", {"new": "New cases a day", "total": "All cases so far"}, "Show")
    level: float = number(
        1, 0.001, 1000, "Common start", unit="new cases a day per million", slider=(0.1, 100, 0.1), log=True,
        when={"cases": ("new",)}, help="Each place's day 0 is when it first reached this.",
    )  # fmt: skip
    total: float = number(
        10, 0.001, 1e5, "Common start", unit="cases per million", slider=(0.1, 1000, 0.1), log=True,
        when={"cases": ("total",)}, help="Each place's day 0 is when it first reached this.",
    )  # fmt: skip
    days: float = number(90, 10, 1200, "Time shown", unit="days", slider=(20, 400, 5), help="From day 0.")


def draw(context: Context[DataParams]) -> Content:
    options: Options = context.options
    names = list(dict.fromkeys(filter(None, map(str.strip, options.places.split(";")))))
    if len(names) > _MOST:
        raise InputError("places", f"Name at most {_MOST} places.")
    has_countries = len(places.names()) > 1
    try:
        others = [places.load(name) for name in names] if has_countries else []
    except InputError as error:
        raise InputError("places", error.reason) from None
    own = subject(context).place
    shown = [(own, context.params.population or own.population, palette.INFECTIOUS)] if own else []
    shown += [
        (place, place.population, colour)
        for place, colour in zip(others, palette.OTHERS, strict=False)
        if own is None or place.name != own.name
    ]

    across = Axis("Days since the common start", range=(0, options.days), hover=",.0f", prefix="day ")
    shifted, level, title = {
        "new": (from_level, options.level, "New cases a day per million (7-day mean)"),
        "total": (total_from_level, options.total, "Cases so far per million"),
    }[options.cases]
    up = Axis(title, log=True, floor=level / 10, hover=",.3~r")
    figure, left_out = Figure(across, up, by_x=True, height=360), []
    for index, (place, population, colour) in enumerate(shown):
        curve = shifted(place.cases, population, level) if population else None
        if curve is None:
            left_out.append(place.name)
            continue
        values = curve.values[: int(options.days) + 1]
        label = plain(f"{capital(place.name)} ({curve.start.day} {curve.start:%b %Y})")
        dash = palette.DASHES[index // 5]
        figure.line(np.arange(len(values)), values, label, colour, width=3.5 if place is own else 1.8, dash=dash)
    caption = (
        "With the same disease and the same measures, the curves would lie on top of each other. "
        "Where they part, measures, testing or the disease differed. The dates are each place's day 0."
    )
    if left_out:
        caption += f" Left out, for want of a population or of a rise through the common start: {listing(left_out)}."
    lead = "" if has_countries else "Other places appear here once the public data are downloaded."
    return Content([figure] if len(left_out) < len(shown) else [], caption, lead=lead)
