"""The outbreak's options beside SciPy, and its runs by chance beside rebop."""

import numpy as np
import rebop

from benchmarks._measure import medians, report
from epidash import service
from epidash.flows._chance import Chance, seeds_for
from epidash.flows._declaration import Declaration, Flow
from epidash.flows._expressions import Name
from epidash.flows._program import Program
from epidash.models.scenario import Scenario
from tests.outbreak import oracle
from tests.outbreak.scenarios import case

OPTIONS = [
    {"measures": [{"kind": "contacts", "start": 14, "end": 56, "cut": 0.3}]},
    {"measures": [{"kind": "isolate", "start": 7}, {"kind": "contacts", "end": 90, "cut": 1, "setting": "school"}]},
    {"measures": [{"kind": "vaccinate", "doses_per_day": 40_000, "efficacy": 0.9, "order": "oldest_first"}]},
    {"measures": [{"kind": "trigger", "cut": 0.7, "on_cases": 3000, "off_cases": 1000}]},
]
_DAYS, _RUNS = 500, 1000


def _uncached(name: str, scenario: Scenario, options: object = None) -> bytes:
    service.clear_cache()
    return service.analyse_json(name, scenario, options)


def _options() -> bool:
    scenario = case("ITA, nothing done", options=OPTIONS)
    params = scenario.params

    def scipy(method: str) -> list[float]:
        choices = [(), *(option.measures for option in params.options)]
        return [oracle.run(params, each, 1e-8, 1e-16, method)[6, :, -1].sum() for each in choices]

    found = [option["summary"]["infected_total"] for option in service.analyse("options", scenario)["options"]]
    np.testing.assert_allclose(found, scipy("DOP853"), rtol=1e-5)
    ours, rk45, dop853 = medians(lambda: _uncached("options", scenario), lambda: scipy("RK45"), lambda: scipy("DOP853"))
    shown = f"{ours * 1e3:.1f} ms; SciPy's RK45 {rk45 / ours:.0f}× that, DOP853 {dop853 / ours:.0f}×"
    return report("a country and four options", shown, "50×", min(rk45, dop853) >= 50 * ours)


def _measles() -> bool:
    """S, E, I and R on every day of every run, from both. rebop's inner object is its fastest path."""
    start, beta = {"S": 749, "E": 1, "I": 0, "R": 4250}, 12 / 9 / 5000
    flows = [
        Flow("", {"S": 1}, {"E": 1}, beta * Name("S") * Name("I")),
        Flow("", {"E": 1}, {"I": 1}, 1 / 11 * Name("E")),
        Flow("", {"I": 1}, {"R": 1}, 1 / 9 * Name("I")),
    ]
    program = Program(Declaration(list(start), [], {}, flows))
    chance, other = Chance(program), rebop.Gillespie().gillespie
    other.add_reaction(beta, ["S", "I"], ["E", "I"], None)
    other.add_reaction(1 / 11, ["E"], ["I"], None)
    other.add_reaction(1 / 9, ["I"], ["R"], None)
    other.set_init(start)

    def ours() -> float:
        grid, seeds = np.arange(_DAYS + 1), seeds_for(0, _RUNS)
        return chance.run(list(start.values()), program.pack({}), grid, seeds, large=np.inf).counts[:, -1, 0].mean()

    def theirs(sparse: bool) -> float:
        runs = (other.run(_DAYS, _DAYS, params={}, seed=seed, sparse=sparse, var_names=None) for seed in range(_RUNS))
        return np.mean([counts["S"][-1] for _, counts in runs])

    np.testing.assert_allclose(ours(), theirs(False), rtol=0.08)  # Over three standard errors of the difference.
    taken, *others = medians(ours, lambda: theirs(False), lambda: theirs(True))
    shown = f"{taken * 1e3:.0f} ms, rebop {min(others) * 1e3:.0f} ms, {min(others) / taken:.1f}×"
    return report("1,000 exact runs of measles", shown, "2×", min(others) >= 2 * taken)


def _country() -> bool:
    growing, first = (case("ITA, nothing done", population=5e7, cases_per_day=cases) for cases in (100, None))
    taken = medians(
        *(lambda each=each: _uncached("chance", each, {"runs": 200}) for each in (growing, first)), rounds=5
    )
    shown = f"{taken[0]:.2f} s from 100 cases a day, {taken[1]:.2f} s from one case"
    return report("200 chance runs of 50 million people", shown, "1 s", max(taken) <= 1)


def main() -> bool:
    return all([_options(), _measles(), _country()])


if __name__ == "__main__":
    raise SystemExit(not main())
