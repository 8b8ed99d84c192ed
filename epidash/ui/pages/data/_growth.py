"""R(t): its row of the first chart, and the panel that sets it beside Cori's."""

import numpy as np

from epidash.analyses.fit._assumed import disease_of
from epidash.analyses.fit._reporting import Judged
from epidash.analyses.fit._reproduction import Reproduction, cori
from epidash.service import fits
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.pages.data._marks import band, shade_left_out
from epidash.ui.pages.data._subject import DataParams, subject, time_axis
from epidash.ui.words import number

_COLOUR = palette.SUSCEPTIBLE


def r_axis(reproduction: Reproduction) -> Axis:
    """A week or two of seeding must not flatten the rest."""
    known = reproduction.value[np.isfinite(reproduction.value)]
    top = max(2.0, 1.15 * float(np.quantile(known, 0.98))) if len(known) else 2.0
    return Axis("R(t): people that one case infects", range=(0, top), hover=".2f")


def draw_r(figure: Figure, reproduction: Reproduction, row: int = 0) -> None:
    band(figure, reproduction.low, reproduction.high, _COLOUR, row)
    figure.line(np.arange(len(reproduction.value)), reproduction.value, "R(t)", _COLOUR, row=row, width=2)
    figure.hline(1, "", row=row)


def up_to_gap(reproduction: Reproduction, judged: Judged) -> Reproduction:
    """Without the last days, if they follow a gap in the reports."""
    shown = np.arange(len(reproduction.value)) < (judged.recent_gap or [np.inf])[0]
    return Reproduction(
        *(np.where(shown, each, np.nan) for each in (reproduction.value, reproduction.low, reproduction.high))
    )


def beside_cori(context: Context[DataParams]) -> Content:
    found = subject(context)
    if found.place is None or found.judged is None:
        return Content(caption="This shows once there are enough counts.")
    options = context.params.fit_options(found.place)
    disease = disease_of(options)
    ours, theirs = fits._reproduction_of(found.place.cases, options), cori(found.judged, disease)
    ours, theirs = up_to_gap(ours, found.judged), up_to_gap(theirs, found.judged)
    figure = Figure(time_axis(context.params, found.judged), r_axis(ours), by_x=True)
    draw_r(figure, ours)
    figure.line(np.arange(len(theirs.value)), theirs.value, "Cori's method", palette.INFECTIOUS, width=1.5)
    shade_left_out(figure, found.judged)
    apart = np.abs(ours.value - theirs.value)
    apart = apart[np.isfinite(apart)]
    return Content(
        [figure],
        lead=f"On a typical day the two differ by **{np.median(apart):.2f}**." if len(apart) else "",
        caption="Cori's method, the usual one, divides seven days' cases by those of the people who could have "
        f"infected them. Both take a generation to last {number(1 / disease.k + 1 / disease.alpha, 2)} days. "
        "Cori's dates an infection by its report, so it turns some days later. "
        "Weeks with a handful of cases have no R.",
    )
