"""The JSON routes and the downloads. They only translate; the service does the work."""

from epidash.api import _classroom, _openings, cases, downloads, scenarios

BLUEPRINTS = (scenarios.blueprint, downloads.blueprint, cases.blueprint, _classroom.blueprint, _openings.blueprint)
