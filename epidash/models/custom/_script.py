"""A typed model as a SciPy script. The user's names are only ever keys, and the text is only ever a comment."""

import json
from string import Template

from epidash.flows._writing import python
from epidash.models.custom._params import CustomParams

_SCRIPT = Template('''\
"""A model exported from epidash. It prints a row a day as CSV, and plots them if Matplotlib is installed."""

import csv
import sys

import numpy as np
from scipy.integrate import solve_ivp

# The model as it was typed:
#
$text

DAYS = $days
COMPARTMENTS = [$compartments]
# Each multiplies a parameter by a factor, from its first day until its last.
MEASURES = [$measures]


def day_0():
    """Every parameter, and each compartment's start."""
    v = {"time": 0.0}
$values
    return v


def slopes(t, y, parameters):
    v = {**parameters, **dict(zip(COMPARTMENTS, y)), "time": t}
$definitions    f = [
$rates
    ]
    return [
$slopes
    ]


def simulate():
    """The days, and a row of the compartments for each. The solver starts afresh where a measure starts or ends."""
    start = day_0()
    y = np.array([start[name] for name in COMPARTMENTS])
    tiny = 1e-14 * min(y[y > 0], default=1.0)
    days = np.unique(np.append(np.arange(np.floor(DAYS) + 1), DAYS))
    rows = np.empty((len(days), len(y)))
    edges = sorted({0.0, DAYS, *(day for _, _, *span in MEASURES for day in span if day < DAYS)})
    for first, last in zip(edges, edges[1:]):
        parameters = dict(start)
        for name, factor, begins, ends in MEASURES:
            if begins <= first < ends:
                parameters[name] *= factor
        found = solve_ivp(
            slopes, (first, last), y, "DOP853", dense_output=True, args=(parameters,), rtol=1e-10, atol=tiny, max_step=1
        )
        if not found.success:
            sys.exit(found.message)
        within = (days >= first) & (days <= last)
        if within.any():
            rows[within] = found.sol(days[within]).T
        y = found.y[:, -1]
    return days, rows


def plot(days, rows):
    try:
        import matplotlib.pyplot as plt
    except ImportError:
        return
    plt.legend(plt.plot(days, rows), COMPARTMENTS)
    plt.xlabel("Day")
    plt.show()


if __name__ == "__main__":
    days, rows = simulate()
    sys.stdout.reconfigure(encoding="utf-8")
    csv.writer(sys.stdout, lineterminator="\\n").writerows([["t", *COMPARTMENTS], *np.c_[days, rows].tolist()])
    plot(days, rows)
''')


def script(params: CustomParams) -> str:
    typed, declaration = params.typed, params.typed.declaration
    comments = ("".join(c if c.isprintable() else " " for c in line) for line in params.text.splitlines())
    measures = "".join(
        f"\n    ({_quoted(params.parameter(row.parameter, 'measures'))}, {row.factor!r}, {row.start!r}, "
        f"{'np.inf' if row.end is None else repr(row.end)}),"
        for row in params.measures
    )
    changes = [flow.changes for flow in declaration.flows]
    return _SCRIPT.substitute(
        text="\n".join(f"#     {line}".rstrip() for line in comments),
        days=repr(params.days),
        compartments=", ".join(map(_quoted, declaration.compartments)),
        measures=measures and f"{measures}\n",
        values="\n".join(f"    {_read(name)} = {python(formula, _read)}" for name, formula in typed.formulas.items()),
        definitions="".join(
            f"    {_read(name)} = {python(formula, _read)}\n"
            for name, formula in declaration.definitions.items()
            if name in typed.used
        ),
        rates="\n".join(
            f"        {python(flow.rate, _read)},  # f[{index}]: line {line}"
            for index, (flow, line) in enumerate(zip(declaration.flows, typed.flow_lines, strict=True))
        ),
        slopes="\n".join(
            f"        {_net([change.get(name, 0) for change in changes])},  # {name}"
            for name in declaration.compartments
        ),
    )


def _quoted(name: str) -> str:
    return json.dumps(name, ensure_ascii=False)


def _read(name: str) -> str:
    return f"v[{_quoted(name)}]"


def _net(changes: list[float]) -> str:
    terms = " ".join(
        f"{'+' if change > 0 else '-'} {'' if abs(change) == 1 else f'{abs(change)!r} * '}f[{index}]"
        for index, change in enumerate(changes)
        if change
    )
    return f"-{terms[2:]}" if terms.startswith("-") else terms[2:] or "0.0"
