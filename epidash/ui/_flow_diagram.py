"""The diagram of any declaration, laid out by itself."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import cycle
from typing import Any

import numpy as np

from epidash.flows._declaration import Declaration
from epidash.flows._writing import Writer, width
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.diagram import Box, Diagram, _text

OUTSIDE = ""
"""Where births come from and deaths go."""

_Places = dict[str, tuple[float, float]]
_BY_INITIAL = {
    "S": palette.SUSCEPTIBLE, "E": palette.EXPOSED, "I": palette.INFECTIOUS, "R": palette.RECOVERED,
    "A": palette.CARRIER, "Q": palette.ISOLATED, "V": palette.ISOLATED, "D": palette.INK,
}  # fmt: skip
_SPARE = (palette.CARRIER, palette.ISOLATED, *palette.OTHERS[:1], *palette.OTHERS[3:], *palette.OTHERS[1:3])
_LETTER = 6.6  # Pixels, on an arrow.
_STUB = 26
_BENDS = (0, 36, -36, 62, -62, 90, -90, 125, -125, 170, -170)
_ALONG = np.linspace(0, 1, 81)[:, None]


def colours(compartments: Sequence[str]) -> dict[str, str]:
    """The usual colour for the first S, E, I and R, and others that differ for the rest."""
    found: dict[str, str] = {}
    for name in compartments:
        usual = _BY_INITIAL.get(name[0].upper())
        if usual and usual not in found.values():
            found[name] = usual
    spare = cycle([colour for colour in (*_SPARE, palette.EXPOSED) if colour not in found.values()])
    return {name: found.get(name) or next(spare) for name in compartments}


@dataclass(frozen=True)
class FlowDiagram(Diagram):
    """Its flows may begin or end OUTSIDE, and bend round any box in their way."""

    upright_places: Mapping[str, tuple[float, float]]
    """On a phone, where groups stand under each other."""

    def description(self) -> str:
        def called(name: str) -> str:
            return (self.boxes[name].label or name) if name else "outside"

        return f"Flows lead from {'; '.join(f'{called(start)} to {called(end)}' for start, end, _ in self.flows)}."

    def svg(self, upright: bool = False) -> str:
        boxes = self.boxes.values()
        has_labels = any(box.label for box in boxes)
        widest = max(max(9.6 * width(box.symbol), 6.2 * len(box.label)) for box in boxes)
        half = np.array([max(26, widest / 2 + 9), 25 if has_labels else 20])
        longest = _LETTER * max((width(rate) for start, end, rate in self.flows if start and end), default=0)
        stubs = _LETTER * max((width(rate) for start, end, rate in self.flows if not (start and end)), default=0)
        if upright:
            step = 2 * half + (max(longest - half[0], stubs + _STUB + 16, 50), 70)
        else:
            step = 2 * half + (max(longest + 26, stubs * 0.7, 56), 76 if stubs else 52)
        places = np.array(
            [self.upright_places[name] if upright else (b.column, b.row) for name, b in self.boxes.items()]
        )
        canvas = _Canvas(dict(zip(self.boxes, places * step, strict=True)), half)

        def turn(flow: tuple[str, str, str]) -> tuple[float, bool]:
            """Short arrows get the straight way first, and of two alike the one that leads onward."""
            start, end, _ = flow
            return canvas.length(start, end), bool(start and end) and self.boxes[start].column > self.boxes[end].column

        for start, end, rate in sorted(self.flows, key=turn):
            if start and end:
                canvas.arrow(start, end, rate)
            else:
                canvas.stub(start or end, rate, leaves=bool(start), upright=upright)
        for (name, box), colour in zip(self.boxes.items(), colours(list(self.boxes)).values(), strict=True):
            canvas.box(name, box, colour)
        return canvas.svg(f"flow-tip-{int(upright)}")


def diagram_of(
    declaration: Declaration, labels: Mapping[str, str] | None = None, symbols: Mapping[str, str] | None = None
) -> FlowDiagram:
    """`labels` go under the compartments' symbols. A long rate has the name that `equations` gives it."""
    writer = Writer(declaration, symbols)
    arrows: dict[tuple[str, str], list[str]] = {}
    for index, flow in enumerate(declaration.flows):
        rate, changes = writer.short_names.get(index) or writer.formula(flow.rate), flow.changes
        for start in [name for name, change in changes.items() if change < 0] or [OUTSIDE]:
            for end in [name for name, change in changes.items() if change > 0] or [OUTSIDE]:
                if start or end:
                    arrows.setdefault((start, end), []).append(rate)
    places, upright = _places(declaration.compartments, [pair for pair in arrows if all(pair)])
    boxes = {
        name: Box(writer.name(name), (labels or {}).get(name, ""), *places[name]) for name in declaration.compartments
    }
    return FlowDiagram(boxes, [(start, end, " + ".join(rates)) for (start, end), rates in arrows.items()], upright)


