"""Explore how to control an epidemic.

>>> import epidash
>>> round(epidash.run("timing", t_start=120).summary["s_final"], 2)
0.48
"""

import copy
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from epidash._version import __version__
from epidash.errors import InputError

if TYPE_CHECKING:
    import pandas as pd

__all__ = ["InputError", "Result", "__version__", "run"]


@dataclass(frozen=True)
class Result:
    scenario: dict[str, Any]
    """The scenario as a file saves it, with every parameter spelled out."""
    summary: dict[str, Any]
    series: "pd.DataFrame"
    """A row a day: `t`, the compartments as shares of the population, and derived columns."""
    warnings: list[str]


def run(model: str, /, **params: Any) -> Result:
    """Simulate `model`. Omitted parameters take their defaults; a bad one raises InputError."""
    import numpy as np
    import pandas as pd

    from epidash import service
    from epidash.models.scenario import Scenario

    plain = {name: value.item() if isinstance(value, np.generic) else value for name, value in params.items()}
    report = service.report(Scenario.of(model, plain))
    series = pd.DataFrame(report["series"], copy=True)
    return Result(report["scenario"], copy.deepcopy(report["summary"]), series, report["warnings"])
