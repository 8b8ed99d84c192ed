"""Panels that vary the strategy: its start, its length, the time between reviews, and start × length."""

import math
from typing import Any

import numpy as np

from epidash.models.params import MAX_DAYS
from epidash.solver import Array
from epidash.ui import palette
from epidash.ui.axis import Axis
from epidash.ui.content import Action, Content
from epidash.ui.context import Context
from epidash.ui.figure import Figure
from epidash.ui.page import Panel
from epidash.ui.pages._parallel.answer import r_now

_CRITICAL = {"q_rule": "critical"}
_NOW = "Your choice"
_LOCKDOWN = 60.0  # Days, for showing what one would do where the user has chosen no measures.


def _never_infected(context: Context[Any]) -> Axis:
    return Axis.share("Immune or never infected" if context.params.immune_share else "Never infected, S_{∞}", None)


def _spared(context: Context[Any], susceptible: Any) -> Array:
    """Those whom this epidemic never infects: the susceptible that are left, and the immune of day 0."""
    return np.asarray(np.asarray(susceptible, dtype=float) + context.params.immune_share)


def _stopping_q(context: Context[Any]) -> float:
    return 1 / max(1.0, r_now(context))


def _is_regulated(params: Any) -> bool:
    return bool(params.strategy == "regulated")


def _is_lockdown(params: Any) -> bool:
    return bool(params.strategy == "finite")


def _has_no_measures(params: Any) -> bool:
    return bool(params.strategy == "none" or (params.strategy == "schedule" and not params.measures))


def _last_useful_start(context: Context[Any]) -> float:
    """A little after the unchecked wave, or the horizon if that comes first."""
    free = context.variant(strategy="none", t_start=0, t_end=0, q=1, period=1, measures=())
    return float(min(context.params.days, 10 * math.ceil(0.15 * free.summary["peak_day"] + 2)))


def _swept(context: Context[Any]) -> dict[str, Any]:
    """The changes that give the sweep a strategy to move."""
    if not _has_no_measures(context.params):
        return {}
    row = {"name": "Lockdown", "start": 0, "end": _LOCKDOWN, "q": _stopping_q(context)}
    return {"strategy": "schedule", "measures": [row]}


def _start_sweep(context: Context[Any]) -> dict[str, Any]:
    params = context.params
    last = params.t_end if _is_lockdown(params) else _last_useful_start(context)
    return context.analyse(
        "start_sweep", {"stop": last, "points": 81 if _is_regulated(params) else 120}, **_swept(context)
    )


def _start_axis(context: Context[Any], last: float) -> Axis:
    return context.say.time_axis("Start of measures, t_{I}", last)


def _set_start(context: Context[Any], day: float) -> dict[str, Any]:
    params, day = context.params, min(max(day, 0.0), MAX_DAYS)
    if _has_no_measures(params):
        strength = {"q_rule": "fixed", "q": round(_stopping_q(context), 6)} if params.immune_share else _CRITICAL
        return {"strategy": "finite", **strength, "t_start": day, "t_end": min(day + _LOCKDOWN, MAX_DAYS)}
    if params.strategy == "schedule":
        shift = day - context.summary["control_start"]
        rows = [measure.model_dump() for measure in params.measures]
        moved = [{key: min(max(round(row[key] + shift, 6), 0), MAX_DAYS) for key in ("start", "end")} for row in rows]
        return {"measures": [row | times for row, times in zip(rows, moved, strict=True)]}
    return {"t_start": min(day, params.t_end) if _is_lockdown(params) else day}


def _click_start(context: Context[Any], day: float, _: float) -> dict[str, Any]:
    return _set_start(context, round(day))


def _add_ceiling(figure: Figure, context: Context[Any]) -> None:
    if r_now(context) > 1:
        figure.hline(float(_spared(context, context.summary["s_star"])), "Best if measures end", palette.SUSCEPTIBLE)


def _start(context: Context[Any]) -> Content:
    params, say, summary, sweep = context.params, context.say, context.summary, _start_sweep(context)
    start, best = summary["control_start"], sweep["best"]
    figure = Figure(_start_axis(context, max(sweep["t_start"][-1], start or 0)), _never_infected(context))
    figure.line(sweep["t_start"], _spared(context, sweep["s_final"]), "", palette.SUSCEPTIBLE)
    _add_ceiling(figure, context)
    if start is not None:
        figure.points(start, _spared(context, summary["s_final"]), _NOW, palette.INFECTIOUS, size=12)
    if r_now(context) <= 1 or not params._anyone_infected():
        return Content([figure], "No outbreak can grow here, so no measures are needed.")
    if best["t_start"] is None:
        return Content([figure], "From each of these starts, the measures would last over 100 years.")
    most = float(_spared(context, best["s_final"]))
    figure.points(best["t_start"], most, "Best start", palette.INK, symbol="star", size=14)
    what = {
        "finite": f"For a lockdown that ends on {say.day(params.t_end)}",
        "permanent": "For measures that never end",
        "regulated": "Among reviewed measures that end within 100 years",
        "schedule": "Moving the whole schedule",
    }.get(params.strategy)
    what = f"For a lockdown of {say.span(_LOCKDOWN)} that brings R to 1" if _has_no_measures(params) else what
    caption = (
        f"{what}, the start that infects fewest is **{say.day(best['t_start'])}**: {say.amount(1 - most)} in the end. "
        "Click the plot to set the start."
    )
    return Content(
        [figure], caption, actions=[Action("Use the best start", _set_start(context, round(best["t_start"], 2)))]
    )


