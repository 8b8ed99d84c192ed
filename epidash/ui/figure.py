"""Plotly figures as plain dicts with typed arrays: `go.Figure` is far too slow for a slider.

Everything is given in the model's units, and the axes convert. The legend is HTML, which `layout.meta`
carries to assets/plot.js. Entries that have room stand beside their lines, and the rest wrap under the plot.
"""

import binascii
import math
import struct
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.markup import to_html

_LARGEST = 1e38  # In a float32.
_SINGLE, _DOUBLE = np.dtype("<f4"), np.dtype("<f8")
_MOST_POINTS = 4000
_MOST_TRACK_POINTS = 600
_GAP_PIXELS = 36  # Between stacked plots, where the lower one's title goes.
_MARGIN_PIXELS = 72  # Above and below, as assets/plot.js sets them.


def typed_array(values: Array, precise: bool = False) -> dict[str, str]:
    """Plotly's base64 form of an array. Dates need `precise`."""
    return _typed(np.where(np.abs(values) < _LARGEST, values, np.nan), precise)


def _typed(values: Array, precise: bool) -> dict[str, str]:
    encoded = _base64(values.astype(_DOUBLE if precise else _SINGLE).tobytes(), precise)
    return encoded | {"shape": ",".join(map(str, values.shape))} if values.ndim > 1 else encoded


def _base64(data: bytes, precise: bool) -> dict[str, str]:
    return {"dtype": "f8" if precise else "f4", "bdata": binascii.b2a_base64(data, newline=False).decode()}


