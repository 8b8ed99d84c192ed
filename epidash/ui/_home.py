"""The home page's chart. Every place of its two sliders is run once, so it needs neither Plotly nor a request."""

from functools import cache
from typing import Any

from epidash.models import links
from epidash.models._diseases import DISEASES
from epidash.models.model import Run, simulate
from epidash.models.scenario import Scenario
from epidash.ui.words import count

CUTS = range(0, 55, 5)
"""In percent."""
START_WEEKS = range(7)
_OPENS_AT = (20, 2)
_WEEKS, _WEEKS_SHOWN, _DAYS_A_POINT = 8, 30, 2
_PAST_THE_WAVE = 90  # From this day on, the curve for doing nothing is out of the way.
_CITY = {
    **DISEASES["flu2009"].outbreak(),
    "population": 800_000,
    "immune_share": 0.1,
    "cases_per_day": 150,
    "beds": 1200,
    "beds_occupied_share": 0.9,
    "days": 7 * _WEEKS_SHOWN,
}


@cache
def chart() -> dict[str, Any]:
    """Heights and widths are in percent of the chart. `frames[cut][week]` has what changes with the sliders."""
    nothing = _scenario(0, 0)
    unchecked = simulate(nothing.model, nothing.params)
    top = 1.14 * _peak(unchecked)
    frames = [[_frame(cut, week, _peak(unchecked), top) for week in START_WEEKS] for cut in CUTS]
    opening = [CUTS.index(_OPENS_AT[0]), START_WEEKS.index(_OPENS_AT[1])]
    return {
        "population": f"{nothing.params.population:,.0f}",
        "weeks": _WEEKS,
        "free": round(nothing.params.free_beds),
        "free_height": 100 * nothing.params.free_beds / top,
        "beds": {beds: 100 * beds / top for beds in range(0, round(top), 100)},
        "ticks": {week: 100 * week / _WEEKS_SHOWN for week in range(0, _WEEKS_SHOWN, 8)},
        "unchecked": _curve(unchecked, top, 0),
        "frames": frames,
        "opening": opening,
        "first": frames[opening[0]][opening[1]],
    }


def _scenario(cut: int, week: int) -> Scenario:
    measure = {"kind": "contacts", "start": 7 * week, "end": 7 * (week + _WEEKS), "cut": cut / 100}
    return Scenario.of("outbreak", {**_CITY, "options": [{"name": "Cut contacts", "measures": [measure]}], "chosen": 1})


def _frame(cut: int, week: int, unchecked: int, top: float) -> dict[str, Any]:
    scenario = _scenario(cut, week)
    run = simulate(scenario.model, scenario.params)
    peak, within = _peak(run), not run.summary["days_over"]
    if not cut:
        verdict, detail = "Doing nothing overruns the hospitals.", f"At the peak {peak} beds are needed."
    else:
        verdict = "This keeps within the free beds." if within else "This overruns the hospitals."
        detail = f"At the peak {peak} beds are needed, against {unchecked} when doing nothing."
        if run.series["beds"].argmax() > 7 * (week + _WEEKS):
            detail = f"The peak comes after the cut ends and needs {peak} beds, against {unchecked} when doing nothing."
    return {
        **_curve(run, top, _PAST_THE_WAVE),
        "verdict": verdict,
        "detail": detail,
        "within": within,
        "cut": f"{cut}%",
        "start": f"in {count(week, 'week')}" if week else "today",
        "from": 100 * week / _WEEKS_SHOWN,
        "length": 100 * _WEEKS / _WEEKS_SHOWN if cut else 0,
        "link": links.to_link(scenario),
    }


def _peak(run: Run) -> int:
    return round(float(run.summary["peak_beds"] * _CITY["population"]))


def _curve(run: Run, top: float, named_from: int) -> dict[str, Any]:
    """Its name stands at its highest point from the day `named_from` on."""
    heights = 100 * run.series["beds"][::_DAYS_A_POINT] * _CITY["population"] / top
    first = named_from // _DAYS_A_POINT
    highest = first + int(heights[first:].argmax())
    return {
        "heights": [round(float(height), 1) for height in heights],
        "name": [round(100 * highest / (len(heights) - 1), 1), round(float(heights[highest]), 1)],
    }