def _places(names: Sequence[str], arrows: Sequence[tuple[str, str]]) -> tuple[_Places, _Places]:
    """For a wide screen and for a phone. A box's step is the longest way to it, and unjoined groups stand apart."""
    onward = {name: [end for start, end in arrows if start == name] for name in names}
    finished: list[str] = []
    seen: set[str] = set()

    def visit(name: str) -> None:
        if name not in seen:
            seen.add(name)
            for end in onward[name]:
                visit(end)
            finished.append(name)

    for name in names:
        visit(name)
    column = dict.fromkeys(names, 0)
    for name in reversed(finished):
        for end in onward[name]:
            if finished.index(end) < finished.index(name):  # The others lead back, as waning immunity does.
                column[end] = max(column[end], column[name] + 1)
    group = {name: index for index, name in enumerate(names)}
    for pair in arrows:
        low, high = sorted(group[name] for name in pair)
        group = {name: low if index == high else index for name, index in group.items()}

    places: _Places = {}
    upright: _Places = {}

    def pull(name: str) -> float:
        rows = [places[start][1] for start, end in arrows if end == name and start in places]
        return sum(rows) / max(1, len(rows))

    top = depth = 0
    for index in sorted(set(group.values())):
        members = [name for name in names if group[name] == index]
        stacks = [[name for name in members if column[name] == at] for at in sorted({column[n] for n in members})]
        height = max(map(len, stacks))
        for at, stack in enumerate(stacks):
            for row, name in enumerate(sorted(stack, key=pull)):
                places[name] = (at, top + row + (height - len(stack)) / 2)
                upright[name] = (row - (len(stack) - 1) / 2, depth + at)
        top, depth = top + height, depth + len(stacks)
    return places, upright


