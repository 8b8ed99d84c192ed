"""A scenario's series as CSV, and as a workbook with its parameters and summary."""

import csv
import datetime as dt
import io
import json
from collections.abc import Iterable, Iterator
from typing import Any

from epidash import __version__, service
from epidash.models import links
from epidash.models.params import declarations
from epidash.models.scenario import Scenario
from epidash.ui.view import View
from epidash.ui.words import Words


def series_rows(scenario: Scenario, view: View) -> Iterator[list[Any]]:
    """A header that gives each column's meaning, kind and unit, then a row a day."""
    params, model = scenario.params, scenario.model
    say = Words(view, params.population, params.days, params.start_date)
    series = dict(service.run(scenario).series)
    days = series.pop("t").tolist()
    columns: dict[str, list[Any]] = {"day": [int(day) if day.is_integer() else day for day in days]}
    if params.start_date:
        columns["date"] = [params.start_date + dt.timedelta(days=int(day)) for day in days]
    for name, values in series.items():
        about = model.describe(name)
        if about.kind == "factor":
            columns[name if about.label == name else f"{name}: {about.label}"] = values.tolist()
        else:
            columns[f"{name}: {about.label} ({about.kind}; {say.unit})"] = (values * say.factor).tolist()
    yield list(columns)
    yield from map(list, zip(*columns.values(), strict=True))


def to_csv(scenario: Scenario, view: View) -> bytes:
    """With a byte-order mark, without which Excel misreads UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows(series_rows(scenario, view))
    return text.getvalue().encode("utf-8-sig")


def to_workbook(scenario: Scenario, view: View) -> bytes:
    import xlsxwriter

    run, declared = service.run(scenario), declarations(scenario.model.params)
    units = "in the model's own units" if scenario.model.own_run else "shares of the population"
    summary = [
        ("Result", "Value"),
        ("name", scenario.name),
        ("model", scenario.model.name),
        *_flattened(run.summary),
        *(("warning", warning) for warning in run.warnings()),
        ("units", f"Amounts on this sheet are {units}. An empty result does not exist."),
        ("link", links.to_link(scenario)),
        ("epidash", __version__),
    ]
    parameters: list[Any] = [("Parameter", "Value", "Unit", "Meaning")]
    for name, value in _flattened(scenario.document()["params"]):
        table, *columns = name.split(".")[::2]
        about = declared[table]
        for column in columns:
            about = declarations(about.row)[column] if about.row else about
        parameters.append((name, value, about.unit, about.label))

    book = xlsxwriter.Workbook(
        content := io.BytesIO(),
        {
            "in_memory": True,
            "strings_to_formulas": False,
            "strings_to_urls": False,
            "default_date_format": "yyyy-mm-dd",
        },
    )
    heading = book.add_format({"bold": True, "text_wrap": True, "valign": "top"})
    sheets: dict[str, Iterable[Any]] = {
        "Series": series_rows(scenario, view),
        "Summary": summary,
        "Parameters": parameters,
    }
    for title, rows in sheets.items():
        sheet = book.add_worksheet(title)
        sheet.freeze_panes(1, 1)
        sheet.set_column(0, 30, 18 if title == "Series" else 30)
        sheet.add_write_handler(str, type(sheet).write_string)  # Also keeps {=…} from being an array formula.
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row, None if index else heading)
    book.close()
    return content.getvalue()


def to_scenario_file(scenario: Scenario, _: View) -> bytes:
    return (json.dumps(scenario.document(), indent=2, ensure_ascii=False) + "\n").encode()


def _flattened(values: Any, path: str = "") -> Iterator[tuple[str, Any]]:
    if isinstance(values, dict | list | tuple) and values:
        for key, value in values.items() if isinstance(values, dict) else enumerate(values):
            yield from _flattened(value, f"{path}.{key}" if path else str(key))
    else:
        yield path, None if isinstance(values, dict | list | tuple) else values
