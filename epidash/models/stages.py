"""`stages`: one to eight kinds of case, each with its own share, spread and length."""

from typing import Any, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.models import params as declare
from epidash.models._spread import tidy
from epidash.models.model import Preset
from epidash.models.parallel import params as shared
from epidash.models.parallel.kernels import MAX_STAGES
from epidash.models.parallel.summary import parallel_model

_ROUNDING = 1e-5  # Lets three shares of 0.333333 pass.


class StageRow(declare.Params):
    share: float = declare.share(..., "Share", symbol="x")
    r: float = shared.reproduction(..., "Infections", symbol="R")
    infectious_days: float = shared.duration(..., "Days", symbol="1/γ")
    q: float | None = declare.share(None, "Own", symbol="q", null="common")


def _stages(*rows: tuple[float, ...]) -> list[dict[str, float]]:
    return [dict(zip(("share", "r", "infectious_days", "q"), row, strict=False)) for row in rows]


class StagesParams(shared.ParallelParams):
    stages: tuple[StageRow, ...] = declare.rows(
        _stages((0.2, 4, 8), (0.5, 2, 4), (0.3, 1, 2)), StageRow, 1, MAX_STAGES, "Stages (kinds of case)", order=1,
        new_row={"share": 0, "r": 2, "infectious_days": 4, "q": None}, sums_to_one="share",
        help="A share x of cases goes through each stage, infecting R people over 1/γ days. A stage's own q "
        "(contacts kept) replaces the common one in a lockdown or under permanent measures.",
    )  # fmt: skip

    @model_validator(mode="after")
    def _shares_sum_to_one(self) -> Self:
        total = sum(stage.share for stage in self.stages)
        if abs(total - 1) > _ROUNDING:
            raise InputError("stages", f"The stages' shares must sum to 1 (100%), but they sum to {total:.6g}.")
        return self

    def stage_table(self) -> dict[str, shared.Stage]:
        total = sum(stage.share for stage in self.stages)
        return {
            f"I{number}": shared.Stage(stage.share / total, stage.r, stage.infectious_days, stage.q)
            for number, stage in enumerate(self.stages, 1)
        }

    def _spreading(self, factor: float | None) -> dict[str, Any]:
        return {"stages": [{**dict(row), "r": 1.0 if factor is None else tidy(factor * row.r)} for row in self.stages]}


_PERMANENT = {"strategy": "permanent", "t_start": 130}

_PRESETS = (
    Preset("plain", "Plain SEIR", "One kind of case, with the same R0.", {"stages": _stages((1, 2.1, 4.2))}),
    Preset(
        "superspreaders", "A few spread most", "A tenth of the cases cause four fifths of the infections.",
        {"stages": _stages((0.1, 16.8, 10), (0.9, 0.42 / 0.9, 3))}, {"All alike": {"stages": _stages((1, 2.1, 3.7))}},
    ),
    Preset(
        "targeted", "Measures on one stage only", "Only the longest, most infectious cases cut their contacts.",
        {
            "strategy": "finite", "t_start": 100, "t_end": 190, "q_rule": "fixed", "q": 1,
            "stages": _stages((0.4, 3, 7, 0.2), (0.6, 1.5, 3)),
        },
    ),
    Preset("weak", "A weak-outbreak strategy", "Cases may still rise for a while, but cannot take off.", _PERMANENT),
    Preset(
        "non-outbreak", "A non-outbreak strategy", "Strong enough that the infected decay exponentially.",
        {**_PERMANENT, "q_rule": "fixed", "q": 0.25}, {"Weak-outbreak": {"q_rule": "critical"}},
    ),
)  # fmt: skip

MODEL = parallel_model(
    "stages",
    StagesParams,
    {f"I{number}": f"Stage {number}" for number in range(1, MAX_STAGES + 1)},
    _PRESETS,
    ("incubation_days", "stages.0.r", "stages.0.infectious_days"),
)
