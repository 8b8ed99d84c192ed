"""The script, for the API."""

from epidash.analyses.custom._common import MODELS
from epidash.analyses.registry import NoOptions, Result, analysis
from epidash.models.custom._script import script
from epidash.models.scenario import Scenario


@analysis("script", MODELS)
def scipy_script(scenario: Scenario, _: NoOptions) -> Result:
    """A Python script that reproduces the run with SciPy."""
    return {"script": script(scenario.params)}