class _Canvas:
    def __init__(self, centres: Mapping[str, Array], half: Array) -> None:
        self._centres, self._half = centres, half
        self._all = np.array(list(centres.values()))
        self._shapes: list[str] = []
        self._words: list[str] = []
        self._corners = [*(self._all - half), *(self._all + half)]
        self._labels: list[Array] = []
        """The centre and half size of each."""
        self._stubs: list[Array] = []
        self._routes: set[tuple[Any, ...]] = set()

    def length(self, start: str, end: str) -> float:
        return math.dist(self._centres[start], self._centres[end]) if start and end else 0.0

    def arrow(self, start: str, end: str, rate: str) -> None:
        a, b = self._centres[start], self._centres[end]
        side = np.array([b[1] - a[1], a[0] - b[0]]) / math.dist(a, b)
        others = self._all[[name not in (start, end) for name in self._centres]]
        obstacles = np.array([*(np.r_[centre, self._half + 9] for centre in others), *self._stubs]).reshape(-1, 4)
        ways = []
        for bend in _BENDS:
            control = (a + b) / 2 + 2 * bend * side
            curve = (1 - _ALONG) ** 2 * a + 2 * _ALONG * (1 - _ALONG) * control + _ALONG**2 * b
            route = (frozenset((start, end)), bend if start < end else -bend)
            hit = (np.abs(curve[:, None] - obstacles[:, :2]) < obstacles[:, 2:]).all(axis=2).any(axis=0)
            faults = 9 * (route in self._routes) + 4 * hit[: len(others)].sum() + hit[len(others) :].sum()
            ways.append((faults + abs(bend) / 100, bend, route, curve))
            if not faults:
                break
        _, bend, route, curve = min(ways, key=lambda way: way[0])
        self._routes.add(route)
        shown = curve[(np.abs(curve - a) > self._half).any(axis=1) & (np.abs(curve - b) > self._half + 1).any(axis=1)]
        middle = shown[len(shown) // 2]
        control = 2 * middle - (shown[0] + shown[-1]) / 2
        self._line(f"M{_xy(shown[0])}Q{_xy(control)} {_xy(shown[-1])}")
        self._corners += [shown.min(axis=0), shown.max(axis=0)]
        lift = (0, -13) if bend == 0 and a[1] == b[1] else (0, 0)
        self._label(rate, [shown[round(share * (len(shown) - 1))] + lift for share in (0.5, 0.35, 0.65, 0.22, 0.78)])

    def stub(self, name: str, rate: str, leaves: bool, upright: bool) -> None:
        """Births come in from above and deaths go out below; on a phone, from the left and to the right."""
        way = np.array((1, 0) if upright else (0, 1)) * (1 if leaves else -1)
        near = self._centres[name] + way * (self._half + 1)
        far = near + way * _STUB
        self._line(f"M{_xy(near)}L{_xy(far)}" if leaves else f"M{_xy(far)}L{_xy(near)}")
        self._corners.append(far)
        aside = np.array([_LETTER * width(rate) / 2 + 7, 0])
        self._label(rate, [far + way * aside] if upright else [(near + far) / 2 + way * 3 + aside])
        self._stubs.append(self._labels[-1] + (0, 0, 8, 4))

    def box(self, name: str, box: Box, colour: str) -> None:
        (x, y), (across, down) = self._centres[name].round(1), self._half.round(1)
        self._shapes.append(
            f'<rect x="{x - across:g}" y="{y - down:g}" width="{2 * across:g}" height="{2 * down:g}" rx="8" '
            f'fill="{palette.faint(colour, 0.12)}" stroke="{colour}" stroke-width="2"/>'
        )
        self._words.append(_text(x, y + (-6 if box.label else 5), box.symbol, 'font-size="17" font-weight="600"'))
        if box.label:
            self._words.append(_text(x, y + 18, box.label, 'font-size="11.5"'))

    def svg(self, tip: str) -> str:
        low, high = np.min(self._corners, axis=0) - 4, np.max(self._corners, axis=0) + 4
        return (
            f'<svg viewBox="{_xy(low)} {_xy(high - low)}" width="{high[0] - low[0]:.0f}" aria-hidden="true" '
            f'text-anchor="middle" font-size="13" fill="{palette.INK}"><marker id="{tip}" viewBox="0 0 8 8" refX="7" '
            'refY="4" markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>'
            f'<g marker-end="url(#{tip})">{"".join(self._shapes + self._words)}</g></svg>'
        )

    def _line(self, path: str) -> None:
        self._shapes.append(f'<path d="{path}" fill="none" stroke="{palette.BASELINE}" stroke-width="1.4"/>')

    def _label(self, text: str, spots: Sequence[Array]) -> None:
        """At the first spot where it covers no box and no other label."""
        size = np.array([_LETTER * width(text) / 2 + 2, 8])
        taken = np.array([*(np.r_[centre, self._half] for centre in self._all), *self._labels])
        spot = min(spots, key=lambda at: (np.abs(taken[:, :2] - at) < taken[:, 2:] + size).all(axis=1).sum())
        self._labels.append(np.r_[spot, size])
        self._corners += [spot - size, spot + size]
        x, y = (spot + np.array([0, 4])).round(1)
        self._words += [
            _text(x, y, text, 'stroke="white" stroke-width="7" stroke-linejoin="round"'),
            _text(x, y, text, ""),
        ]


def _xy(point: Array) -> str:
    return f"{point[0]:.1f} {point[1]:.1f}"