def best_start(context: Context[Any]) -> tuple[float, float] | None:
    """For a lockdown with its end as set: the start that infects fewest, and the share that it infects."""
    if not (_is_lockdown(context.params) and context.params._anyone_infected() and r_now(context) > 1):
        return None
    best = _start_sweep(context)["best"]
    return round(best["t_start"], 2), 1 - float(_spared(context, best["s_final"]))


def _cost(context: Context[Any]) -> Content:
    say, summary, sweep = context.say, context.summary, _start_sweep(context)
    start, has_length = summary["control_start"], context.params.strategy != "permanent"
    length = Axis("Days under measures", from_zero=True, log=_is_regulated(context.params), floor=1)
    figure = Figure(
        _start_axis(context, max(sweep["t_start"][-1], start or 0)),
        say.amount_axis("Infectious at the peak"),
        *([length] if has_length else []),
        height=330,
    )
    figure.line(sweep["t_start"], sweep["peak_infectious"], "Peak", palette.INFECTIOUS)
    if has_length:
        figure.line(sweep["t_start"], sweep["control_days"], "Days under measures", palette.MEASURES, row=1)
    if start is not None:
        figure.vline(start, _NOW)
    return Content([figure], "The start with the lowest peak is seldom the one with the fewest infected.")


def _length(context: Context[Any]) -> Content:
    params = context.params
    length = params.t_end - params.t_start
    sweep = context.analyse("length_sweep", {"stop": max(180, length), "points": 91})
    figure = Figure(Axis("Length of the lockdown (days)"), _never_infected(context))
    figure.line(sweep["length"], _spared(context, sweep["s_final"]), "", palette.SUSCEPTIBLE)
    _add_ceiling(figure, context)
    figure.points(length, _spared(context, context.summary["s_final"]), _NOW, palette.INFECTIOUS, size=12)
    gain = np.array(sweep["s_final"]) - sweep["s_final"][0]
    enough = sweep["length"][int(np.argmax(gain >= 0.95 * gain.max()))]
    caption = (
        f"From {context.say.day(params.t_start)}, **{context.say.span(enough)}** bring 95% of what "
        f"{context.say.span(sweep['length'][-1])} would."
        if gain.max() > 1e-4
        else "From this start, no length makes a difference in the end."
    )
    return Content([figure], f"{caption} Click the plot to set the length.")


def _click_length(context: Context[Any], length: float, _: float) -> dict[str, Any]:
    return {"t_end": min(context.params.t_start + max(0, round(length)), MAX_DAYS)}


def _period(context: Context[Any]) -> Content:
    period = context.params.period
    sweep = context.analyse("period_sweep", {"stop": max(120, period), "points": 120})
    length = Axis("Days under measures", from_zero=True)
    figure = Figure(Axis("Time between reviews, Δ (days)"), _never_infected(context), length, height=330)
    figure.line(sweep["period"], _spared(context, sweep["s_final"]), "Never infected", palette.SUSCEPTIBLE)
    figure.line(sweep["period"], sweep["control_days"], "Days under measures", palette.MEASURES, row=1)
    _add_ceiling(figure, context)
    figure.vline(period, _NOW)
    return Content(
        [figure],
        "The curves are jagged because measures can end only at a review. A gap means over 100 years. "
        "Click the upper plot to set the time between reviews.",
    )


def _map(context: Context[Any]) -> Content:
    params = context.params
    length = params.t_end - params.t_start
    last = min(MAX_DAYS, max(_last_useful_start(context), 50 * math.ceil(params.t_start / 50)))
    longest = min(MAX_DAYS, 180 * max(1, math.ceil(length / 180)))
    found = context.analyse("start_length_map", {"last_start": last, "longest": longest})
    figure = Figure(_start_axis(context, last), Axis("Length of the lockdown (days)", (0, longest)))
    figure.heatmap(found["t_start"], found["length"], _spared(context, found["s_final"]), _never_infected(context))
    figure.points(params.t_start, length, _NOW, palette.INFECTIOUS, size=13)
    return Content([figure], "The darker, the more people are never infected. Click to set the start and the length.")


def _click_map(_: Context[Any], day: float, length: float) -> dict[str, Any]:
    start = min(max(0, round(day)), MAX_DAYS)
    return {"t_start": start, "t_end": min(start + max(0, round(length)), MAX_DAYS)}


START: Panel[Any] = Panel("start", "When to start", _start, click=_click_start, slow=_is_regulated, in_brief=True)
COST: Panel[Any] = Panel("cost", "Peak and duration, by start", _cost, click=_click_start, slow=_is_regulated)
LENGTH: Panel[Any] = Panel(
    "length", "How long to go on", _length, click=_click_length, shows=_is_lockdown, in_brief=True
)
PERIOD: Panel[Any] = Panel(
    "reviews",
    "How often to review",
    _period,
    click=lambda _, period, __: {"period": min(max(1, round(period)), MAX_DAYS)},
    shows=_is_regulated,
    slow=_is_regulated,
    in_brief=True,
)
MAP: Panel[Any] = Panel("map", "Start and length together", _map, click=_click_map, shows=_is_lockdown)
ALL = (START, LENGTH, PERIOD, COST, MAP)
