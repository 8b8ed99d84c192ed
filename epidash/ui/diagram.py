"""A compartment diagram, as SVG."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from epidash.ui import palette
from epidash.ui.markup import to_html

_Point = tuple[float, float]
_HALF_WIDTH, _HALF_HEIGHT = 52, 25
_ARCH = 38


@dataclass(frozen=True)
class Box:
    symbol: str
    label: str
    """Up to about 16 characters."""
    column: float
    row: float = 0


@dataclass(frozen=True)
class Diagram:
    boxes: Mapping[str, Box]
    """By the name of the model's column, which picks the colour."""
    flows: Sequence[tuple[str, str, str]]
    """From, to and the rate. A flow that passes other boxes in its row arches over them."""

    def description(self) -> str:
        steps = (f"{self.boxes[start].label} to {self.boxes[end].label}" for start, end, _ in self.flows)
        return f"People move from {'; '.join(steps)}."

    def svg(self, upright: bool = False) -> str:
        """Left to right, or top to bottom for a phone."""
        centres = {
            name: (box.row * 118, box.column * 104) if upright else (box.column * 170, box.row * 84)
            for name, box in self.boxes.items()
        }
        parts = [_flow(centres[start], centres[end], rate, centres.values()) for start, end, rate in self.flows]
        parts += [_box(box, centres[name], palette.of(name)) for name, box in self.boxes.items()]
        arches = any(_is_blocked(centres[start], centres[end], centres.values()) for start, end, _ in self.flows)
        left = _HALF_WIDTH + 2 + (_ARCH + 10) * (arches and upright)
        top = _HALF_HEIGHT + 2 + (_ARCH + 10) * (arches and not upright)
        width = left + max(x for x, _ in centres.values()) + _HALF_WIDTH + 2
        height = top + max(y for _, y in centres.values()) + _HALF_HEIGHT + 2
        tip = f"tip-{int(upright)}"
        return (
            f'<svg viewBox="{-left} {-top} {width} {height}" width="{width}" aria-hidden="true" text-anchor="middle" '
            f'font-size="13" fill="{palette.INK}"><marker id="{tip}" viewBox="0 0 8 8" refX="7" refY="4" '
            'markerWidth="7" markerHeight="7" orient="auto"><path d="M0 0L8 4L0 8z"/></marker>'
            f'<g marker-end="url(#{tip})">{"".join(parts)}</g></svg>'
        )


def _is_blocked(start: _Point, end: _Point, centres: Collection[_Point]) -> bool:
    in_line = [point for point in centres if start[0] == point[0] == end[0] or start[1] == point[1] == end[1]]
    return any(min(start, end) < point < max(start, end) for point in in_line)


def _flow(start: _Point, end: _Point, rate: str, centres: Collection[_Point]) -> str:
    (x0, y0), (x1, y1) = start, end
    dx, dy = x1 - x0, y1 - y0
    if not _is_blocked(start, end, centres):
        inset = min(_HALF_WIDTH / abs(dx) if dx else math.inf, _HALF_HEIGHT / abs(dy) if dy else math.inf)
        path = f"M{x0 + inset * dx} {y0 + inset * dy}L{x1 - inset * dx} {y1 - inset * dy}"
        label = (x0 + dx / 2, y0 + dy / 2 + (2 if dy else -7))
    elif dx:
        y = y0 - _HALF_HEIGHT
        path, label = f"M{x0} {y}C{x0} {y - _ARCH} {x1} {y - _ARCH} {x1} {y}", (x0 + dx / 2, y - 0.9 * _ARCH)
    else:
        x = x0 - _HALF_WIDTH
        path, label = f"M{x} {y0}C{x - _ARCH} {y0} {x - _ARCH} {y1} {x} {y1}", (x - 0.7 * _ARCH, y0 + dy / 2)
    arrow = f'<path d="{path}" fill="none" stroke="{palette.BASELINE}" stroke-width="1.4"/>'
    return arrow + _text(*label, rate, 'stroke="white" stroke-width="6"') + _text(*label, rate, "")


def _box(box: Box, centre: _Point, colour: str) -> str:
    x, y = centre
    return (
        f'<rect x="{x - _HALF_WIDTH}" y="{y - _HALF_HEIGHT}" width="{2 * _HALF_WIDTH}" height="{2 * _HALF_HEIGHT}" '
        f'rx="8" fill="{palette.faint(colour, 0.12)}" stroke="{colour}" stroke-width="2"/>'
        + _text(x, y - 4, box.symbol, 'font-size="17" font-weight="600"')
        + _text(x, y + 16, box.label, 'font-size="11.5"')
    )


def _text(x: float, y: float, text: str, style: str) -> str:
    inner = to_html(text)
    for tag, shift in (("sub", "sub"), ("sup", "super")):
        inner = inner.replace(f"<{tag}>", f'<tspan baseline-shift="{shift}" font-size="75%">')
        inner = inner.replace(f"</{tag}>", "</tspan>")
    return f'<text x="{x}" y="{y}" {style}>{inner}</text>'
