"""JSON and JSON Lines as tables."""

import datetime as dt
import itertools
import json
import re
from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

from epidash.cases import dates, grid, words
from epidash.cases.limits import MAX_ROWS, check_cells, check_shape
from epidash.errors import MalformedError, TooLargeError

_Rows = list[Any]
_DEPTH = 4
_MOST_TABLES = 100
_ASIDE = r"(?:[\s,\x1e]|(?:```|//|#)[^\n\r]*)*+"
"""What may stand around and between the values: space, comments, and the fence of a Markdown block."""
_START = re.compile(_ASIDE + r"""(?:(?:\[\s*)*\{\s*["'}]|\[\s*\[|\[[\s\d.,nul+-]*\]\s*$)""")
_BETWEEN = re.compile(_ASIDE)
_EPOCH = dt.datetime(1970, 1, 1)


def is_json(text: str) -> bool:
    return _START.match(text) is not None


def grids(text: str) -> dict[str, grid.Grid]:
    """The tables in `text`, by the keys that lead to them."""
    check_cells(text.count(","))
    check_shape((text.count("{") + text.count("[")) // 3, 1)
    documents = _documents(text)
    found = dict(itertools.islice(_tables(documents[0] if len(documents) == 1 else documents, ()), MAX_ROWS))
    fields = {tuple(rows[0]) if isinstance(rows[0], dict) else None for rows in found.values()}
    if len(found) > 1 and len(fields) == 1 and None not in fields:  # A list of records for each place
        records = ((name, row) for name, rows in found.items() for row in rows if isinstance(row, dict))
        found = {"records": [{"group": name, **row} for name, row in records]}
    if len(found) > _MOST_TABLES:
        raise TooLargeError("file", f"The file has more than {_MOST_TABLES} tables. Keep one.")
    built: dict[str, grid.Grid] = {}
    for name, rows in found.items():
        built[name] = replace(grid.build(_numbered(rows)), unit="Record")
        check_cells(sum(each.cells.size for each in built.values()))
    return built


def _documents(text: str) -> list[Any]:
    """The one value of a JSON file, or that of each line."""
    decoder = json.JSONDecoder(parse_int=float, strict=False)
    documents: list[Any] = []
    end = 0
    try:
        while (gap := _BETWEEN.match(text, end)) and gap.end() < len(text):
            document, end = decoder.raw_decode(text, gap.end())
            documents.append(document)
    except json.JSONDecodeError as error:
        reason = f"The JSON is broken or cut short at line {error.lineno}, column {error.colno}."
        raise MalformedError("file", reason) from None
    except RecursionError:
        raise MalformedError("file", "The JSON is nested too deeply to be a table.") from None
    return documents


def _tables(value: Any, path: tuple[str, ...]) -> Iterator[tuple[str, _Rows]]:
    """Each list of records or of rows in `value`."""
    name = ".".join(path) or "records"
    if isinstance(value, list) and value:
        inner = list(_tables(value[0], path)) if len(value) == 1 and len(path) < _DEPTH else []
        yield from inner or [(name, value)]
    elif isinstance(value, dict) and value:
        if rows := _as_rows(value):
            yield name, rows
        elif len(path) < _DEPTH:
            for key, item in value.items():
                if not (isinstance(item, list) and item and _is_plain(item[0])):
                    yield from _tables(item, (*path, key))


def _is_plain(value: Any) -> bool:
    return not isinstance(value, list | dict)


def _as_rows(value: dict[str, Any]) -> _Rows | None:
    """The rows of an object that is itself a table: one of columns, or with a key for each date."""
    names, data = value.get("columns"), value.get("data")
    if isinstance(names, list) and isinstance(data, list) and all(isinstance(row, list) for row in data):
        index = value.get("index")
        if not isinstance(index, list) or not index or not _is_date(index[0]):
            return [names, *data]
        return [["date", *names], *([day, *row] for day, row in zip(index, data, strict=False))]
    items = list(value.values())
    if len(value) > 1 and all(map(_is_date, itertools.islice(value, 3))):
        return [{"date": day, **(item if isinstance(item, dict) else {"count": item})} for day, item in value.items()]
    lists = {key: item for key, item in value.items() if isinstance(item, list) and item}
    if lists and all(_is_plain(item[0]) for item in lists.values()):
        length = max(map(len, lists.values()))
        kept = {key: item for key, item in lists.items() if len(item) == length}
        if length > 1 and not any(isinstance(item, dict) and any(_tables(item, ("",) * 3)) for item in items):
            return [list(kept), *map(list, zip(*kept.values(), strict=True))]
    if not all(isinstance(item, dict) and item and all(map(_is_plain, item.values())) for item in items):
        return None
    if next(iter(value)).isdecimal():
        return items
    keys = list(dict.fromkeys(key for item in items for key in item))
    if not (_is_date(keys[0]) or keys[0].isdecimal()):
        return None
    check_shape(len(keys), len(items))
    label = ["date"] if _is_date(keys[0]) else []
    return [[*label, *value], *([*([key] if label else []), *(item.get(key) for item in items)] for key in keys)]


def _is_date(value: Any) -> bool:
    return _moment(value) is not None or (isinstance(value, str) and dates.is_written_date(value))


def _numbered(rows: _Rows) -> Iterator[tuple[int, list[object]]]:
    """The header as row 0, if there is one, and then each record."""
    if any(isinstance(row, dict) for row in rows[:100]):
        records = [dict(_flat(row, "", 0)) if isinstance(row, dict) else {} for row in rows]
        names = list(dict.fromkeys(itertools.chain.from_iterable(records)))
        check_shape(len(records), len(names))
        yield 0, list(names)
        body: Iterable[list[Any]] = ([record.get(name) for name in names] for record in records)
    else:
        body = (row if isinstance(row, list) else ["NA" if row is None else row] for row in rows)
        names = rows[0] if isinstance(rows[0], list) else []
    timed = [i for i, name in enumerate(names) if isinstance(name, str) and name in words.DATE]
    for number, row in enumerate(body, 1):
        cells = list(map(_cell, row))
        for i in timed:
            if i < len(cells):
                cells[i] = _moment(cells[i]) or cells[i]
        yield number, cells


def _flat(record: dict[str, Any], prefix: str, depth: int) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if isinstance(value, dict) and depth < _DEPTH:
            # These wrap a whole record in ArcGIS, GeoJSON and Opendatasoft exports.
            wrapper = depth == 0 and key in ("attributes", "properties", "fields")
            yield from _flat(value, "" if wrapper else f"{prefix}{key}.", depth + 1)
        else:
            yield prefix + key, value


def _cell(value: Any) -> object:
    if isinstance(value, str | float):
        return value
    return "" if value is None else str(value).lower() if isinstance(value, bool) else "(a list)"


def _moment(value: Any) -> str | None:
    """The UTC timestamp of a number of seconds or milliseconds since 1970."""
    if isinstance(value, str) and re.fullmatch(r"-?[0-9]{9,13}", value):
        value = float(value)
    if not isinstance(value, float) or not 1e8 <= abs(value) < 7e12:
        return None
    return f"{_EPOCH + dt.timedelta(seconds=value if abs(value) < 7e9 else value / 1000):%Y-%m-%dT%H:%M:%S}Z"
