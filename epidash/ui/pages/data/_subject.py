"""The page's parameters, and the counts and fit that they stand for."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import wraps

from epidash.analyses.fit import _reporting, example
from epidash.analyses.fit._reporting import Judged
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.cases.places import Place
from epidash.errors import InputError
from epidash.models.params import declarations, text
from epidash.service import fits
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.markup import plain
from epidash.ui.pages.data import _upload

EXAMPLE = "example"
UPLOAD = "upload"
_MARGIN = 42
"""Days drawn after reporting has faded, to show that it did."""


class DataParams(FitOptions):
    place: str = text(EXAMPLE, 60, "Place", order=-2, help="Whose reported cases to explain.")

    def fit_options(self, place: Place) -> FitOptions:
        """A control that is not shown must not count, so a disease from the table brings all its rates."""
        shown = {name: getattr(self, name) for name, each in declarations(FitOptions).items() if each.applies(self)}
        return FitOptions(**shown).with_population(place.population)


@dataclass(frozen=True)
class Subject:
    """As much as there is: a fit, or only counts, or neither. `problem` says why there is no more."""

    place: Place | None
    fit: Fit | None = None
    problem: str = ""
    judged: Judged | None = None
    """The days chosen, if there are enough."""


def subject(context: Context[DataParams]) -> Subject:
    """A refusal that a control can mend is raised, to show there. Any other is the page's answer."""
    place = judged = None
    try:
        place = load_place(context)
        options = context.params.fit_options(place)
        judged = fits._judged(place.cases, options)
        return Subject(place, fits.fit(place.cases, options), judged=judged)
    except InputError as error:
        if error.field in ("place", "cases", "dates") or getattr(context.params, error.field, "") is None:
            return Subject(place, problem=plain(error.reason), judged=judged)
        raise


def load_place(context: Context[DataParams]) -> Place:
    if context.params.place == EXAMPLE:
        return Place("the simulated outbreak", example.example().cases, example.POPULATION)
    if context.params.place != UPLOAD:
        return places.load(context.params.place)
    return _upload.load(context.extra)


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


def period(params: DataParams, judged: Judged) -> tuple[int, int]:
    """The first and last day to draw. A public place opens on those that it reported well."""
    first, last = 0, len(judged.cases) - 1
    if params.place in (EXAMPLE, UPLOAD):
        return first, last
    well = _reporting.well_reported(judged)
    return first if params.start else well[0], last if params.end else min(last, well[1] + _MARGIN)


def time_axis(params: DataParams, judged: Judged) -> Axis:
    return Axis.dates(judged.reported.start, range=period(params, judged))
