"""R0 against a parameter."""

from contextlib import suppress

import numpy as np

from epidash.analyses.custom._sweeps import AgainstOptions, first_setting
from epidash.errors import InputError
from epidash.models.custom import CustomParams
from epidash.models.custom._run import roles
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.custom._common import Typed, symbol, usable
from epidash.ui.pages.custom._reproduction import EFFECTIVE, basic_of, r0_of
from epidash.ui.words import capital, listing, number


def _has_immune(params: CustomParams, name: str, values: list[float]) -> bool:
    for value in values:
        with suppress(InputError):  # The text cannot start with this value.
            if basic_of(params, {name: value}):
                return True
    return False


def _draw(context: Typed) -> Content:
    params, found = context.params, context.analyse("r0", usable(context))
    name, values, curve = found["parameter"], found["values"], np.array(found["r0"], dtype=float)
    if np.isnan(curve).all():
        return Content(lead=f"R_{{0}} does not exist for any value of {name} that was tried.")
    now = r0_of(params, context.run)
    is_effective = _has_immune(params, name, [params.typed.settings[name].value, values[len(values) // 3]])
    what = f"The {EFFECTIVE}" if is_effective else "R_{0}"
    top = 1.1 * max(1.0, min(np.nanmax(curve), 4 * (now or np.inf)))  # It soars where cases hardly ever end.
    figure = Figure(
        Axis(name, (values[0], values[-1])), Axis(capital(what.removeprefix("The ")), (0, max(top, 1.2))), by_x=True
    )
    figure.line(values, curve, "", palette.INFECTIOUS)
    figure.hline(1, "Threshold", palette.BASELINE, dash="dash")
    if now is not None:
        figure.points(params.typed.settings[name].value, now, "Now", palette.INK, size=9)
    where = listing([number(value) for value in found["crossings"]])
    infected = listing([symbol(params, one) for one in found["infected"]])
    span = f"{number(values[0])} to {number(values[-1])}"
    if where:
        lead = f"{what} passes 1 where **{name} is {where}**."
    elif np.nanmax(curve) <= 1:
        lead = f"{what} is **never above 1** for {name} from {span}."
    elif np.nanmin(curve) >= 1:
        lead = f"{what} is **never below 1** for {name} from {span}."
    else:
        lead = f"{what} jumps past 1 for {name} from {span}."
    return Content(
        [figure],
        f"{what} counts the cases that one case causes while there are hardly any. It is worked out from the flows "
        f"by the next-generation matrix, for day 0 with {infected} empty."
        + " Unlike R_{0}, it allows for those who start immune."
        * is_effective,
        lead=lead,
    )


PANEL: Panel[CustomParams] = Panel(
    "r0", "R_{0} and its threshold", _draw, AgainstOptions, slow=always,
    shows=lambda params: bool(roles(params).infected and first_setting(params)),
)  # fmt: skip
