"""The (u, r) plane: which mixes of distancing and testing stop the outbreak, and how fast."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from epidash.models.testing.params import MAX_TESTING, TestingParams
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages.testing import _words as words
from epidash.ui.pages.testing._words import Here
from epidash.ui.words import count, number

# As shares of the plot's sides, on a phone.
_LEAST_LENGTH = 0.12
_LABEL_SIZE = (0.2, 0.06)
_SPOTS = (0.85, 0.7, 0.55, 0.4, 0.25, 0.1)  # How far along its line a label may stand, best first.


class _Lines:
    """Draws families of rising lines, and names each line where no other name stands."""

    def __init__(self, figure: Figure, r: Array) -> None:
        self._figure, self._r = figure, r
        self._taken: list[Array] = []

    def add(self, lines: Mapping[str, Any], label: str, colour: str, **style: Any) -> None:
        """One trace for them all. A line with no room for its name is left out."""
        drawn = []
        for name, values in lines.items():
            u = np.array(values, dtype=float)
            if (spot := self._free_spot(u)) is not None:
                self._taken.append(spot)
                drawn.append(np.r_[np.minimum(u, 2), np.nan])
                white = palette.faint("#FFFFFF", 0.85)
                self._figure.note(spot[0] * self._r[-1], spot[1], name, colour=colour, bgcolor=white)
        if drawn:
            across = np.tile(np.r_[self._r, np.nan], len(drawn))
            self._figure.line(across, np.concatenate(drawn), label, colour, **style)

    def _free_spot(self, u: Array) -> Array | None:
        x, y = self._r[u <= 1] / self._r[-1], u[u <= 1]
        along = np.r_[0, np.hypot(np.diff(x), np.diff(y)).cumsum()]
        margin = np.array(_LABEL_SIZE) / 2
        for part in _SPOTS if along[-1] >= _LEAST_LENGTH else ():
            spot: Array = np.clip([np.interp(part * along[-1], along, side) for side in (x, y)], margin, 1 - margin)
            if all((abs(spot - other) > _LABEL_SIZE).any() for other in self._taken):
                return spot
        return None


def _draw(context: Here) -> Content:
    params, plane = context.params, context.analyse("control_plane")
    r = np.array(plane["r"])
    border = np.fmin(np.array(plane["border"], dtype=float), 1)
    across = Axis("Testing rate, r (tests per case per day)", (-0.02 * r[-1], r[-1]), hover=".2f")
    figure = Figure(across, Axis.share("Contacts kept, u", (0, 1)), height=400)
    figure.band(r, 0, border, "Cases fall", palette.SAFE)
    if words.r_free(context) > 1:
        figure.band(r, border, 1, "Cases grow", palette.HARM)
    lines = _Lines(figure, r)
    lines.add({"**R = 1**": plane["border"]}, "", palette.INK)
    equal_r = {f"R = {number(line['r_target'])}": line["u"] for line in plane["equal_r"]}
    lines.add(equal_r, "", palette.INK, width=1)
    halving = {count(line["halving_days"], "day"): line["u"] for line in plane["equal_decay"]}
    lines.add(halving, "Time for cases to halve", palette.MEASURES, width=1.5, dash="dash")
    figure.points(params.r, params.u, "Your choice", palette.INFECTIOUS, size=14)
    return Content(
        [figure],
        f"At your choice each case infects **{words.r_number(words.r_target(context))}** others, and cases "
        f"**{words.pace(params, params.u, params.r)}** at first. Click to choose another mix.",
    )


def _click(_: Here, r: float, u: float) -> dict[str, float]:
    return {"u": round(min(max(u, 0.0), 1.0), 2), "r": round(min(max(r, 0.0), MAX_TESTING), 2)}


PLANE: Panel[TestingParams] = Panel("plane", "Which mix is enough", _draw, click=_click)
