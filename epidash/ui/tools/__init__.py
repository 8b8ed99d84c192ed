"""The folded panels at the foot of every model page."""

from typing import Any

from epidash.models.model import Model
from epidash.ui.page import Panel


def tools_for(model: Model[Any]) -> list[Panel[Any]]:
    return []
