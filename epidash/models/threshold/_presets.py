"""The paper's two runs, and its six phase portraits, whose values follow from the borders that they show."""

from epidash.models.model import Preset
from epidash.models.threshold import _rounding as rounding
from epidash.models.threshold._params import ThresholdParams
from epidash.models.threshold._theory import Rule, kappa0_min

_PAPER = Rule.of(ThresholdParams())
_LEAST = kappa0_min(_PAPER)
_DIGITS = 9
_WORST_START = {"hysteresis": 0, "initial_infected_share": _PAPER.threshold, "days": 60}


def _quarantine_that_holds(level: float) -> float:
    """The κ at which R_eff = 1/(1 - `level`)."""
    return rounding.up(_PAPER.alpha * (1 - level) - _PAPER.beta - _PAPER.kappa0, _DIGITS)


PRESETS = (
    Preset("both", "Containment and quarantine", "The paper's first run: a few short spells keep within capacity."),
    Preset(
        "quarantine", "Quarantine alone", "The paper's second run: the healthy stay free, but far more are infected.",
        {"kappa": 0.315, "kappa0": 0},
    ),
    Preset(
        "late", "Acting early or late", "Cases go on rising after measures start, so the threshold needs headroom.",
        {"threshold": 0.085}, {f"Threshold {level:.0%}": {"threshold": level} for level in (0.02, 0.05)},
    ),
    Preset("collapse", "Measures too weak", "They start in good time, but barely slow the wave.",
           {"kappa": 0.05, "kappa0": 0.01}),
    Preset(
        "sliding", "Easing off, or on and off", "With no margin, measures ease off so as to hold cases level.",
        {"hysteresis": 0, "kappa": 0.5, "days": 80}, {"On and off": {"hysteresis": 0.008}},
    ),
    Preset(
        "border-1-2", "Portrait a: barely spreading",
        "Between regions 1 and 2: even with nobody immune, cases just stop growing at the threshold.",
        {**_WORST_START, "alpha": rounding.down(_PAPER.beta / (1 - _PAPER.threshold), _DIGITS)},
    ),
    Preset(
        "border-2-3", "Portrait b: just held level",
        "Between regions 2 and 3: full measures are just enough to stop any growth at once.",
        {**_WORST_START, "kappa": _quarantine_that_holds(_PAPER.threshold)},
    ),
    Preset(
        "border-3-4", "Portrait c: any threshold",
        "Between regions 3 and 4: full measures would just stop growth at capacity itself.",
        {**_WORST_START, "kappa": _quarantine_that_holds(_PAPER.capacity)},
    ),
    Preset(
        "safe", "Portrait d: safe at worst", "In region 4, with more containment than is needed.",
        {**_WORST_START, "kappa0": rounding.nearest(1.5 * _LEAST)},
    ),
    Preset(
        "tangent", "Portrait e: at capacity", "In region 4, with exactly the containment that is needed.",
        {**_WORST_START, "kappa0": rounding.up(_LEAST, _DIGITS)},
    ),
    Preset(
        "collapsing", "Portrait f: over capacity", "In region 4, with less containment than is needed.",
        {**_WORST_START, "kappa0": rounding.nearest(0.5 * _LEAST)},
    ),
)  # fmt: skip
