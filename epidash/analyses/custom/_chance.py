"""The same flows in whole individuals, by chance."""

from functools import lru_cache

import numpy as np

from epidash.analyses.custom._common import MODELS, name_option
from epidash.analyses.registry import Result, analysis
from epidash.flows._chance import Chance, FlowError, seeds_for
from epidash.flows._notation_tokens import mistake
from epidash.models import params as declare
from epidash.models.custom._course import Course
from epidash.models.custom._run import watched
from epidash.models.model import daily_grid
from epidash.models.params import MAX_POPULATION, Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import work

_TRIAL_RUNS = 3
_AFFORDABLE = work.MAX_STEPS * 2 // 5  # The runs whose peaks are wanted, or that are drawn, are made twice.
_MOST_SAMPLES = 500_000  # Held at once.
_MOST_PEOPLE = 1e15  # A double counts exactly up to nine times this.
_REASONS = {
    "negative": "This flow's rate is negative on day {day}, and nothing can happen a negative number of times. "
    "For chance runs, write each direction as a flow of its own.",
    "undefined": "This flow's rate has no value on day {day} of a chance run. It may divide by zero once a "
    "compartment is empty.",
    "overdrawn": "This flow takes from an empty compartment on day {day} of a chance run. Its rate must be zero "
    "when there is nobody to take.",
    "fractions": "Chance runs move whole individuals, so the numbers before this flow's compartments must be whole.",
}

_engine = lru_cache(maxsize=32)(Chance)


class ChanceOptions(Params):
    compartment: str = name_option("Compartment")
    runs: Whole = declare.whole(100, 1, 100_000, "Runs")
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Random seed", help="Another number gives other runs.")
    drawn: Whole = declare.whole(20, 0, 100, "Runs to draw", hidden=True)
    may_make_fewer: bool = declare.flag(False, "Make fewer runs where they take long, and do not refuse", hidden=True)
    peaks: bool = declare.flag(False, "Give every run's highest values, not only those of the drawn", hidden=True)
    threshold: float = declare.number(
        20, 0, MAX_POPULATION, "Threshold", hidden=True, help="Taken as for `outbreak`, and not used here."
    )


@analysis("chance", MODELS, ChanceOptions, heavy=True, warm_up={"runs": 2, "drawn": 1})
def chance(scenario: Scenario, options: ChanceOptions) -> Result:
    """Every compartment's mean and standard deviation by day, and the first few runs of one. Starts are rounded."""
    course, name = Course(scenario.params), watched(scenario.params, options.compartment)
    if course.state.max() > _MOST_PEOPLE:
        fullest = course.names[course.state.argmax()]
        raise mistake(course.typed.lines[fullest], f"`{fullest}` starts too large to be counted one by one.")
    engine, t, seeds = _engine(course.program), daily_grid(course.days), seeds_for(options.seed, options.runs)
    try:
        if options.may_make_fewer:
            before = work.remaining()
            engine.run(course.state, course.p, t, seeds[:_TRIAL_RUNS])
            each = 1 + (before - work.remaining()) // _TRIAL_RUNS
            seeds = seeds[: max(_TRIAL_RUNS, _AFFORDABLE // each)]
        mean, sd = engine.moments(course.state, course.p, t, seeds)
        names, batch = [name, watched(scenario.params)], max(1, _MOST_SAMPLES // len(t))
        again = seeds if options.peaks else seeds[: options.drawn]
        drawn, ends = np.empty((0, len(t))), [np.empty((0, 3))]
        for at in range(0, len(again), batch):
            counts = engine.run(course.state, course.p, t, again[at : at + batch], recorded=names).counts
            drawn = np.concatenate([drawn, counts[: options.drawn - len(drawn), :, 0]])
            ends.append(np.c_[counts.max(axis=1), counts[:, -1, 1]])
    except FlowError as error:
        reason = _REASONS[error.reason].format(day=f"{error.time:,.1f}".removesuffix(".0"))
        raise mistake(course.typed.flow_lines[error.flow], reason) from None
    return {
        "runs": len(seeds),
        "t": t,
        "mean": dict(zip(course.names, mean.T.copy(), strict=True)),
        "sd": dict(zip(course.names, sd.T.copy(), strict=True)),
        "compartment": name,
        "drawn": drawn,
        "peaks": dict(
            zip(("compartment", "infectious", "infectious_at_end"), np.concatenate(ends).T.copy(), strict=True)
        ),
    }
