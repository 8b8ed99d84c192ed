"""How a page is described."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic

from epidash.models.model import Model, Preset
from epidash.models.params import Params
from epidash.ui.content import Answer, Content
from epidash.ui.context import Context, P
from epidash.ui.diagram import Diagram


def always(_: Any) -> bool:
    return True


def never(_: Any) -> bool:
    return False


@dataclass(frozen=True)
class Panel(Generic[P]):
    id: str
    """Goes into links as `id.option`, so it never changes."""
    title: str
    draw: Callable[[Context[P]], Content]
    options: type[Params] | None = None
    """Controls of its own; their values arrive as `context.options`."""
    click: Callable[[Context[P], float, float], Mapping[str, Any]] | None = None
    """The parameters to set for a click at (x, y) of the first figure, in the model's units."""
    shows: Callable[[P], bool] = always
    slow: Callable[[P], bool] = never
    """Whether it takes over about 15 ms. It is then fetched apart from the rest, and shows that it is working."""
    wide: bool = False
    folded: str = ""
    """If given, the panel stays closed under this line until the user opens it."""
    in_brief: bool = False
    """Whether the printed brief has it. After the first panel there is room for one wide or two narrow ones."""
    widgets: Sequence[str] = ()
    """Components shown right under its figures. Each gets the props `panel` and `content`."""
    on_top: bool = False
    """Whether it stands above the answer."""


@dataclass(frozen=True)
class Step(Generic[P]):
    """One step of a lesson. `before` and `after` are the differences from the defaults."""

    title: str
    predict: str
    after: Mapping[str, Any]
    notice: Callable[[Context[P]], str]
    """What to notice, with its numbers computed from the scenario of `after`."""
    before: Mapping[str, Any] = field(default_factory=dict)
    panel: str = ""
    """The id of a panel to look at, other than the first."""


@dataclass(frozen=True)
class About:
    equations: Sequence[str]
    terms: str
    """What the letters mean that are not parameters."""
    diagram: Diagram
    assumptions: Sequence[str]
    source: str
    notes: Sequence[str] = ()
    """Shown with the assumptions on the page, and left out of briefs, which may be of other values."""


@dataclass(frozen=True)
class Brief:
    """What is printed after the answer and the first panel. Components are named as in `Page.widgets`."""

    before: Sequence[str] = ("BriefSettings",)
    panels: Sequence[str] | None = None
    """The ids of further panels. By default, the tool opened last, or else two that are `in_brief`."""
    after: Sequence[str] = ("BriefEnd",)


@dataclass(frozen=True)
class Page(Generic[P]):
    name: str
    title: str
    """A word or two, for the navigation."""
    question: str
    blurb: str
    """A sentence for the home page."""
    params: type[P]
    answer: Callable[[Context[P]], Answer]
    panels: Sequence[Panel[P]]
    """The first stands beside the controls, on the first screen."""
    about: About | None = None
    presets: Sequence[Preset] = ()
    lesson: Sequence[Step[P]] = ()
    model: Model[Any] | None = None
    widgets: Sequence[str] = ()
    """Components of the page's own script, by their names in `window.epidash`, shown above the answer."""
    views: Sequence[str] = ("units", "scale", "time")
    """The switches of `View` that apply."""
    controls: str = ""
    """A component in place of the form, with the same props. The examples and the dock on a phone stay."""
    widgets_beside: Sequence[str] = ()
    """Components at the top of the controls."""
    widgets_below: Sequence[str] = ()
    """Components under the first panel."""
    data: Callable[[], Any] | None = None
    """Gives JSON that never changes, once. The page's own script finds it at `store.spec.data`."""
    brief: Brief = field(default_factory=Brief)
    warns_of_fading: bool = True
    """Whether the run's warnings are added to the answer. False where the answer has its own words for them."""
