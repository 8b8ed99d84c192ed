"""The six places of Mathematics 2023, 11, 2822, fitted to the public data."""

import numpy as np

from epidash.analyses.fit import trend
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.service import fits
from epidash.validation.row import Row

TITLE = "Mathematics 2023, 11, 2822, section 5: `data`, February 2020 to October 2021"

_FLAT = ("roughly flat", {"flat", "no clear trend"})
_FALLING = ("flat or falling", {"flat", "falling", "no clear trend"})
_PUBLISHED = {"France": ("rising, R² 0.40", {"rising"}), "New Zealand": _FALLING, "Vietnam": _FALLING}
"""The paper's finding where it is not `_FLAT`, and our verdicts that are consistent with it."""


def rows() -> list[Row]:
    return [] if places.missing() else [_row(name) for name in places.PAPER_PLACES]


def _row(name: str) -> Row:
    place = places.load(name)
    options = FitOptions(population=place.population, start=places.PAPER_START, end=places.PAPER_END)
    fit = fits.fit(place.cases, options)
    line = trend.against_cases(fit)
    published, consistent = _PUBLISHED.get(name, _FLAT)
    verdict = line.verdict if line else "too few weeks"
    ours = [f"{verdict}, R² {line.correlation**2:.2f}" if line else verdict]
    ours.append(f"median weekly fit error {fit.error:.1%}")
    if place.stringency:
        index = place.stringency.on_days_of(fit.reported)
        known = np.isfinite(index)
        whole, later = (np.corrcoef(index[days], fit.v[days])[0, 1] for days in (known, known & fit.estimated))
        ours.append(f"correlation with stringency {whole:.2f}, after the first rise {later:.2f}".replace("-", "−"))
    reasons = []
    if verdict not in consistent:
        reasons.append("Our weekly v does not show the paper's trend. We have not found the cause.")
    elif verdict == "no clear trend":
        reasons.append("The slope's interval includes 0, which allows the paper's finding but does not prove it.")
    return Row(
        f"{name}: v against cases",
        published,
        "; ".join(ours),
        verdict in consistent,
        " ".join([*reasons, *fit.warnings]),
    )
