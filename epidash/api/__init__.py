"""The JSON routes and the downloads. They only translate; the service does the work."""

from importlib import import_module
from importlib.util import find_spec

import flask

from epidash.api import downloads, scenarios


def blueprints() -> list[flask.Blueprint]:
    cases = [import_module("epidash.api.cases").blueprint] if find_spec("epidash.api.cases") else []
    return [scenarios.blueprint, downloads.blueprint, *cases]
