"""The chosen option against its start date, and the weakest cut and latest start that keep within the beds."""

from typing import Any

import numpy as np

from epidash.models.outbreak import OutbreakParams
from epidash.models.params import MAX_DAYS
from epidash.ui import palette
from epidash.ui.content import Action, Content
from epidash.ui.figure import Figure
from epidash.ui.page import Panel, always
from epidash.ui.pages.outbreak._outcomes import Outcome, Situation, Study, study
from epidash.ui.words import percent


def _number(params: OutbreakParams) -> int:
    return params.chosen or 1


def _has_measures(params: OutbreakParams) -> bool:
    return bool(params.options and params.options[_number(params) - 1].measures)


def _start_on(context: Situation, day: float, _: float = 0) -> dict[str, Any]:
    params, index = context.params, _number(context.params) - 1
    measures = params.options[index].measures
    shift = min(max(round(day), 0), MAX_DAYS) - min(measure.start for measure in measures)
    options = [option.model_dump(mode="json") for option in params.options]
    options[index]["measures"] = [measure.moved(shift).model_dump(mode="json") for measure in measures]
    return {"options": options}


def _window(found: Study, sweep: dict[str, Any], latest: float) -> str:
    say, before = found.say, [day for day in sweep["start"] if day < latest]
    early = [day for day, over in zip(before, sweep["days_over"], strict=False) if over]
    if not early:
        return f"With all else unchanged, the latest start that keeps within the beds is **{say.day(latest)}**."
    first = next((day for day in before if day > early[-1]), latest)
    return (
        f"With all else unchanged, it keeps within the beds if it starts **between about {say.day(first)} and "
        f"{say.day(latest)}**. An earlier start leaves too large a wave for when it ends."
    )


def _limits(found: Study, option: Outcome, limits: dict[str, Any], sweep: dict[str, Any]) -> tuple[str, list[Action]]:
    if not limits["needed"]:
        return f"The beds are enough with nothing done, so option {option.mention} is not needed for their sake.", []
    if found.nothing.summary["first_day_over"] == 0:
        return "Beds are short today already, so no cut and no start can keep within them. Only more beds can.", []
    say, cut, start = found.say, limits["weakest_cut"], limits["latest_start"]
    said, actions = [f"Take option {option.mention}."], []
    if cut and cut["within_beds"]:
        said.append(f"On its dates, the weakest cut that keeps within the beds is **{percent(cut['value'])}**.")
        actions.append(Action(f"Use the weakest cut, {percent(cut['value'])}", {"options": cut["options"]}))
    elif cut and not cut["value"]:
        said.append("On its dates, no cut keeps within the beds, or lowers the peak.")
    elif cut:
        said.append(
            f"On its dates, no cut keeps within the beds. A cut of {percent(cut['value'])} comes closest, "
            f"{found.beds(cut['shortage'])} short."
        )
    day = say.day(start["value"])
    if start["within_beds"]:
        said.append(_window(found, sweep, start["value"]))
        actions.append(Action(f"Use the latest start, {day}", {"options": start["options"]}))
    else:
        said.append(
            f"With all else unchanged, no start keeps within the beds. Starting on {day} comes closest, "
            f"{found.beds(start['shortage'])} short."
        )
    if actions:
        said.append("These limits leave no bed to spare, and do not look at intensive care.")
    else:
        ends = any(measure.end is not None for measure in option.measures)
        said.append("Try a longer measure, or add another." if ends else "Try a stronger measure, or add another.")
        if cut and cut["value"] not in (0, limits["cut"]):
            actions.append(Action(f"Use the closest cut, {percent(cut['value'])}", {"options": cut["options"]}))
        if start["value"] != limits["first"]:
            actions.append(Action(f"Use the closest start, {day}", {"options": start["options"]}))
    return " ".join(said), actions


def _draw(context: Situation) -> Content:
    found, say, params = study(context), context.say, context.params
    option, toll, sweep = found.outcomes[_number(params)], found.toll, context.analyse("starts")
    days, now = sweep["start"], sweep["start"].index(sweep["first"])
    rows = (say.amount_axis("Beds needed at the peak"), say.amount_axis(f"{toll.noun.capitalize()} in the end"))
    figure = Figure(say.time_axis(f"Start of option {option.letter}", days[-1]), *rows, by_x=True, height=400)
    for row, key in enumerate(("peak_beds", toll.key)):
        figure.line(days, sweep[key], f"Option {option.letter}", option.colour, row=row)
        figure.hline(sweep["nothing"][key], found.nothing.label, found.nothing.colour, dash="dash", row=row)
        figure.points(days[now], sweep[key][now], "As it is now", option.colour, row=row)
    figure.hline(params.free_beds / params.population, "Free beds")
    best = int(np.argmin(sweep[toll.key]))
    lead, actions = _limits(found, option, context.analyse("limits"), sweep)
    caption = f"Every run is followed to {say.day(sweep['until'])}, so no start gains by putting the wave off."
    if sweep[toll.key][best] < 0.99 * sweep[toll.key][now]:
        figure.points(
            days[best], sweep[toll.key][best], f"Fewest {toll.noun}", palette.INK, symbol="star", size=14, row=1
        )
        caption += (
            f" A start on {say.day(days[best])} has the fewest {toll.noun}: {say.figure(sweep[toll.key][best])}, "
            f"against {say.figure(sweep[toll.key][now])}."
        )
        label = f"Use the start with fewest {toll.noun}"
        if sweep["days_over"][best]:
            caption += f" But it **runs out of beds**, and needs {found.people(sweep['peak_beds'][best])}."
            label = f"Use the start with fewest {toll.noun}, though beds run out"
        actions.append(Action(label, _start_on(context, days[best])))
    return Content([figure], f"{caption} Click the plot to set the start.", actions=actions, lead=lead)


PANEL = Panel(
    "start", "When to start, and how hard?", _draw, click=_start_on, shows=_has_measures, slow=always, wide=True
)