class Figure:
    """One plot, or several stacked over one x axis; `row` picks which. An empty label stays out of the legend."""

    def __init__(self, x: Axis, *rows: Axis, height: int = 0, by_x: bool = False) -> None:
        """`by_x` gives one tooltip for all the curves at an x, as suits a time series."""
        self.x, self.rows, self._by_x = x, rows, by_x
        self._height = height or 180 + 120 * len(rows)
        self._traces: list[dict[str, Any]] = []
        self._shapes: list[dict[str, Any]] = []
        self._notes: list[dict[str, Any]] = []
        self._legend: dict[str, dict[str, Any]] = {}
        self._handles: list[dict[str, Any]] = []
        self._track: dict[str, Any] | None = None
        self._last_x: tuple[Any, dict[str, str]] = (None, {})  # The curves of a run share their times.
        self._extremes = [(math.inf, 0.0)] * (len(rows) + 1)  # The last is the x axis's.

    def line(
        self, x: ArrayLike, y: ArrayLike, label: str, colour: str, *, dash: str = "solid", width: float = 2.5,
        row: int = 0, fill: bool = False, tooltip: bool = True, steps: bool = False, arrows: bool = False,
    ) -> None:  # fmt: skip
        """A curve; NaN breaks it. `fill` tints the area under it, and `arrows` show the way it runs."""
        style = {"color": colour, "width": width, "dash": dash, "shape": "hv" if steps else "linear"}
        tint = {"fill": "tozeroy", "fillcolor": palette.faint(colour, 0.1)} if fill else {}
        key = {"kind": "line", "colour": colour, "dash": dash}
        heads = {"meta": {"arrows": True}} if arrows else {}
        across, up = _thinned(x, y)
        self._add(across, up, label, row, tooltip, key, mode="lines", line=style, **tint, **heads)

    def points(
        self, x: ArrayLike, y: ArrayLike, label: str, colour: str, *, symbol: str = "circle", size: float = 11,
        row: int = 0, hollow: bool = False, tooltip: bool = True,
    ) -> None:  # fmt: skip
        """Markers: a circle, diamond, square, star or x."""
        edge = {"color": colour if hollow else "white", "width": 2 if hollow else min(1.5, size / 8)}
        marker = {"color": "white" if hollow else colour, "size": size, "symbol": symbol, "line": edge}
        key = {"kind": symbol, "colour": colour, "hollow": hollow}
        across, up = (value if isinstance(value, float) else np.atleast_1d(value) for value in (x, y))
        self._add(across, up, label, row, tooltip, key, mode="markers", marker=marker, cliponaxis=False)

    def area(self, x: ArrayLike, y: ArrayLike, label: str, colour: str, *, row: int = 0) -> None:
        """A filled polygon."""
        key = {"kind": "area", "colour": colour}
        self._add(x, y, label, row, False, key, mode="none", fill="toself", fillcolor=colour)

    def band(self, x: ArrayLike, low: ArrayLike, high: ArrayLike, label: str, colour: str, *, row: int = 0) -> None:
        """The area between two curves."""
        across, below, above = np.broadcast_arrays(*(np.asarray(v, dtype=float) for v in (x, low, high)))
        self.area(np.r_[across, across[::-1]], np.r_[below, above[::-1]], label, colour, row=row)

    def bars(self, values: ArrayLike, label: str, colour: str, *, across: bool = False) -> None:
        """A bar for each of the `ticks` of the x axis, or of the y axis if `across`, where they share a place."""
        places = np.arange(np.size(values))
        x, y = (values, places) if across else (places, values)
        key = {"kind": "area", "colour": colour}
        self._add(x, y, label, 0, True, key, type="bar", orientation="h" if across else "v", marker={"color": colour})

    def heatmap(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, value: Axis) -> None:
        """A smooth map of `z[row of y, column of x]`, with a colour bar."""
        bar = {"thickness": 12, "outlinewidth": 0, "ticksuffix": value.suffix, "xpad": 4}
        bar["title"] = {"text": _label(value.title), "side": "right", "font": {"size": 12}}
        self._map(
            x, y, value.shown(z), value.title, f"%{{z:{value.hover or ',.3~r'}}}{value.suffix}",
            colorscale=[list(stop) for stop in palette.SHADES], colorbar=bar, zsmooth="best",
        )  # fmt: skip

    def regions(self, x: ArrayLike, y: ArrayLike, z: ArrayLike, kinds: Sequence[tuple[str, str]]) -> None:
        """A map of categories: `z` indexes `kinds`, each a label and a colour. Those present are listed."""
        codes = np.asarray(z, dtype=float)
        scale = [[(i + edge) / len(kinds), colour] for i, (_, colour) in enumerate(kinds) for edge in (0, 1)]
        self._map(x, y, codes, "", "", colorscale=scale, zmin=-0.5, zmax=len(kinds) - 0.5, showscale=False)
        self._traces[-1]["meta"] = {"kinds": [label for label, _ in kinds]}
        for code, (label, colour) in enumerate(kinds):
            if (codes == code).any():
                self.area([math.nan], [math.nan], label, colour)

    def hline(self, y: float, label: str, colour: str = palette.INK, *, dash: str = "dot", row: int = 0) -> None:
        at = self.rows[row].position(y)
        self._cover(row, y, y)
        self._rule(label, colour, dash, xref="paper", x0=0, x1=1, yref=_y_name(row), y0=at, y1=at)

    def vline(self, x: float, label: str, colour: str = palette.INK, *, dash: str = "dot") -> None:
        at = self.x.position(x)
        self._rule(label, colour, dash, xref="x", x0=at, x1=at, yref="paper", y0=0, y1=1)

    def shade(self, spans: Iterable[Sequence[float]], label: str, colour: str = palette.MEASURES) -> None:
        """Tint each (start, end) along the x axis, whose range cuts off an infinite end."""
        last = self.x.range[1] if self.x.range else math.inf
        edges = [
            [str(self.x.position(min(edge, last))).replace(" ", "_") for edge in span[:2]]
            for span in spans
            if span[0] < min(last, span[1])
        ]
        if edges:
            path, tint = "".join(f"M{a},0L{a},1L{b},1L{b},0Z" for a, b in edges), palette.faint(colour, 0.11)
            shape = {"type": "path", "path": path, "xref": "x", "yref": "paper", "layer": "below"}
            self._shape(label, {"kind": "area", "colour": tint}, **shape, fillcolor=tint, line={"width": 0})

    def _strokes(self, x: Array, y: Array, colour: str) -> None:
        """A thin line for each row, behind the curves. They are one shape, as Plotly is slow with a line in pieces."""
        points = np.stack([self.x.shown(x), self.rows[0].shown(y)], axis=-1)
        points = points[np.isfinite(points).all(axis=(1, 2))]
        if len(points):
            stroke = "M" + "L".join(["%.7g,%.7g"] * points.shape[1])
            path = stroke * len(points) % tuple(points.ravel().tolist())
            shape = {"type": "path", "path": path, "xref": "x", "yref": "y", "layer": "below"}
            self._shapes.append({**shape, "line": {"color": colour, "width": 1}})

    def note(self, x: float, y: float, text: str, *, row: int = 0, colour: str = palette.INK, **style: Any) -> None:
        """Words at a point; a line break is `\\n`. `style` is that of a Plotly annotation."""
        at = [
            math.log10(float(axis.position(value))) if axis.log else axis.position(value)
            for axis, value in ((self.x, x), (self.rows[row], y))
        ]
        place = {"x": at[0], "y": at[1], "xref": "x", "yref": _y_name(row), "showarrow": False}
        self._notes.append({**place, "text": _label(text), "font": {"color": colour}, **style})

    def handle(
        self, param: str, x: float, label: str, *, low: float = 0, high: float = math.inf, step: float = 1,
        left: bool = False, origin: float = 0,
    ) -> None:  # fmt: skip
        """A line at `x` that the user drags to set `param` (or `table.row.column`).

        The value set is x - `origin`. `left` is the side of its tag.
        """
        first, last = self.x.range or (low, high)
        if first <= x <= last:
            limits = {"low": max(low, first), "high": min(high, last), "step": step, "origin": origin}
            self._handles.append({"param": param, "x": x, "label": label, "left": left, **limits})

    def track(self, t: ArrayLike, x: ArrayLike, y: ArrayLike) -> None:
        """The path of the point that moves on a phase portrait while time is played; `t` is in days."""
        days = np.asarray(t, dtype=float)
        picked = np.linspace(0, len(days) - 1, min(len(days), _MOST_TRACK_POINTS)).round().astype(int)
        columns = {"t": days, "x": self.x.shown(x), "y": self.rows[0].shown(y)}
        self._track = {name: typed_array(values[picked]) for name, values in columns.items()}

    def to_dict(self) -> dict[str, Any]:
        axes = (self.x, *self.rows)
        layout: dict[str, Any] = {
            "xaxis": {
                **self.x.layout(*self._extremes[-1]),
                "title": {"text": _label(self.x.title), "standoff": 6},
                "anchor": _y_name(len(self.rows) - 1),
            },
            "shapes": self._shapes,
            "annotations": list(self._notes),
            "hovermode": "x unified" if self._by_x else "closest",
            "hoversubplots": "axis",
            "barmode": "overlay" if self.rows[0].ticks else "group",
            "uirevision": "|".join(f"{axis.title}{axis.log}{axis.offset}{axis.range}" for axis in axes),
            "meta": {
                "height": self._height,
                "legend": list(self._legend.values()),
                "handles": self._handles,
                **({"track": self._track} if self._track else {}),
                "axes": [{"offset": axis.offset, "scale": axis.scale, "title": axis.title} for axis in axes],
            },
        }
        if self._by_x:
            # Unlike a trace's tooltip, this one does not take the axis's format by itself.
            written = f"x{'|' if self.x.is_date else ':'}{layout['xaxis']['hoverformat']}"
            layout["xaxis"]["unifiedhovertitle"] = {"text": self.x.template(written) + self.x.suffix}
        gap = _GAP_PIXELS / (self._height - _MARGIN_PIXELS)
        top, part = 1.0, (1 - gap * (len(self.rows) - 1)) / (len(self.rows) + 0.6)
        for row, axis in enumerate(self.rows):
            bottom = max(0.0, top - part * (1.6 if row == 0 else 1))
            layout[_y_name(row).replace("y", "yaxis")] = {
                **axis.layout(*self._extremes[row]),
                "domain": [bottom, top],
                "automargin": axis.needs_room(self._extremes[row][1]),
            }
            # Above the plot and level, where a long title has room on a phone. Only saved images show this one:
            # the page writes its own, since Plotly measures every annotation at every redraw.
            layout["annotations"].append({
                "text": _label(axis.title), "xref": "paper", "yref": "paper", "x": 0, "y": top,
                "xanchor": "left", "yanchor": "bottom", "xshift": -40, "yshift": 6, "showarrow": False,
                "visible": False,
            })  # fmt: skip
            top = bottom - gap
        return {"data": self._traces, "layout": layout}

    def _add(
        self, x: ArrayLike, y: ArrayLike, label: str, row: int, tooltip: bool, key: dict[str, Any], **trace: Any
    ) -> None:
        axis = self.rows[row]
        if x is not self._last_x[0] or not isinstance(x, np.ndarray) or x.flags.writeable:
            self._last_x = (x, self._placed(-1, self.x, x))
        tip = axis.template("y") if self._by_x else f"{self.x.template('x')}, {axis.template('y')}"
        # In a shared tooltip a marker would be listed for days around it as well.
        listed = tooltip and (trace.get("mode") != "markers" or not self._by_x)
        self._traces.append({
            "type": "scatter",
            "x": dict(self._last_x[1]),
            "y": self._placed(row, axis, y),
            "yaxis": _y_name(row),
            **({"hovertemplate": tip + ("" if label else "<extra></extra>")} if listed else {"hoverinfo": "skip"}),
            **self._listed(label, key),
            **trace,
        })  # fmt: skip

    def _map(self, x: ArrayLike, y: ArrayLike, z: Array, name: str, tip: str, **trace: Any) -> None:
        across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
        self._widen(-1, across)
        self._widen(0, up)
        where = f"{self.x.template('x')}, {self.rows[0].template('y')}"
        self._traces.append({
            "type": "heatmap", "name": _label(name), "z": typed_array(z), "hoverongaps": False,
            "x": typed_array(self.x.shown(across), self.x.is_date), "y": typed_array(self.rows[0].shown(up)),
            "hovertemplate": where + (f"<br>{_label(name)}: {tip}" if tip else "") + "<extra></extra>", **trace,
        })  # fmt: skip

    def _rule(self, label: str, colour: str, dash: str, **place: Any) -> None:
        key = {"kind": "line", "colour": colour, "dash": dash}
        self._shape(label, key, type="line", line={"color": colour, "width": 1.5, "dash": dash}, **place)

    def _shape(self, label: str, key: dict[str, Any], **shape: Any) -> None:
        self._shapes.append({**shape, **self._listed(label, key)})

    def _listed(self, label: str, key: dict[str, Any]) -> dict[str, Any]:
        """Put `label` in the legend, once. Things with one label and colour are hidden together."""
        group = f"{label}{key['colour']}"
        first = bool(label) and group not in self._legend
        if first:
            self._legend[group] = {"label": label, "group": group, **key}
        return {"name": _label(label), "legendgroup": group, "showlegend": first}

    def _placed(self, index: int, axis: Axis, values: ArrayLike) -> dict[str, str]:
        """`values` as Plotly takes them, on an axis widened to hold them. Most need no search for gaps."""
        if isinstance(values, float):
            self._cover(index, values, values)
            shown = float(values) * axis.scale + axis.offset
            point = struct.pack("<d" if axis.is_date else "<f", shown if abs(shown) < _LARGEST else math.nan)
            return _base64(point, axis.is_date)
        array = np.asarray(values, dtype=float)
        if array.size:
            low, high = array.item(array.argmin()), array.item(array.argmax())  # NaN if there is one.
            if (abs(low) + abs(high)) * abs(axis.scale) + abs(axis.offset) < _LARGEST:
                self._cover(index, low, high)
                scaled = array if axis.scale == 1 else array * axis.scale
                return _typed(scaled + axis.offset if axis.offset else scaled, axis.is_date)
        self._widen(index, array)
        return typed_array(axis.shown(array), axis.is_date)

    def _widen(self, index: int, values: Array) -> None:
        finite = values[np.isfinite(values)]
        if len(finite):
            self._cover(index, finite.min(), finite.max())

    def _cover(self, index: int, lowest: float, highest: float) -> None:
        if math.isfinite(lowest):
            low, high = self._extremes[index]
            self._extremes[index] = (min(low, float(lowest)), max(high, float(highest)))


def _y_name(row: int) -> str:
    return f"y{row + 1}" if row else "y"


@lru_cache(maxsize=512)
def _label(text: str) -> str:
    return to_html(text).replace("\n", "<br>")


def _thinned(x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
    """A long curve cut to each stretch's highest and lowest point. One with gaps is left whole."""
    across, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if len(up) <= _MOST_POINTS or np.isnan(up).any():
        return across, up
    width = math.ceil(2 * len(up) / _MOST_POINTS)
    stretches = np.pad(up, (0, -len(up) % width), mode="edge").reshape(-1, width)
    firsts = np.arange(len(stretches)) * width
    kept = np.unique(np.r_[0, firsts + stretches.argmin(axis=1), firsts + stretches.argmax(axis=1), len(up) - 1])
    return across[kept], up[kept]
