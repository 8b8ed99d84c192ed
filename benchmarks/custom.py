"""From a typed model's text to its first result, against Antimony with libroadrunner."""

import itertools

import antimony
import numpy as np
import roadrunner

from benchmarks._measure import medians, report
from epidash import service
from epidash.models.custom import MODEL
from epidash.models.custom._course import RTOL
from epidash.models.scenario import Scenario

_numbers = itertools.count()


def _compare(key: str) -> bool:
    params = MODEL.params(**next(preset.params for preset in MODEL.presets if preset.key == key))
    days, names = int(params.days), list(params.compartments)
    text = params.text.replace("gamma", "gam")  # Antimony keeps `gamma` for itself.

    def fresh() -> str:
        """With a name that no cache on either side has seen, as while someone types."""
        return text.replace("mu" if key == "mosquitoes" else "gam", f"rate{next(_numbers)}")

    def ours() -> np.ndarray:
        run = service.run(Scenario.of("custom", {"text": fresh(), "days": days, "infected": params.infected}))
        return np.array([run.series[name] for name in names]).T

    def theirs() -> np.ndarray:
        antimony.clearPreviousLoads()
        if antimony.loadAntimonyString(fresh()) < 0:
            raise ValueError(antimony.getLastError())
        runner = roadrunner.RoadRunner(antimony.getSBMLString(antimony.getMainModuleName()))
        runner.integrator.relative_tolerance = RTOL
        return np.asarray(runner.simulate(0, days, days + 1, names))

    expected = theirs()
    np.testing.assert_allclose(ours() / expected.max(axis=0), expected / expected.max(axis=0), rtol=0, atol=1e-4)
    found, base = medians(ours, theirs)
    figures = f"{1e3 * found:.2f} ms, libroadrunner {1e3 * base:.1f} ms, {base / found:.1f}×"
    return report(f"text to first result, {key}, {days} days", figures, "10×", base >= 10 * found)


def main() -> bool:
    met = [_compare(preset.key) for preset in MODEL.presets]
    return all(met)


if __name__ == "__main__":
    raise SystemExit(not main())
