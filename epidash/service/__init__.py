"""The one cached door to runs and analyses, for pages, API and command line alike."""

from typing import Any

import numpy as np
import orjson

from epidash.analyses import registry as analyses
from epidash.models import registry as models
from epidash.models.checking import check
from epidash.models.model import Run, simulate
from epidash.models.params import Params
from epidash.models.scenario import Scenario
from epidash.service import _cache
from epidash.service._sharing import once
from epidash.service._turns import heavy_turn, may_refuse, within_limits

__all__ = ["analyse", "analyse_json", "clear_cache", "heavy_turn", "may_refuse", "report", "run", "to_json", "warm_up"]


def run(scenario: Scenario) -> Run:
    """The scenario's run. It is shared between callers: read it, never change it."""
    key = f"run {scenario.model.name} {scenario.params.model_dump_json()}"
    return once(key, lambda: within_limits(lambda: simulate(scenario.model, scenario.params)), _bytes_of)


def _bytes_of(found: Run) -> int:
    return sum(array.nbytes + 200 for array in (*found.series.values(), *found.curve.values()))


def report(scenario: Scenario) -> dict[str, Any]:
    """What `POST /api/v1/run` and `epidash run` give."""
    found = run(scenario)
    return {
        "scenario": scenario.document(),
        "summary": found.summary,
        "series": found.series,
        "warnings": found.warnings(),
    }


def analyse_json(name: str, scenario: Scenario, options: Any = None) -> bytes:
    """An analysis as strict JSON. `options` is a mapping, or an instance of the analysis's options."""
    analysis = analyses.find(scenario.model.name, name)
    if not isinstance(options, Params):
        options = check(analysis.options, {} if options is None else options, "options")
    key = _key(analysis, scenario, options)

    def compute() -> bytes:
        found = _cache.shared.get(key) if analysis.heavy else None
        if found is None:
            found = within_limits(lambda: to_json(analysis.compute(scenario, options)), analysis.heavy)
            if analysis.heavy:
                _cache.shared.put(key, found)
        return found

    return once(key, compute, len)


def analyse(name: str, scenario: Scenario, options: Any = None) -> dict[str, Any]:
    """An analysis as plain lists and numbers, with None where a result does not exist."""
    result: dict[str, Any] = orjson.loads(analyse_json(name, scenario, options))
    return result


def _analyse_with_series(name: str, scenario: Scenario) -> dict[str, Any]:
    """As `analyse`, for a light one with no options, but what it gives under `series` stays arrays, to be read only.

    Writing long series as JSON and reading them back would cost a page a fifth of its move.
    """
    analysis = analyses.find(scenario.model.name, name)
    options, sizes = analysis.options(), [0]

    def plain(value: Any) -> Any:
        if isinstance(value, dict) and "series" in value:
            sizes.extend(array.nbytes + 500 for array in value["series"].values())
            return orjson.loads(to_json({**value, "series": None})) | {"series": value["series"]}
        if isinstance(value, dict):
            return {key: plain(item) for key, item in value.items()}
        return [plain(item) for item in value] if isinstance(value, list) else orjson.loads(to_json(value))

    def compute() -> Any:
        return plain(within_limits(lambda: analysis.compute(scenario, options)))

    found: dict[str, Any] = once(f"arrays {_key(analysis, scenario, options)}", compute, lambda _: sum(sizes))
    return found


def _key(analysis: analyses.Analysis, scenario: Scenario, options: Params) -> str:
    params = scenario.params.model_dump_json(exclude=set(analysis.ignores))
    return f"{analysis.name} {scenario.model.name} {params} {options.model_dump_json()}"


def to_json(value: Any) -> bytes:
    """Strict JSON: NaN and infinity become null."""
    return orjson.dumps(value, default=np.ndarray.tolist, option=orjson.OPT_SERIALIZE_NUMPY)


def clear_cache() -> None:
    """Empty this process's cache."""
    _cache.local.clear()


def warm_up() -> None:
    """Load or compile every kernel, so that no visitor waits for one."""
    run(Scenario.of("outbreak", {"country": "ITA"}))  # This also reads the countries' ages.
    for name in models.NAMES:
        scenario = Scenario.of(name, {})
        run(scenario)
        for analysis in analyses.analyses_of(name).values():
            analysis.compute(scenario, analysis.options(**analysis.warm_up))
