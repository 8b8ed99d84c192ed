"""The ways to a given R: distancing, testing or both. Each is given as the parameters to change.

R here allows for those who are immune on day 0.
"""

import math
from typing import Any, TypeAlias

from epidash.models.testing.params import MAX_TESTING, TestingParams
from epidash.models.testing.theory import Disease

Changes: TypeAlias = dict[str, Any]

NO_MEASURES: Changes = {"u": 1.0, "r": 0.0, "duration": None}
LOCKDOWN: Changes = {"u": 0.177, "r": 0.0, "duration": 42.0}
"""The paper's six weeks, whatever the target."""


def _testing_needed(disease: Disease, target: float, u: float = 1.0) -> float | None:
    """The least r with R(u, r) ≤ `target`, or None if that is above MAX_TESTING."""
    if disease.reproduction(u, 0.0) <= target:
        return 0.0
    if disease.reproduction(u, MAX_TESTING) > target:
        return None
    # R(u, r) = target, cleared of its two denominators, is a quadratic whose other root is negative.
    a, p = disease.groups
    spread_a, spread_p = u * a.share * a.beta / target, u * p.share * p.beta / target
    square = a.nu * p.nu
    linear = a.nu * (p.gamma - spread_p) + p.nu * (a.gamma - spread_a)
    excess = max(0.0, spread_a * p.gamma + spread_p * a.gamma - a.gamma * p.gamma)
    root = math.sqrt(linear**2 + 4 * square * excess)
    if linear > 0:
        return min(MAX_TESTING, 2 * excess / (linear + root))
    return min(MAX_TESTING, (root - linear) / (2 * square)) if square else MAX_TESTING


def _contacts_allowed(disease: Disease, target: float, r: float = 0.0) -> float:
    """The highest u with R(u, r) ≤ `target`."""
    reproduction = disease.reproduction(1.0, r)
    return target / reproduction if reproduction > target else 1.0


def distancing_alone(params: TestingParams, target: float) -> Changes:
    return {"u": _contacts_allowed(params._disease_now(), target), "r": 0.0}


def testing_alone(params: TestingParams, target: float) -> Changes | None:
    """None where no allowed testing rate reaches `target`."""
    r = _testing_needed(params._disease_now(), target)
    return None if r is None else {"u": 1.0, "r": r}


def both(params: TestingParams, target: float) -> Changes:
    """Distancing and testing share the fall in ln R as they do in `params`, or equally if it has only one of them.

    Where testing cannot do its part, it keeps its rate and distancing does the rest.
    """
    disease = params._disease_now()
    r0, own = disease.reproduction(1.0, 0.0), disease.reproduction(params.u, params.r)
    if r0 <= target:
        return {"u": 1.0, "r": 0.0}
    is_mixed = params.u < 1 and 0 < own < params.u * r0
    u = (target / r0) ** (math.log(params.u) / math.log(own / r0) if is_mixed else 0.5)
    r = _testing_needed(disease, target, u) if target > 0 else None
    if r is None:
        r = params.r or TestingParams().r
    return {"u": _contacts_allowed(disease, target, r), "r": r}


def alternatives(params: TestingParams) -> dict[str, Changes | None]:
    """Each measure alone, at the scenario's own R and timing."""
    target = params._disease_now().reproduction(params.u, params.r)
    return {"distancing": distancing_alone(params, target), "testing": testing_alone(params, target)}


def five_protocols(params: TestingParams, target: float) -> dict[str, Changes | None]:
    """The paper's five. Only the lockdown ends."""
    lasting = {
        "distancing": distancing_alone(params, target),
        "testing": testing_alone(params, target),
        "both": both(params, target),
    }
    return {
        "none": NO_MEASURES,
        "lockdown": LOCKDOWN,
        **{name: changes and {**changes, "duration": None} for name, changes in lasting.items()},
    }
