"""The results of Das, Dhar, Goyal and Kundu."""

from typing import Any

from epidash import service
from epidash.models.scenario import Scenario
from epidash.models.testing import MODEL
from epidash.validation.row import Row, _cut_off, _roughly, compare

TITLE = "Das, Dhar, Goyal and Kundu: `testing`"

_WAYS = ("distancing", "testing", "both")
# For each group of presets: the printed target, then the printed μ of each way.
_SETS = {
    "strong": ("0.667", "−0.027", "−0.077", "−0.0546"),
    "mild": ("0.904", "−0.00744", "−0.0184", "−0.0142"),
    "weak": ("1.205", "0.0152", "0.032", "0.0248"),
}
_MONTH = 365.25 / 12
_ROUGH = "The paper gives this as approximate."


def _preset(key: str, **changes: Any) -> Scenario:
    params = next(preset.params for preset in MODEL.presets if preset.key == key)
    return Scenario.of(MODEL.name, {**params, **changes})


def _summary(key: str, **changes: Any) -> dict[str, Any]:
    return service.run(_preset(key, **changes)).summary


def _free() -> list[Row]:
    free, lockdown = _summary("none"), _summary("lockdown")
    return [
        _cut_off(
            "R0", "3.766", free["r0"],
            "The paper cuts off 3.7667. It needs β_a = 1/3; the printed 0.333 gives "
            f"{_summary('none', beta_a=0.333)['r0']:.4f}.",
        ),
        compare("μ without measures", "0.158", free["growth_rate_free"]),
        compare("Final size without measures", "96%", free["infected_total"], "The paper's own Eq. 3 gives ours."),
        Row(
            "Peak after a six-week lockdown, against none", "the same",
            f"{lockdown['peak_infectious']:.2%} and {free['peak_infectious']:.2%}",
            abs(lockdown["peak_infectious"] / free["peak_infectious"] - 1) < 0.01,
        ),
    ]  # fmt: skip


def _targets() -> list[Row]:
    nearby = _summary("strong-both", u=0.46)["growth_rate_target"]
    notes = {"strong-both": f"The paper's figure fits u = 0.46 in place of 0.461, which gives −{-nearby:.4f}."}
    found = []
    for key, (target, *rates) in _SETS.items():
        for way, rate in zip(_WAYS, rates, strict=True):
            summary = _summary(f"{key}-{way}")
            found.append(compare(f"R at target {target}, {way}", target, summary["r_target"]))
            note = notes.get(f"{key}-{way}", "")
            found.append(compare(f"μ at target {target}, {way}", rate, summary["growth_rate_target"], note))
    return found


def _outcomes() -> list[Row]:
    months = (
        ("strong", "distancing", "10"), ("strong", "testing", "3.5"),
        ("mild", "distancing", "28"), ("mild", "testing", "12"), ("mild", "both", "15"),
    )  # fmt: skip
    peaks = {way: _summary(f"weak-{way}")["peak_infectious"] for way in _WAYS}
    rates = [_summary(f"strong-{way}")["growth_rate_target"] for way in _WAYS]
    return [
        *(
            _roughly(
                f"Months to die out at target {_SETS[key][0]}, {way}", published,
                _summary(f"{key}-{way}")["extinct_day"] / _MONTH, _ROUGH,
            )
            for key, way, published in months
        ),
        compare(
            "μ of distancing at target 0.667, in the main observations", "−0.077", rates[0],
            f"That sentence swaps two rates: it is testing that gives {rates[1]:.3f}.".replace("-", "−"),
        ),
        Row(
            "Lowest peak at target 1.205", "distancing", min(peaks, key=peaks.__getitem__),
            peaks["distancing"] == min(peaks.values()),
            f"Distancing has the highest: {peaks['distancing']:.2%} against testing's {peaks['testing']:.2%}.",
        ),
    ]  # fmt: skip


def _plain_seir() -> list[Row]:
    def estimated(scenario: Scenario) -> dict[str, float]:
        return {name: row["estimate"] for name, row in service.analyse("estimates", scenario)["estimates"].items()}

    summary, free = _summary("seir"), estimated(_preset("seir"))
    by_beta, by_gamma = estimated(_preset("seir-third")), estimated(_preset("seir", gamma_a=0.3))
    return [
        compare("Plain SEIR: R0", "3.5", summary["r0"]),
        compare("Plain SEIR: μ", "0.144", summary["growth_rate_free"]),
        compare("Plain SEIR: estimated peak", "27%", free["peak"]),
        _roughly("Plain SEIR: estimated days to the peak", "110", free["days_to_peak"], _ROUGH),
        _cut_off("Plain SEIR: final size", "96%", free["final_size"], "The paper cuts off the decimals."),
        compare("A third of β: final size", "27%", by_beta["final_size"]),
        compare("A third of β: estimated peak", "0.8%", by_beta["peak"]),
        _roughly("A third of β: estimated years to the peak", "3.5", by_beta["days_to_peak"] / 365.25, _ROUGH),
        compare("Three times γ: final size", "27%", by_gamma["final_size"]),
        _cut_off("Three times γ: estimated peak", "0.5%", by_gamma["peak"], "The paper cuts off the decimals."),
        _roughly("Three times γ: estimated years to the peak", "1.7", by_gamma["days_to_peak"] / 365.25, _ROUGH),
    ]


def rows() -> list[Row]:
    return [*_free(), *_targets(), *_outcomes(), *_plain_seir()]
