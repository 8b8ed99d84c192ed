"""Seeded values from the whole declared range of any set of parameters."""

import math

from epidash.errors import InputError
from epidash.models.checking import check
from epidash.models.params import declarations


def any_value(declared, rng):
    if declared.null and rng.random() < 0.25:
        return None
    if declared.kind == "choice":
        return str(rng.choice(list(declared.choices)))
    if declared.kind == "rows":
        return _any_rows(declared, rng)
    fixed = {"flag": bool(rng.random() < 0.5), "text": "=1+1 <b>x</b> &é", "date": "2020-02-29"}
    if declared.kind in fixed:
        return fixed[declared.kind]
    low, high = declared.low, declared.high
    spread = low + (high - low) * 10 ** rng.uniform(-4, 0)
    value = float(rng.choice([low, high, rng.uniform(low, high), spread], p=[0.15, 0.15, 0.3, 0.4]))
    return math.floor(value) if declared.kind == "whole" else value


def _any_rows(declared, rng):
    rows = []
    for _ in range(rng.integers(declared.low, declared.high + 1)):
        row = {name: any_value(column, rng) for name, column in declarations(declared.row).items()}
        columns = declarations(declared.row)
        row = {
            name: v for name, v in row.items() if all(row[key] in kinds for key, kinds in columns[name].when.items())
        }
        if {"on_cases", "off_cases"} <= row.keys():
            row["off_cases"], row["on_cases"] = sorted((row["off_cases"], row["on_cases"] + 1))
        if {"start", "end"} <= row.keys() and row["end"] is not None:
            row["start"], row["end"] = sorted((row["start"], row["end"]))
        rows.append(row)
    if (column := declared.sums_to_one) and (total := sum(row[column] for row in rows)):
        rows = [{**row, column: row[column] / total} for row in rows]
    return rows


def any_values(params, rng):
    """Some of the parameters, each within its bounds. Together they may still be refused."""
    share = rng.choice([0.15, 0.5, 1])
    return {name: any_value(declared, rng) for name, declared in declarations(params).items() if rng.random() < share}


def valid_values(params, rng):
    while True:
        values = any_values(params, rng)
        try:
            check(params, values)
        except InputError:
            continue
        return values
