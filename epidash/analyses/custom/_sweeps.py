"""A peak and a final value against a parameter, or against the day on which a measure starts."""

from collections.abc import Callable, Iterable
from functools import partial

import numpy as np

from epidash.analyses.custom._common import LARGE, MODELS, name_option, outcome_of
from epidash.analyses.registry import Result, analysis
from epidash.errors import InputError
from epidash.flows._expressions import Call, Expression, Name, Number
from epidash.flows._notation import TypedModel
from epidash.models import params as declare
from epidash.models.custom._course import Course
from epidash.models.custom._outlook import INFECTIONS, counting
from epidash.models.custom._params import MAX_MEASURES, CustomParams, Measure
from epidash.models.custom._run import watched
from epidash.models.params import Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

_CLOSER, _REFINEMENTS = 9, 4


class _Points(Params):
    points: Whole = declare.whole(61, 2, 401, "Points", hidden=True)


class _Outcomes(_Points):
    peak_of: str = name_option("Peak of")
    final_of: str = name_option("Final value of")


class AgainstOptions(_Points):
    parameter: str = name_option("Against", order=-1)
    start: float | None = declare.number(None, -LARGE, LARGE, "From", null="automatic", hidden=True)
    stop: float | None = declare.number(None, -LARGE, LARGE, "To", null="automatic", hidden=True)


class SweepOptions(AgainstOptions, _Outcomes):
    pass


class StartOptions(_Outcomes):
    measure: Whole = declare.whole(1, 1, MAX_MEASURES, "Measure to move", order=-1)


def shares_in(typed: TypedModel) -> set[str]:
    """The names that are taken from 1 somewhere, as in `1 - p`, and so presumably run from 0 to 1."""
    waiting: list[Expression] = [*typed.formulas.values(), *(flow.rate for flow in typed.declaration.flows)]
    found = set()
    while waiting:
        if isinstance(node := waiting.pop(), Call):
            waiting += node.args
            if node.op == "-" and isinstance(last := node.args[1], Name) and node.args[0] == Number(1.0):
                found.add(last.name)
    return {name for name in found if name in typed.settings and 0 <= typed.settings[name].value <= 1}


def first_setting(params: CustomParams) -> str:
    """What a sweep varies unless it is told. Empty if the text gives no number that matters."""
    return next((name for name in (*params.adjustable, *params.typed.settings) if name in params.typed.used), "")


def swept_outcome(params: CustomParams, word: str) -> str:
    """As `outcome_of`, but it may be `INFECTIONS`, and is by default where the recovered do not add those up."""
    if word in ("", INFECTIONS) and counting(params):
        usual = outcome_of(params, "", "")
        is_drained = any(flow.changes.get(usual, 0) < 0 for flow in params.typed.declaration.flows)
        return INFECTIONS if word or is_drained else usual
    return outcome_of(params, word, "final_of")


def _outcomes(params: CustomParams, options: _Outcomes, courses: Iterable[Callable[..., Course]]) -> Result:
    """A run that fails, or needs more than its share of the work, has NaN."""
    peak_of, final_of = watched(params, options.peak_of, "peak_of"), swept_outcome(params, options.final_of)
    typed = counting(params) if final_of == INFECTIONS else None
    column = (*params.compartments, INFECTIONS).index(final_of)
    rows, share = [], int(0.8 * work.MAX_STEPS / (options.points + _CLOSER * _REFINEMENTS))
    for course in courses:
        try:
            solution = course(typed=typed).solve(np.array([params.days]), [peak_of], most_work=share)
            rows.append((solution.peak, solution.peak_time, solution.state[column]))
        except InputError:
            if work.remaining() <= 0:
                raise
            rows.append((np.nan, np.nan, np.nan))
    columns = dict(zip(("peak", "peak_day", "final"), np.array(rows).T.copy(), strict=True))
    return {"peak_of": peak_of, "final_of": final_of, **columns}


def swept(params: CustomParams, options: AgainstOptions) -> tuple[str, Array]:
    """The setting to vary, and its values: unless told otherwise, up to twice its own."""
    name = params.setting(options.parameter, "parameter") if options.parameter else first_setting(params)
    if not name:
        raise InputError("parameter", "The text gives no parameter a number, so there is none to vary.")
    value = params.typed.settings[name].value
    usual = (0.0, 1.0) if name in shares_in(params.typed) or value == 0 else sorted((0.0, 2 * value))
    start, stop = (
        auto if given is None else given for auto, given in zip(usual, (options.start, options.stop), strict=True)
    )
    if stop <= start:
        raise InputError("stop", f"The sweep must end above its start, {start:g}.")
    return name, np.linspace(start, stop, options.points)


@analysis("sweep", MODELS, SweepOptions, warm_up={"points": 2})
def sweep(scenario: Scenario, options: SweepOptions) -> Result:
    """One compartment's peak and one's value on the last day, against a parameter or a starting value."""
    params: CustomParams = scenario.params
    name, values = swept(params, options)
    courses = (partial(Course, params, {name: value}) for value in values.tolist())
    return {"parameter": name, "values": values, **_outcomes(params, options, courses)}


def moved(params: CustomParams, number: int, start: float) -> list[Measure]:
    """The measures, with that of this `number` starting on another day and lasting as long."""
    rows = list(params.measures)
    row = rows[number - 1]
    end = None if row.end is None else min(declare.MAX_DAYS, round(start + row.end - row.start, 9))
    rows[number - 1] = row.model_copy(update={"start": start, "end": end})
    return rows


@analysis("start_sweep", MODELS, StartOptions, warm_up={"points": 2})
def start_sweep(scenario: Scenario, options: StartOptions) -> Result:
    """A peak and a final value against the start of a dated measure, which keeps its length. Empty without one."""
    params: CustomParams = scenario.params
    if not params.measures:
        return {"starts": [], "peak": [], "peak_day": [], "final": [], "best": None}
    if options.measure > len(params.measures):
        raise InputError("measure", f"There is no measure {options.measure}.")
    starts = np.linspace(0, params.days, options.points)

    def outcomes(days: Array) -> Result:
        courses = (partial(Course, params, None, moved(params, options.measure, day)) for day in days.tolist())
        return {"starts": days, **_outcomes(params, options, courses)}

    found = outcomes(starts)
    return found | {"best": _best(found, outcomes)}


def _best(found: Result, outcomes: Callable[[Array], Result]) -> Result | None:
    """The whole day with the lowest peak. Two waves are equally high there, so it is a sharp corner."""
    for _ in range(_REFINEMENTS):
        at, starts = int(np.nan_to_num(found["peak"], nan=np.inf).argmin()), found["starts"]
        first, last = np.floor(starts[[max(0, at - 1), min(len(starts) - 1, at + 1)]])
        found = outcomes(np.unique(np.linspace(first, last, _CLOSER).round()))
        if last - first < _CLOSER:
            break
    if np.isnan(found["peak"]).all():
        return None
    at = int(np.nanargmin(found["peak"]))
    return {"start": found["starts"][at], "peak": found["peak"][at], "peak_day": found["peak_day"][at]}
