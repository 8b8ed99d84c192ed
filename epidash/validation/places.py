"""The six places of Mathematics 2023, 11, 2822, fitted to the public data."""

import numpy as np

from epidash.analyses.fit import trend
from epidash.analyses.fit.estimate import Fit
from epidash.analyses.fit.options import FitOptions
from epidash.cases import places
from epidash.service import fits
from epidash.solver import Array
from epidash.validation.row import Row

TITLE = "Mathematics 2023, 11, 2822, section 5: `data`, February 2020 to October 2021"

_USUAL = ("constant or slightly rising", {"flat", "rising", "no clear trend"})
_FALLING = ("constant or falling", {"flat", "falling", "no clear trend"})
_PUBLISHED = {
    "United Kingdom": ("slightly falling with cases, constant with admissions", _FALLING[1]),
    "France": ("rising, R² 0.40; it does not say with which", {"rising"}),
    "New Zealand": _FALLING,
    "Vietnam": _FALLING,
}
"""The paper's finding where it is not `_USUAL`, and our verdicts that are consistent with it."""


def rows() -> list[Row]:
    return [] if places.missing() else [_row(name) for name in places.PAPER_PLACES]


def _row(name: str) -> Row:
    place = places.load(name)
    options = FitOptions(population=place.population, start=places.PAPER_START, end=places.PAPER_END)
    fit = fits.fit(place.cases, options)
    series = {"cases": fit.cleaned}
    if place.admissions:
        series["admissions"] = place.admissions.on_days_of(fit.reported)
    lines = {what: line for what, daily in series.items() if (line := trend.against(fit, daily))}
    ours = [
        f"{what} {line.delay_days} days earlier: {line.verdict}, R² {line.correlation**2:.2f}"
        for what, line in lines.items()
    ]
    ours.append(f"median weekly fit error {fit.error:.1%}")
    if place.stringency:
        index = place.stringency.on_days_of(fit.reported)
        known = np.isfinite(index)
        whole, later = (np.corrcoef(index[days], fit.v[days])[0, 1] for days in (known, known & fit.estimated))
        ours.append(f"correlation with stringency {whole:.2f}, after the first rise {later:.2f}".replace("-", "−"))

    published, consistent = _PUBLISHED.get(name, _USUAL)
    verdicts = {line.verdict for line in lines.values()}
    agrees = bool(verdicts) and verdicts <= consistent
    reasons = []
    if name == "France":
        reasons += [_by_delay(fit, what, daily) for what, daily in series.items()]
        reasons.append("Admissions come nearer to the paper's figure than cases, but only with a delay.")
    elif not agrees:
        reasons.append("The paper sets v against the same week, which cannot show a delayed response.")
    elif "no clear trend" in verdicts:
        reasons.append("No clear trend allows the paper's finding, but does not prove it.")
    quantity = f"{name}: v against {' and '.join(series)}"
    return Row(quantity, published, "; ".join(ours), agrees, " ".join([*reasons, *fit.warnings]))


def _by_delay(fit: Fit, what: str, daily: Array) -> str:
    """The plain R² over all weeks estimated, so that no choice of ours flatters the comparison."""
    weeks = len(daily) // 7
    means, found = daily[: 7 * weeks].reshape(weeks, 7).mean(axis=1), []
    for delay in range(5):
        x = np.r_[np.full(delay, np.nan), means][:weeks]
        kept = fit.estimated[3 : 7 * weeks : 7] & np.isfinite(x)
        found.append(f"{np.corrcoef(x[kept], fit.v[: 7 * weeks : 7][kept])[0, 1] ** 2:.2f}")
    return f"With {what} 0, 7, 14, 21 and 28 days earlier, R² is {', '.join(found)}."
