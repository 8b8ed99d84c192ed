"""The list of models. Each name is a module here that has a `MODEL`, and a page in `ui/pages`."""

from functools import cache
from importlib import import_module
from typing import Any

from epidash.models.checking import unknown
from epidash.models.model import Model

_PAPERS: tuple[str, ...] = ("timing", "isolation", "stages", "testing", "waves", "threshold", "feedback")
_IN_SHARES: tuple[str, ...] = (*_PAPERS, "outbreak")
"""The models whose series are shares of a population."""
NAMES: tuple[str, ...] = (*_IN_SHARES, "custom")


def get(name: Any) -> Model[Any]:
    if name not in NAMES:
        raise unknown("model", name, NAMES, "model")
    return _load(name)


@cache
def _load(name: str) -> Model[Any]:
    model: Model[Any] = import_module(f"epidash.models.{name}").MODEL
    return model
