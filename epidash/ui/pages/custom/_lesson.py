"""A first lesson: SIR, its threshold, herd immunity and a flatter curve."""

import numpy as np

from epidash.models.custom import CustomParams
from epidash.models.custom._examples import SIR
from epidash.models.custom._run import watched
from epidash.models.model import Run
from epidash.ui.page import Step
from epidash.ui.pages.custom._common import Typed
from epidash.ui.pages.custom._reproduction import r0_of, shown_r0
from epidash.ui.words import number, percent

_TO_THE_END = 600  # Days. Just below the threshold, the last cases are slow to go.


def _sir(**values: float) -> str:
    text = SIR
    for name, value in values.items():
        text = CustomParams(text=text).with_setting(name, value)
    return text


def _r0(context: Typed) -> float:
    return r0_of(context.params, context.run) or 0.0


def _newly_infected(run: Run) -> float:
    return float(run.series["S"][0] - run.series["S"][-1])


def _wave(context: Typed) -> str:
    summary, curve = context.summary, context.run.curve
    at_peak = np.interp(summary["peak_day"][watched(context.params)], curve["t"], curve["S"])
    return (
        f"No: {number(summary['final']['S'])} are never infected. A case infects β = 0.3 people a day for 1/γ = 10 "
        f"days, so at first R_{{0}} = β/γ = {shown_r0(_r0(context))} in all. "
        f"The wave turns on {context.say.day(summary['peak_day']['I'])}, when only "
        f"{number(at_peak)} are still susceptible: a case then infects just one. "
        "It ends for lack of cases, not of people."
    )


def _threshold(context: Typed) -> str:
    return (
        f"Far fewer: {number(_newly_infected(context.run), 2)} are infected, against "
        f"{number(_newly_infected(context.variant(text=SIR)))}. R_{{0}} is now {shown_r0(_r0(context))}, so each "
        "generation of cases is smaller than the last. The outcome bends sharply at R_{0} = 1, where β equals γ."
    )


def _herd(context: Typed) -> str:
    infected, susceptible = _newly_infected(context.run), context.run.series["S"][0]
    return (
        f"Only {number(infected, 2)} of them, or {percent(infected / susceptible, 2)}. "
        f"R_{{0}} is still 3, but most contacts of a case are immune, so it infects {shown_r0(_r0(context))} others: "
        "the effective R. "
        "That is herd immunity, and it begins once two in three are immune."
    )


def _flatter(context: Typed) -> str:
    free = context.variant(measures=())
    return (
        f"The peak falls from {number(free.summary['peak']['I'])} to {number(context.summary['peak']['I'])}, yet the "
        f"number infected only from {number(_newly_infected(free))} to {number(_newly_infected(context.run))}. When "
        "the measure ends, too few are immune to stop a second wave."
    )


LESSON = (
    Step(
        "One wave",
        "In a town of 10,000, ten people are infectious (I) and the rest susceptible (S). The recovered (R) are "
        "immune. Cases are growing fast. Will everyone catch it in the end?",
        {},
        _wave,
        before={"days": 20},
        panel="phase",
    ),
    Step(
        "The threshold",
        "Cut the infecting contacts a day, β, from 0.3 to 0.09: a little under a third. Will about a third as many "
        "be infected?",
        {"text": _sir(beta=0.09), "days": _TO_THE_END},
        _threshold,
        panel="sweep",
    ),
    Step(
        "Herd immunity",
        "Back at β = 0.3, vaccinate 7,000 of the 10,000 before the first cases arrive. How many of the other 2,990 "
        "will be infected?",
        {"text": _sir(S=2990, R=7000), "days": _TO_THE_END},
        _herd,
    ),
    Step(
        "Flattening the curve",
        "With nobody vaccinated, cut β by 60% from day 25 to day 65 only. What happens to the peak, and to the "
        "number ever infected?",
        {"measures": [{"parameter": "beta", "factor": 0.4, "start": 25, "end": 65}], "days": 240},
        _flatter,
        before={"days": 240},
        panel="start",
    ),
)
