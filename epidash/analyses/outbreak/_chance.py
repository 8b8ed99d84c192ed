"""Whether an outbreak takes off at all, and how large it gets if it does."""

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np

from epidash.analyses.outbreak._options import LABELS, named
from epidash.analyses.registry import Result, analysis
from epidash.flows._chance import LARGE, Chance, Runs, seeds_for
from epidash.flows._program import Program
from epidash.models import params as declare
from epidash.models.model import daily_grid
from epidash.models.outbreak._flows import INFECTED
from epidash.models.outbreak._measures import Measure
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.outbreak._start import start_of
from epidash.models.outbreak._system import Setup, set_up
from epidash.models.params import MAX_POPULATION, Params, Whole
from epidash.models.scenario import Scenario
from epidash.solver import Array, work

_ALL_EXACT = 10_000  # Up to this many people who can be infected, nothing leaps.
_AFFORDABLE_STEPS = work.MAX_STEPS // 2  # The last batch can add a third.
_LEVELS = {"p5": 0.05, "p50": 0.5, "p95": 0.95}


class ChanceOptions(Params):
    runs: Whole = declare.whole(200, 1, 100_000, "Runs", unit="runs", slider=(100, 2000, 100))
    seed: Whole = declare.whole(0, 0, 2**32 - 1, "Seed", help="The same seed gives the same runs.")
    threshold: float = declare.number(
        20, 0, MAX_POPULATION, "An outbreak is at least", unit="people", slider=(2, 1e4, 1), log=True,
        help="Everyone infected counts, the first cases too.",
    )  # fmt: skip
    drawn: Whole = declare.whole(20, 0, 100, "Runs to draw")


@lru_cache(maxsize=32)
def _engine(program: Program, can_end: bool) -> Chance:
    return Chance(program, INFECTED if can_end else ())


def _whole_people(setup: Setup, runs: int, seed: int) -> Array:
    """A start for each run. Fractions of a case are dealt out by chance, in such a way that their sum is kept."""
    place, state = setup.program.place, setup.state
    cells = np.concatenate([state[place(name)] for name in INFECTED])
    dealt = np.floor(np.r_[0, cells.cumsum()].round(9) + np.random.default_rng([seed, 1]).random((runs, 1)))
    infected = np.diff(dealt).reshape(runs, len(INFECTED), -1)
    open_to_it = state[place("S")] + state[place("total")]
    people, room = (np.diff(np.r_[0, part.cumsum()].round()) for part in (open_to_it + state[place("R")], open_to_it))
    starts = np.tile(state, (runs, 1))
    for index, name in enumerate(INFECTED):
        starts[:, place(name)] = infected[:, index]
    starts[:, place("total")] = cases = infected.sum(axis=1)
    starts[:, place("S")] = np.maximum(room - cases, 0)
    starts[:, place("R")] = np.maximum(people - starts[:, place("S")] - cases, 0)
    return starts


class _Tally:
    """One option's runs so far. Run k has the same seed in every option, and whatever the number of runs."""

    def __init__(self, params: OutbreakParams, measures: Sequence[Measure], options: ChanceOptions) -> None:
        start = start_of(params)
        setup = set_up(params, start, measures, in_people=True)
        is_small = params.immunity_days is None and params.population * start.state["S"].sum() <= _ALL_EXACT
        self._run = partial(
            _engine(setup.program, not params.imports_per_day).run, large=math.inf if is_small else LARGE
        )
        self._starts, self._p = _whole_people(setup, options.runs, options.seed), setup.p
        self._seeds, self._grid = seeds_for(options.seed, options.runs), daily_grid(params.days)
        self._options = options
        self._drawn: list[Array] = [np.empty((0, len(self._grid), 1 + len(INFECTED)))]
        self._batches: list[Runs] = []

    def add(self, first: int, last: int) -> None:
        """Only the runs that are drawn keep their days."""
        split = min(max(first, self._options.drawn), last)
        for part, grid in ((slice(first, split), self._grid), (slice(split, last), self._grid[-1:])):
            runs = self._run(self._starts[part], self._p, grid, self._seeds[part], recorded=("total", *INFECTED))
            self._batches.append(runs)
            self._drawn += [runs.counts] if grid is self._grid else []

    def result(self) -> Result:
        sizes = np.concatenate([runs.counts[:, -1, 0] for runs in self._batches]).astype(np.int64)
        outbreaks, drawn = sizes[sizes >= self._options.threshold], np.concatenate(self._drawn).astype(np.int64)
        levels = _LEVELS.items() if len(outbreaks) else ()
        return {
            "sizes": sizes,
            "outbreak_probability": len(outbreaks) / len(sizes),
            "outbreak_size": {name: np.quantile(outbreaks, level, method="nearest") for name, level in levels} or None,
            "gone_day": np.concatenate([runs.gone for runs in self._batches]),
            "drawn": {
                "t": self._grid,
                "infected_total": drawn[:, :, 0].copy(),
                "infected": drawn[:, :, 1:].sum(axis=2),
            },
        }


@analysis("chance", ["outbreak"], ChanceOptions, heavy=True, ignores=LABELS, warm_up={"runs": 1})
def chance(scenario: Scenario, options: ChanceOptions) -> Result:
    """The chosen option by chance, in people: each run's size and last day, and the share that reach the threshold."""
    tally = _Tally(scenario.params, scenario.params.measures, options)
    tally.add(0, options.runs)
    return tally.result()


@analysis("chances", ["outbreak"], ChanceOptions, heavy=True, ignores=(*LABELS, "chosen"), warm_up={"runs": 1})
def chances(scenario: Scenario, options: ChanceOptions) -> Result:
    """`chance` for every option. Where runs are costly it makes fewer than asked, and `runs` says how many."""
    tallies = [(name, _Tally(scenario.params, measures, options)) for name, measures in named(scenario.params)]
    done, budget = 0, work.remaining()
    while done < options.runs and budget - work.remaining() < _AFFORDABLE_STEPS:
        last = min(options.runs, done + max(5, done // 3))
        for _, tally in tallies:
            tally.add(done, last)
        done = last
    return {"runs": done, "options": [{"name": name, **tally.result()} for name, tally in tallies]}
