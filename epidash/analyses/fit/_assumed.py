"""The disease that a fit assumes: as rates, and in words."""

import math
from typing import Any

from epidash.analyses.fit.options import FitOptions
from epidash.analyses.fit.trajectory import Disease
from epidash.models._diseases import DISEASES

_RATES = ("alpha", "k", "immunity_days")


def disease_of(options: FitOptions) -> Disease:
    rates = options.with_rates()
    return Disease(rates.k, rates.alpha, 1 / rates.immunity_days if rates.immunity_days else 0.0)


def is_unchanged(options: FitOptions) -> bool:
    """Whether the rates are those that the choice of disease brings."""
    rates, usual = options.with_rates(), FitOptions(disease=options.disease).with_rates()
    return all(math.isclose(getattr(rates, name) or 0, getattr(usual, name) or 0) for name in _RATES)


def assumed(options: FitOptions) -> dict[str, Any]:
    rates = options.with_rates()
    return {
        "disease": options.disease,
        **{name: getattr(rates, name) for name in (*_RATES, "reported_share")},
        "text": sentence(options),
        "other_diseases": [key for key in DISEASES if key != options.disease],
    }


def sentence(options: FitOptions) -> str:
    rates, row = options.with_rates(), DISEASES.get(options.disease)
    if is_unchanged(options):
        source = f"the rates of “{row.label}”" if row else "the paper's rates for COVID-19"
    else:
        source = f"your changes to “{row.label}”" if row else "your own rates"
    immunity = f"immune for {rates.immunity_days:,g} days" if rates.immunity_days else "no second infections"
    return (
        f"This assumes {source} ({1 / rates.k:.3g} days until infectious, {1 / rates.alpha:.3g} days infectious, "
        f"{immunity}), and that {100 * rates.reported_share:.3g}% of infections are reported."
    )
