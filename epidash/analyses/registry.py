"""Analyses by name. A module of this package offers one with the `analysis` decorator."""

import pkgutil
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, TypeVar

from epidash.models import registry
from epidash.models.checking import unknown
from epidash.models.params import Params
from epidash.models.scenario import Scenario

Result = dict[str, Any]
"""JSON-like, with NumPy arrays allowed. NaN and infinity become null."""
_F = TypeVar("_F", bound=Callable[[Scenario, Any], Result])


class NoOptions(Params):
    pass


@dataclass(frozen=True)
class Analysis:
    name: str
    compute: Callable[[Scenario, Any], Result]
    options: type[Params]
    heavy: bool
    ignores: frozenset[str]
    warm_up: Mapping[str, Any]

    @property
    def description(self) -> str:
        return (self.compute.__doc__ or "").partition("\n")[0]


_offered: dict[tuple[str, str], Analysis] = {}


def analysis(
    name: str,
    models: Sequence[str] = registry._IN_SHARES,
    options: type[Params] = NoOptions,
    *,
    heavy: bool = False,
    ignores: Sequence[str] = (),
    warm_up: Mapping[str, Any] | None = None,
) -> Callable[[_F], _F]:
    """Offer `compute(scenario, options)`; the first line of its docstring describes it in the API.

    A `heavy` one (over about 30 ms) takes turns with the others and is kept in the shared cache.
    `ignores` lists parameters that cannot change the result, so moving them keeps it cached.
    Every analysis runs once at start-up; `warm_up` gives options that make that run cheap.
    """

    def offer(compute: _F) -> _F:
        for model in models:
            _offered[model, name] = Analysis(name, compute, options, heavy, frozenset(ignores), warm_up or {})
        return compute

    return offer


@cache
def analyses_of(model: str) -> dict[str, Analysis]:
    for module in pkgutil.walk_packages([str(Path(__file__).parent)], f"{__package__}."):
        import_module(module.name)
    return {name: found for (owner, name), found in sorted(_offered.items()) if owner == model}


def find(model: str, name: str) -> Analysis:
    offered = analyses_of(model)
    if name not in offered:
        raise unknown("analysis", name, offered, f"analysis of {model}")
    return offered[name]
