"""Links: a page's name, the format version, then whatever differs from the defaults."""

import json
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from math import isfinite
from typing import Any
from urllib.parse import parse_qsl, quote

from epidash.errors import InputError, MalformedError, TooLargeError
from epidash.models import _packing, registry
from epidash.models.checking import check, excerpt
from epidash.models.params import Params
from epidash.models.scenario import VERSION, Named, Scenario, check_version
from epidash.models.typed import check_typed

MAX_LENGTH = 64_000
_MAX_KEYS = 200
_READABLE_LENGTH = 600
_SHORT_VALUE = 100
_TRACKERS = ("utm_", "fbclid", "gclid", "mc_")  # Mail programs and social sites add these.
_to_json = json.JSONEncoder(separators=(",", ":"), ensure_ascii=False).encode


@cache
def defaults(params: type[Params]) -> dict[str, Any]:
    return params().model_dump(mode="json")


def differences(params: Params, prefix: str = "") -> dict[str, Any]:
    """The values that are not the default, by link key."""
    return _differences(type(params), params.model_dump(mode="json"), prefix)


def _differences(params: type[Params], written: Mapping[str, Any], prefix: str = "") -> dict[str, Any]:
    usual = defaults(params)
    return {prefix + key: value for key, value in written.items() if value != usual[key]}


def write_query(values: Mapping[str, Any]) -> str:
    """Long values, such as tables and texts, go into the one packed key `z` where that shortens a long link."""
    pairs = {key: value if isinstance(value, str) else _compact(value) for key, value in values.items()}
    query = _encoded(pairs)
    bulky = [key for key, value in pairs.items() if len(value) > _SHORT_VALUE]
    return min(query, _packed(pairs, bulky), key=len) if len(query) > _READABLE_LENGTH and bulky else query


def _shortest(link: str) -> str:
    """The same link in the fewest characters, for a QR code."""
    path, _, query = link.partition("?")
    pairs = read_query(query)
    return f"{path}?{min(_encoded(pairs), _packed(pairs, list(pairs)), key=len)}"


def _encoded(pairs: Mapping[str, str]) -> str:
    return "&".join([f"{_quoted(key)}={_quoted(value)}" for key, value in {"v": str(VERSION), **pairs}.items()])


@lru_cache(maxsize=128)
def _quoted(text: str) -> str:
    """From one move of a slider to the next, all values but one stay the same."""
    return quote(text, safe=",:")


@lru_cache(maxsize=32)
def _pack(pairs: tuple[tuple[str, str], ...]) -> str:
    return _packing.pack(dict(pairs))


def _packed(pairs: Mapping[str, str], keys: Sequence[str]) -> str:
    rest = {key: value for key, value in pairs.items() if key not in keys}
    return _encoded({**rest, "z": _pack(tuple((key, pairs[key]) for key in keys))})


def read_query(query: str) -> dict[str, str]:
    """A query's keys and texts, less the version. A link without one is version 1."""
    if len(query) > MAX_LENGTH or query.count("&") > _MAX_KEYS:
        raise TooLargeError("link", "The link is too long.")
    try:
        pairs = parse_qsl(query.removeprefix("?"), keep_blank_values=True, errors="strict")
    except ValueError:
        raise MalformedError("link", "The link is damaged; it may have been cut short.") from None
    values: dict[str, str] = {}
    if packed := next((value for key, value in pairs if key == "z"), None):
        pairs = [pair for pair in pairs if pair != ("z", packed)] + _packing.unpack(packed, MAX_LENGTH, _MAX_KEYS)
    for key, value in pairs:
        if values.setdefault(key, value) != value:
            raise InputError(excerpt(key), "The link gives this twice, with different values.")
    version = values.pop("v", "1")
    check_version(int(version) if version.isdecimal() and len(version) < 9 else version, "v")
    return {key: value for key, value in values.items() if not key.startswith(_TRACKERS)}


def to_link(scenario: Scenario) -> str:
    """Such as `timing?v=1&t_start=120`, relative to the dashboard's root."""
    named = {"name": scenario.name} if scenario.name else {}
    return f"{scenario.model.name}?{write_query(differences(scenario.params) | named)}"


def from_link(link: str) -> Scenario:
    """The scenario of a link that `to_link` wrote."""
    path, _, query = link.partition("?")
    model = registry.get(path.rpartition("/")[2])
    values = read_query(query)
    name = check(Named, {"name": values.pop("name", "")}).name
    return Scenario(model, check_typed(model.params, values), name)


def _compact(value: Any) -> str:
    value = _without_point_zero(value)
    return repr(value) if type(value) is int or (type(value) is float and isfinite(value)) else _to_json(value)


def _without_point_zero(value: Any) -> Any:
    if isinstance(value, list):
        return [_without_point_zero(item) for item in value]
    if isinstance(value, dict):
        return {key: _without_point_zero(item) for key, item in value.items()}
    return int(value) if isinstance(value, float) and value.is_integer() else value
