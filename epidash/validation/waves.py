"""The results of G. Oliveira."""

from itertools import pairwise
from typing import Any

from epidash import service
from epidash.models.params import MAX_DAYS
from epidash.models.scenario import Scenario
from epidash.models.waves import MODEL, WavesParams
from epidash.models.waves.smoothed import smoothed_waves
from epidash.validation.row import Row, compare

TITLE = "G. Oliveira: `waves`"


def _scenario(preset: str) -> Scenario:
    return Scenario.of("waves", next(each.params for each in MODEL.presets if each.key == preset))


def _summary(preset: str, **changes: Any) -> dict[str, Any]:
    return service.run(_scenario(preset).changed(**changes)).summary


def _never_infected(**changes: Any) -> float:
    return float(1 - _summary("groups", days=MAX_DAYS, **changes)["infected_total"])


def _heights(summary: dict[str, Any]) -> list[float]:
    return [wave["height"] for wave in summary["waves"]]


def _trend(quantity: str, claim: str, values: list[float], form: str, *, rising: bool) -> Row:
    """A claim that `values` rise, or fall, at every step."""
    holds = len(values) > 1 and all((b > a if rising else b < a) for a, b in pairwise(values))
    return Row(quantity, claim, ", ".join(format(value, form) for value in values), holds)


def _peak_trends(example: str, runs: list[dict[str, Any]], *, higher: bool, later: bool) -> list[Row]:
    heights, days = ([run[key] for run in runs] for key in ("peak_infectious", "peak_day"))
    return [
        _trend(f"{example}: the peak", "higher" if higher else "lower", heights, ".1%", rising=higher),
        _trend(f"{example}: its day", "later" if later else "earlier", days, ".2f", rising=later),
    ]


def _smoothing() -> Row:
    changes = [
        abs(smooth["height"] / height - 1)
        for carriers in ({}, {"a_a": 0.8, "a_i": 0.2})
        for smooth, height in zip(
            smoothed_waves(WavesParams.model_validate(carriers)),
            _heights(_summary("reopening", **carriers)),
            strict=True,
        )
    ]
    return Row(
        "Example 5: how far its Fourier sum moves the peaks' heights", "under 0.5%", f"{max(changes):.2%}",
        max(changes) < 0.005, "The bound is ours, not the paper's. The dashboard uses exact steps.",
    )  # fmt: skip


def rows() -> list[Row]:
    seir = _scenario("groups").params
    shield = [_summary("shield", a_a=share, a_i=1 - share) for share in (0.1, 0.3, 0.5, 0.7, 0.9)]
    spread = [_summary("spread", a_a=share, a_i=1 - share) for share in (0.1, 0.2)]
    groups = [_summary("two-groups", groups=n) for n in (1, 2)]
    few, many = _heights(_summary("reopening")), _heights(_summary("reopening", a_a=0.8, a_i=0.2))
    return [
        compare(
            "Example 1: β_e/(γ + μ)", "2.78", seir.beta_e / seir.exits.ill, "The paper's figure is β_e/γ, without μ."
        ),
        compare("Example 1: never infected in one group", "3.8%", _never_infected()),
        compare("Example 6: never infected in two groups", "30%", _never_infected(groups=2)),
        compare("Example 6: never infected in three groups", "72%", _never_infected(groups=3)),
        compare(
            "Example 6: two groups, with μ as printed", "30%", _never_infected(groups=2, mu=0.01),
            "It prints μ as 0.01, but says that its values are those of Example 1, where μ is 0.1.",
        ),
        _trend("Example 2: the second wave", "higher", _heights(_summary("seir-reopening")), ".1%", rising=True),
        *_peak_trends("Example 3, a_a from 0.1 to 0.9", shield, higher=False, later=False),
        *_peak_trends("Example 4, a_a from 0.1 to 0.2", spread, higher=True, later=False),
        _trend("Example 5: the second wave", "higher", few, ".1%", rising=True),
        _trend("Example 5, a_a from 0.2 to 0.8: the first wave", "lower", [few[0], many[0]], ".1%", rising=False),
        _trend("Example 5, a_a from 0.2 to 0.8: the second wave", "lower", [few[1], many[1]], ".1%", rising=False),
        _smoothing(),
        *_peak_trends("Example 7, from one group to two", groups, higher=False, later=True),
    ]  # fmt: skip
