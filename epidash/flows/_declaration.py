"""What a model declares: its compartments, and the flows between them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from epidash.flows._expressions import Expression


@dataclass(slots=True)
class Flow:
    """Happens `rate` times a day. Each time it takes so many from some compartments and gives so many to others."""

    name: str
    takes: Mapping[str, float]
    gives: Mapping[str, float]
    rate: Expression
    changes: dict[str, float] = field(init=False, repr=False)
    """The net effect of one event, without the compartments that it leaves as they were."""

    def __post_init__(self) -> None:
        self.changes = {}
        for name in (*self.takes, *self.gives):
            if change := self.gives.get(name, 0) - self.takes.get(name, 0):
                self.changes[name] = change


@dataclass(frozen=True)
class Switch:
    """A name that stands for 1 from when `level` rises to `on` until it falls to `off`, and else for 0.

    `on`, `off` and `armed` name parameters. While `armed` is 0, so is the switch.
    """

    name: str
    level: Expression
    on: str
    off: str
    armed: str


@dataclass(frozen=True)
class Declaration:
    compartments: Sequence[str]
    parameters: Sequence[str]
    """Their values are given for each run."""
    definitions: Mapping[str, Expression]
    """Formulas kept up to date. Each may use only those before it."""
    flows: Sequence[Flow]
    groups: int = 1
    """Every compartment and flow exists once for each group."""
    widths: Mapping[str, int] = field(default_factory=dict)
    """The parameters that hold more than one number: one for each group, or a matrix by columns."""
    switches: Sequence[Switch] = ()
    observed: Sequence[str] = ()
    """Definitions of one number each, recorded beside the state."""
