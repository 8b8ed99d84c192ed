"""The folded panels at the foot of every model page."""

from typing import Any

from epidash.analyses.sweeps import PARALLEL_MODELS
from epidash.models.model import Model
from epidash.ui.page import Panel
from epidash.ui.tools import burden, planner, sensitivity, uncertainty


def tools_for(model: Model[Any]) -> list[Panel[Any]]:
    plans = [planner.PANEL] if model.name in PARALLEL_MODELS else []
    return [burden.panel(model), *plans, uncertainty.panel(model), sensitivity.PANEL]
