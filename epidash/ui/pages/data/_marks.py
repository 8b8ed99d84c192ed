"""Drawing curves that have gaps, and the gaps themselves."""

import numpy as np

from epidash.analyses.fit._reporting import Judged, Mask, stretches
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.figure import Figure


def gaps(judged: Judged) -> Mask:
    """The days left out, less single ones, which are bridged by the rest of their week."""
    out = np.r_[False, judged.left_out, True]
    return np.asarray(out[1:-1] & (out[:-2] | out[2:]))


def shade_left_out(figure: Figure, judged: Judged) -> None:
    spans = [(first - 0.5, stop - 0.5) for first, stop in stretches(judged.left_out)]
    figure.shade(spans, "Left out: no or late reports", palette.INK)


def band(figure: Figure, low: Array, high: Array, colour: str, row: int = 0) -> None:
    """The range between two daily curves, broken where `low` is NaN."""
    pieces = [np.arange(*stretch) for stretch in stretches(np.isfinite(low))]
    if pieces:
        x = np.concatenate([np.r_[days, days[::-1], np.nan] for days in pieces])
        y = np.concatenate([np.r_[low[days], high[days][::-1], np.nan] for days in pieces])
        figure.area(x, y, "", palette.faint(colour, 0.22), row=row)
