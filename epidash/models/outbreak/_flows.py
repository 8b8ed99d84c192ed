"""The outbreak as flows. A scenario gets only the terms that it needs."""

import math
from functools import lru_cache
from typing import NamedTuple

from epidash.flows._declaration import Declaration, Flow, Switch
from epidash.flows._expressions import TIME, Expression, Name, call, joined, names_in
from epidash.flows._program import Program
from epidash.models.outbreak._countries import SETTINGS
from epidash.models.outbreak._start import YEAR_DAYS

PEOPLE = ("S", "E", "I", "A", "R")
INFECTED = ("E", "I", "A")
OBSERVED = ("clock", "reported", "contacts_kept", "restricted", "infecting")


class Shape(NamedTuple):
    groups: int = 1
    seasons: bool = False
    waning: bool = False
    imports: bool = False
    report_delay: bool = False
    campaigns: int = 0
    triggers: tuple[str, ...] = ()
    """The setting that each one cuts."""


def declare(shape: Shape) -> Declaration:
    """`total` counts everyone ever infected, and `W` the cases waiting to be reported. Neither holds people."""
    s, e, i, a, r = map(Name, PEOPLE)
    settings = SETTINGS if shape.groups > 1 else SETTINGS[:1]
    kept: dict[str, Expression] = {setting: Name(f"kept_{setting}") for setting in settings}
    for k, target in enumerate(shape.triggers):
        for setting in settings if target == "all" else (target,):
            kept[setting] *= 1 - Name(f"cut_{k}") * Name(f"trigger_{k}")
    contacts = joined("+", (kept[setting] * Name(f"contacts_{setting}") for setting in settings))
    force = call("mix", Name("beta") * contacts, i + Name("xi") * a)
    if shape.seasons:
        force *= 1 + Name("swing") * call("cos", 2 * math.pi / YEAR_DAYS * (TIME - Name("season_peak")))
    if shape.imports:
        force += Name("imports")

    waiting = {"W": 1} if shape.report_delay else {}
    flows = [
        Flow("infection", {"S": 1}, {"E": 1, "total": 1}, force * s),
        Flow("onset", {"E": 1}, {"I": 1, **waiting}, (1 - Name("chi")) * Name("sigma") * e),
        Flow("silent onset", {"E": 1}, {"A": 1, **waiting}, Name("chi") * Name("sigma") * e),
        Flow("recovery", {"I": 1}, {"R": 1}, (Name("gamma") + Name("isolation_I")) * i),
        Flow("silent recovery", {"A": 1}, {"R": 1}, (Name("gamma") + Name("isolation_A")) * a),
    ]
    reports = Name("sigma") * e
    if shape.report_delay:
        reports = 1 / Name("report_delay") * Name("W")
        flows.append(Flow("report", {"W": 1}, {}, reports))
    if shape.waning:
        flows.append(Flow("waning", {"R": 1}, {"S": 1}, Name("omega") * r))
    if shape.campaigns:
        # At a steady pace, efficacy·c′/(1 − efficacy·c) is one over the time left until all would be protected.
        protection = joined("+", (1 / (Name(f"all_protected_{k}") - TIME) for k in range(shape.campaigns)))
        flows.append(Flow("vaccination", {"S": 1}, {"R": 1}, protection * s))

    triggers = range(len(shape.triggers))
    definitions = {
        "clock": TIME,
        "reported": call("total", reports) * Name("reported_share"),
        "contacts_kept": joined("+", (kept[setting] * Name(f"part_{setting}") for setting in settings)),
        "restricted": call("max", Name("dated_cut"), *(Name(f"trigger_{k}") for k in triggers)),
        "infecting": call("total", flows[0].rate),
    }
    switches = [Switch(f"trigger_{k}", Name("reported"), f"on_{k}", f"off_{k}", f"armed_{k}") for k in triggers]
    compartments = (*PEOPLE, "total", *waiting)
    used = {name for formula in (*definitions.values(), *(flow.rate for flow in flows)) for name in names_in(formula)}
    used |= {name for switch in switches for name in (switch.on, switch.off, switch.armed)}
    parameters = sorted(used - {"time", *compartments, *(switch.name for switch in switches)})
    widths = {f"contacts_{setting}": shape.groups**2 for setting in settings}
    widths |= {f"all_protected_{k}": shape.groups for k in range(shape.campaigns)}
    return Declaration(compartments, parameters, definitions, flows, shape.groups, widths, switches, OBSERVED)


@lru_cache(maxsize=128)
def program_for(shape: Shape) -> Program:
    return Program(declare(shape), ("I", "A"), () if shape.imports else INFECTED)
