"""A model that the user types, in the notation of docs/models/custom.md. Its series are in the text's own units."""

from epidash.models.custom._examples import PRESETS
from epidash.models.custom._params import CustomParams
from epidash.models.custom._run import columns, own_run, solve, summary
from epidash.models.model import Model

__all__ = ["MODEL", "CustomParams"]

MODEL = Model(
    "custom", CustomParams, solve, columns, summary, series={}, infected=(), presets=PRESETS, uncertain=(),
    own_run=own_run,
)  # fmt: skip
