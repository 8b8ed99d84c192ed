"""The page's parameters, and the counts and fit that they stand for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

from epidash.analyses.fit import example
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.counts import Counts
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models.params import text
from epidash.models.typed import check_typed
from epidash.service import fits
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.markup import plain

EXAMPLE = "example"
UPLOAD = "upload"


class DataParams(FitOptions):
    place: str = text(EXAMPLE, 60, "Place", order=-1, help="Whose reported cases to explain.")


@dataclass(frozen=True)
class Subject:
    """As much as there is: a fit, or only counts, or neither. `problem` says why there is no more."""

    place: Place | None
    fit: Fit | None = None
    problem: str = ""


def subject(context: Context[DataParams]) -> Subject:
    """A refusal that a control can mend is raised, to show there. Any other is the page's answer."""
    place = None
    try:
        place = load_place(context)
        options = context.params.with_population(place.population)
        return Subject(place, fits.fit(place.cases, options))
    except InputError as error:
        if error.field in ("place", "cases", "dates") or getattr(context.params, error.field, "") is None:
            return Subject(place, problem=plain(error.reason))
        raise


def load_place(context: Context[DataParams]) -> Place:
    if context.params.place == EXAMPLE:
        return Place("the simulated outbreak", example.example().cases, example.POPULATION)
    if context.params.place != UPLOAD:
        return places.load(context.params.place)
    kept = context.extra if isinstance(context.extra, dict) else {}
    if "cases" not in kept:
        raise InputError("place", "Open a file above, and answer any question about it. Links do not carry files.")
    try:
        population = check_typed(FitOptions, {"population": kept.get("population")}).population
    except InputError as error:
        raise InputError("upload_population", error.reason) from None
    return Place("your file", Counts.from_lists(kept.get("dates"), kept["cases"]), population)


def with_fit(
    draw: Callable[[Context[DataParams], Place, Fit], Content],
) -> Callable[[Context[DataParams]], Content]:
    """A panel that needs the fit, and says so where there is none."""

    @wraps(draw)
    def guarded(context: Context[DataParams]) -> Content:
        found = subject(context)
        if found.place is None or found.fit is None:
            return Content(caption="This shows once there is an estimate.")
        return draw(context, found.place, found.fit)

    return guarded


def time_axis(counts: Counts) -> Axis:
    return Axis.dates(counts.start, range=(0, len(counts.values) - 1))
