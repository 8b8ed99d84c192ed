"""Keeps the burden tool of an earlier link as it was, while a fresh page has spread delays.

Links leave out defaults, and the format's default is fixed delays with no beds taken. So a link that opens or sets the
tool means those, unless it has a key that came with spread delays. A link that does neither never showed the tool.
"""

from collections.abc import Mapping
from typing import Any

from epidash.models import links
from epidash.models.params import Params

_PREFIX = "burden."
_EARLIER = {"burden.delays": "fixed", "burden.beds_occupied_share": 0, "burden.icu_occupied_share": 0}
_PANELS = {"burden", "uncertainty"}


def _is_earlier(values: Mapping[str, Any]) -> bool:
    uses_it = _PANELS & set(values.get("open", "").split(",")) or any(key.startswith(_PREFIX) for key in values)
    return bool(uses_it) and _EARLIER.keys().isdisjoint(values)


def as_read(values: dict[str, str]) -> dict[str, str]:
    """A link's keys and texts, for a page that has the tool."""
    return values | {key: str(value) for key, value in _EARLIER.items()} if _is_earlier(values) else values


def as_written(values: dict[str, Any], options: Params) -> dict[str, Any]:
    """The values that differ from a fresh page's, made to read back as `options`."""
    now = {_PREFIX + name: value for name, value in options}
    bare = {key: value for key, value in values.items() if key not in _EARLIER}
    if _is_earlier(bare) and now.items() >= _EARLIER.items():
        return bare
    return values | {"burden.delays": now["burden.delays"]} if _is_earlier(values) else values


def settings(options: Params | None) -> dict[str, Any]:
    """The tool's keys for a link that opens no panel."""
    return as_written(links.differences(options, _PREFIX), options) if options else {}
