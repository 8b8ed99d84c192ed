"""An axis: its title, and how values in the model's units are shown on it."""

import datetime as dt
import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidash.solver import Array

_DAY_MS = 86_400_000.0
_EPOCH = dt.datetime(1970, 1, 1)


@dataclass(frozen=True)
class Axis:
    """A value v is shown as `offset + scale * v`. `range` and `floor` are in the model's units."""

    title: str
    range: tuple[float, float] | None = None
    scale: float = 1.0
    offset: float = 0.0
    log: bool = False
    floor: float = 1e-12
    """The lowest that a log axis reaches."""
    from_zero: bool = False
    is_date: bool = False
    hover: str = ""
    """A d3 format for tooltips. By default, about four digits of the largest value."""
    prefix: str = ""
    suffix: str = ""
    ticks: tuple[str, ...] = ()
    """Labels for the values 0, 1, 2 …, in place of numbers."""

    @classmethod
    def share(cls, title: str, range: tuple[float, float] | None = (0, 1.02)) -> "Axis":
        """Fractions, shown in percent."""
        return cls(title, range, scale=100, suffix="%")

    @classmethod
    def dates(cls, day_zero: dt.date, title: str = "", range: tuple[float, float] | None = None) -> "Axis":
        """Days since `day_zero`, shown as calendar dates."""
        offset = (day_zero - _EPOCH.date()).days * _DAY_MS
        return cls(title, range, scale=_DAY_MS, offset=offset, is_date=True, hover="%-d %B %Y")

    def shown(self, values: ArrayLike) -> Array:
        """`values` in the axis's units. None becomes NaN, a gap."""
        array: Array = np.asarray(values, dtype=float)
        return array * self.scale + self.offset

    def position(self, value: float) -> float | str:
        """One value as a shape or a range takes it."""
        shown = float(self.shown(max(value, self.floor / 10) if self.log else value))
        return (_EPOCH + dt.timedelta(milliseconds=shown)).isoformat(" ") if self.is_date else shown

    def template(self, letter: str) -> str:
        """This axis's part of a tooltip."""
        return f"{self.prefix}%{{{letter}}}"

    def needs_room(self, highest: float) -> bool:
        """Whether its labels may be wider than the usual margin."""
        return bool(self.log or self.ticks or self.prefix or max(highest, *(self.range or (0,))) * self.scale < 0.1)

    def layout(self, lowest: float, highest: float) -> dict[str, Any]:
        """Plotly's description of it. The data's extremes set the range of a log axis."""
        largest = max(abs(min(lowest, highest)), highest, *(self.range or ())) * self.scale
        decimals = min(12, max(0, 3 - math.floor(math.log10(largest)))) if largest else 0
        layout: dict[str, Any] = {
            "type": "date" if self.is_date else "log" if self.log else "linear",
            "hoverformat": self.hover or (",.4~r" if self.log else f",.{decimals}~f"),
            "ticksuffix": self.suffix,
            "exponentformat": "B" if largest >= 1 else "power",
            "gridcolor": "#EDF0F3",
            "tickangle": 0,  # These two spare Plotly from measuring every label at every redraw.
            "ticklabeloverflow": "allow",
            "zeroline": False,
            "showline": True,
            "linecolor": "#C3CAD2",
        }
        if self.log:
            low, high = self.range or (min(lowest, highest) / 1.5, highest * 2)
            low = max(low, self.floor)
            layout["range"] = [math.log10(value * self.scale) for value in (low, max(high, 10 * low))]
            decades = layout["range"][1] - layout["range"][0]
            layout |= {"dtick": math.ceil(decades / 6) if decades > 2 else "D2", "exponentformat": "power"}
            if low * self.scale >= 1e-7:
                layout["tickformat"] = ",.3~r"
        elif self.range and self.range[0] != self.range[1]:
            layout["range"] = [self.position(value) for value in self.range]
        elif self.from_zero:
            layout["rangemode"] = "tozero" if highest > 0 else "nonnegative"
        if self.ticks:
            layout |= {"tickvals": list(range(len(self.ticks))), "ticktext": list(self.ticks), "showgrid": False}
        return layout
