"""A figure in three dimensions, which the user can turn."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidash.ui.axis import Axis
from epidash.ui.figure import typed_array

_ROOM = np.array([-0.02, 0.02])  # Beyond a range, so that marks on its edge are not cut off.


class Scene:
    """Its methods take a row of values for each axis, in the model's units."""

    def __init__(self, x: Axis, y: Axis, z: Axis) -> None:
        self._axes = {"x": x, "y": y, "z": z}
        self._traces: list[dict[str, Any]] = []
        self._legend: list[dict[str, Any]] = []

    def line(self, values: ArrayLike, label: str, colour: str, *, width: float) -> None:
        """A curve; NaN breaks it."""
        self._add(
            values, label, {"kind": "line", "colour": colour}, mode="lines", line={"color": colour, "width": width}
        )

    def points(
        self, values: ArrayLike, label: str, colour: str, *, symbol: str = "circle", hollow: bool = False
    ) -> None:
        marker = {"color": colour, "size": 6, "symbol": f"{symbol}-open" if hollow else symbol}
        self._add(values, label, {"kind": symbol, "colour": colour, "hollow": hollow}, mode="markers", marker=marker)

    def to_dict(self) -> dict[str, Any]:
        axes = {
            f"{letter}axis": {
                "title": {"text": axis.title},
                "type": "log" if axis.log else "linear",
                "ticksuffix": axis.suffix,
                "hoverformat": ",.3~r",
                "exponentformat": "power" if axis.log else "B",
                **(
                    {"range": (axis.shown(axis.range) + np.ptp(axis.shown(axis.range)) * _ROOM).tolist()}
                    if axis.range
                    else {}
                ),
                "nticks": 5,
                "showspikes": False,
                "gridcolor": "#D5DAE0",
            }
            for letter, axis in self._axes.items()
        }
        if (across := self._axes["x"]).range:  # Without the first tick, which would lie on that of z.
            ticks = across.shown(np.linspace(*across.range, 3)[1:]).tolist()
            axes["xaxis"] |= {"tickvals": ticks, "ticktext": [f"{tick:g}{across.suffix}" for tick in ticks]}
        # Far back and tall, so that the labels fit the width of a phone.
        camera = {"eye": {"x": 1.9, "y": -3.05, "z": 1.0}, "center": {"x": 0, "y": 0, "z": -0.15}}
        layout = {
            "scene": {**axes, "aspectratio": {"x": 1, "y": 1, "z": 1.7}, "camera": camera},
            "margin": dict.fromkeys("lrtb", 0),
            "uirevision": "scene",
            "meta": {"height": 420, "legend": self._legend, "axes": [{"title": a.title} for a in self._axes.values()]},
        }
        return {"data": self._traces, "layout": layout}

    def _add(self, values: ArrayLike, label: str, key: dict[str, Any], **trace: Any) -> None:
        rows = zip(self._axes.items(), np.asarray(values, dtype=float), strict=True)
        shown = {
            letter: typed_array(axis.shown(np.where(row < axis.floor, np.nan, row) if axis.log else row))
            for (letter, axis), row in rows
        }
        tip = "<br>".join(f"{axis.title}: %{{{letter}}}" for letter, axis in self._axes.items()) + "<extra></extra>"
        self._legend.append({"label": label, "group": label, **key})
        self._traces.append(
            {"type": "scatter3d", **shown, "name": label, "legendgroup": label, "hovertemplate": tip, **trace}
        )
