"""The results of Mathematics 2023, 11, 2822."""

from typing import Any

from epidash import service
from epidash.models.feedback._presets import ALLEE, KINDS, LATE
from epidash.models.scenario import Scenario
from epidash.validation.row import Row, _cut_off, _roughly, compare

TITLE = "Mathematics 2023, 11, 2822: `feedback`"

_PER_100K = 1e5
_AT_300 = "With 300 days of immunity; the caption says 200."


def _summary(**params: Any) -> dict[str, Any]:
    return service.run(Scenario.of("feedback", params)).summary


def _analyse(name: str, **params: Any) -> dict[str, Any]:
    return service.analyse(name, Scenario.of("feedback", params))


def _claim(quantity: str, published: str, ours: str, reason: str = "") -> Row:
    return Row(quantity, published, ours, ours == published, reason)


def rows() -> list[Row]:
    return [*_without_feedback(), *_increasing(), *_decreasing(), *_side_by_side(), *_studies()]


def _without_feedback() -> list[Row]:
    free = _summary(strategy="none", initial_infectious_per_100k=0.002)
    peak = _PER_100K * free["peak_infectious"]
    half, most = (_summary(strategy="constant", v0=v, initial_infectious_per_100k=300) for v in (0.5, 0.8))
    return [
        compare("R0", "2.4", free["r0"], "With α = 0.5, as in its section 4."),
        compare(
            "R0 at α = 0.67", "2.4", _summary(alpha=0.67)["r0"], "Its section 3.2 gives this α, but 2.4 needs 0.5."
        ),
        Row("First peak with no measures, per 100,000", "over 6,000", f"{peak:,.0f}", 6000 < peak < 7000),
        _roughly("Days to extinction at a constant v of 0.5", "80", half["extinct_day"], "The paper says “around 80”."),
        _roughly("Days to extinction at a constant v of 0.8", "20", most["extinct_day"], "The paper says “around 20”."),
    ]


def _increasing() -> list[Row]:
    found = []
    for days, reason in ((300, _AT_300), (200, "The caption's 200 days of immunity do not give this; 300 do.")):
        for v0, published in ((0.3, "220"), (0.5, "128"), (0.8, "67")):
            level = _PER_100K * _summary(strategy="increasing", v0=v0, immunity_days=days)["endemic"][0]["infectious"]
            name = f"Endemic level per 100,000: increasing, v₀ {v0}, immunity {days} days"
            found.append(
                (_roughly if days == 300 else compare)(name, published, level, f"{reason} The paper says “around”.")
            )
    return found


def _decreasing() -> list[Row]:
    def endemic(**changes: Any) -> str:
        points = _summary(**ALLEE | changes)["endemic"]
        return ", ".join("stable" if point["stable"] else "unstable" for point in points) or "none"

    saddle = _analyse("equilibria", **ALLEE)["equilibria"][1]
    product = -1 + 0j
    for rate in saddle["eigenvalues"]:
        product *= complex(rate["real"], rate["imaginary"])
    return [
        _claim("Endemic equilibria at I_max 50", "unstable, stable", endemic(i_max_per_100k=50), _AT_300),
        _claim("Endemic equilibria at I_max 300", "unstable, stable", endemic(), _AT_300),
        _claim("Endemic equilibria at I_max 500", "none", endemic(i_max_per_100k=500), _AT_300),
        _claim(
            "The same with 200 days of immunity", "none", endemic(i_max_per_100k=500, immunity_days=200),
            "Its Figs. 6 and 9 were drawn with 300 days.",
        ),
        _claim(
            "a₃ at the lower endemic equilibrium", "positive", "positive" if product.real > 0 else "negative",
            "The term in v′ outweighs the rest: that equilibrium is a saddle.",
        ),
        _claim("Begun too late", "settles", _analyse("outlook", **LATE)["outcome"], _AT_300),
    ]  # fmt: skip


def _side_by_side() -> list[Row]:
    needs = "With E(0) = I(0) = 100 per 100,000, and counted in whole days."
    fitted = f"{needs} It omits I_max; this value fits."
    days = [
        _cut_off(f"Days to extinction: {name}", published, _summary(**KINDS | changes)["extinct_day"], reason)
        for name, published, changes, reason in (
            ("constant 0.6", "39", {"strategy": "constant"}, needs),
            ("decreasing, I_max 500", "43", {"i_max_per_100k": 500}, fitted),
            ("decreasing, I_max 250", "49", {}, fitted),
        )
    ]
    kinds = _analyse("strategies", **KINDS)["strategies"]

    def order(rank: str) -> str:
        return ", ".join(row["strategy"] for row in sorted(kinds, key=lambda row: row[f"{rank}_rank"]))

    return [
        *days,
        _claim("Most effective first", "constant, decreasing, increasing", order("effect")),
        _claim("Mildest first", "increasing, decreasing, constant", order("intensity")),
        _claim("Shortest first", "constant, decreasing, increasing", order("duration")),
    ]


def _studies() -> list[Row]:
    study, error = _analyse("sensitivity_study"), _analyse("contact_graph")["error_of_square"]
    strong = [f"{name} {'+' if value > 0 else '−'}" for name, value in study["prcc"].items() if abs(value) > 0.5]
    sizes = {name: abs(found["mean"]) for name, found in study["local"]["I"].items()}
    on_immune = study["local"]["R"]["v"]["mean"]
    return [
        _claim("Parameters with a PRCC past ±0.5", "beta +, alpha −, v −", ", ".join(strong)),
        _claim("Local effect of v on R", "negative", "negative" if on_immune < 0 else "positive"),
        _claim(
            "The parameter to which I is least sensitive", "k", min(sizes, key=sizes.__getitem__),
            "At v = 0.4 the epidemic shrinks from the start, so few become immune and γ matters even less than k. "
            "The paper gives neither its start nor its time span.",
        ),
        Row("Infectious contacts left, less (1 − v)²: root mean square", "about 0", f"{error:.3f}", error < 0.03),
    ]  # fmt: skip
