"""The place that an uploaded file stands for, from what assets/upload.js keeps of it."""

from typing import Any

from epidash.analyses.fit.options import FitOptions
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models.outbreak import _countries
from epidash.models.typed import check_typed
from epidash.ui.markup import plain

_COUNTRY_COLUMNS = ("country", "countries", "location", "entity", "pays", "país", "pais", "iso_code", "iso3")
_LONGEST_NAME = 60


def countries() -> dict[str, Any]:
    return {"countries": [[code, country.name] for code, country in _countries.countries().items()]}


def load(extra: Any) -> Place:
    kept = extra if isinstance(extra, dict) else {}
    if "cases" not in kept:
        waiting = "See the question or message about your file above."
        raise InputError("place", waiting if "name" in kept else "Open a file above. Links do not carry files.")
    try:
        population = check_typed(FitOptions, {"population": kept.get("population")}).population
    except InputError as error:
        raise InputError("upload_population", error.reason) from None
    counts, found = Counts.from_lists(kept.get("dates"), kept["cases"]), whereabouts(kept)
    return Place(found["name"], counts, population or found["population"], country=found["country"])


def whereabouts(extra: Any) -> dict[str, Any]:
    """The name, the country, and its population unless the rows chosen are only a part of it.

    Only a column that is headed as one of countries names a country: Georgia is a state too.
    """
    kept = extra if isinstance(extra, dict) else {}
    pairs = kept["where"][:20] if isinstance(kept.get("where"), list) else []
    rows = [(str(pair[0]).lower(), str(pair[1])[:200]) for pair in pairs if isinstance(pair, list) and len(pair) == 2]
    named = [value for column, value in rows if any(word in column for word in _COUNTRY_COLUMNS)]
    parts = [value for _, value in rows if value.strip() and value not in named]
    # The JHU file has "Korea, South".
    spellings = [text for name in named for text in (name, " ".join(reversed(name.split(","))))]
    in_file = next(filter(None, map(_countries.find, spellings)), None)
    country = _countries.countries().get(str(kept["country"])) if "country" in kept else in_file
    if country is None:
        return {"name": "your file", "country": "", "population": None}
    is_part = bool(parts) or (bool(named) and in_file is None)
    if is_part:
        name = plain("".join(filter(str.isprintable, ", ".join([*(parts or named), country.name]))))[:_LONGEST_NAME]
        return {"name": name, "country": country.code, "population": None}
    return {"name": country.name, "country": country.code, "population": round(_countries.populations()[country.code])}
