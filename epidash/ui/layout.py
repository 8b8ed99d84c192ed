"""The Dash layout of a page, and the app's callbacks.

Dash's renderer does work for every component at every update, so a page has few of them: a whole
form is one, and so is a whole panel. They are React components in assets/, which share one store.
"""

from functools import cache, partial
from typing import Any

import flask
from dash import Dash, Input, Output, html
from dash.development.base_component import Component

from epidash import __version__
from epidash.errors import MalformedError
from epidash.models.checking import check
from epidash.ui import catalogue, replies
from epidash.ui.forms import fields
from epidash.ui.page import Page, Panel
from epidash.ui.state import open_link
from epidash.ui.view import View

_LANES = ("main", "slow")


class _Widget(Component):
    """The component of that name in `window.epidash`."""

    _namespace = "epidash"
    _type = "Widget"
    _valid_wildcard_attributes: list[str] = []  # noqa: RUF012

    def __init__(self, name: str, /, **props: Any) -> None:
        self._type = name
        self._prop_names = self.available_properties = list(props)
        self.available_wildcard_properties: list[str] = []
        super().__init__(**props)


def install(app: Dash) -> None:
    """Give `app` its layout and callbacks: one opens the page in the address, and assets/lanes.js calls the others."""
    app.layout = html.Div([_Widget("Address", id="address"), html.Div(id="page")])
    app.callback(Output("page", "children"), Input("address", "value"), prevent_initial_call=True)(_open)
    for lane in _LANES:
        answer = partial(_reply, slow_lane=lane != "main")
        app.callback(Output(lane, "reply"), Input(lane, "ask"), prevent_initial_call=True)(answer)


def _reply(ask: Any, slow_lane: bool) -> dict[str, Any]:
    flask.g.callback_reached = True
    return replies.reply(ask, slow_lane)


def _open(address: Any) -> Component:
    flask.g.callback_reached = True
    if not isinstance(address, str):
        raise MalformedError("address", "The address must be text.")
    name, _, query = address.partition("?")
    page = catalogue.find(name)
    state, problems = open_link(page, query)
    first, *rest = (_Widget("Panel", name=panel.id) for panel in page.panels if not panel.on_top)
    top = [
        html.Header([html.H1(page.question), _Widget("Toolbar")], className="page-head"),
        _Widget("Notices", problems=[str(problem) for problem in problems]),
        *(_Widget(name) for name in page.widgets),
        _Widget("Lesson"),
        *(_Widget("Panel", name=panel.id) for panel in page.panels if panel.on_top),
        _Widget("Answer"),
        first,
        *(_Widget(name) for name in page.widgets_below),
    ]
    parts = [
        html.Div(top, className="first-screen"),
        _Widget("Controls"),
        *(_Widget(name) for name in page.brief.before),
        html.Div(rest, className="panels"),
        *(_Widget(name) for name in page.brief.after),
    ]
    return _Widget(
        "Workbench", spec=_spec(page.name), state=state.to_json(), keepAddress=bool(problems), children=parts
    )


@cache
def _spec(name: str) -> dict[str, Any]:
    """What the browser needs to know of a page, whatever its state."""
    page = catalogue.find(name)

    def whole(values: Any) -> dict[str, Any]:
        return dict(check(page.params, values).model_dump(mode="json"))

    return {
        "name": name,
        "version": __version__,
        "isModel": page.model is not None,
        "fields": fields(page.params),
        "views": [field for field in fields(View) if field["name"] in page.views],
        "defaults": open_link(page, "")[0].to_json(),
        "panels": [_panel_spec(panel, page) for panel in page.panels],
        "presets": [
            {"key": p.key, "label": p.label, "note": p.note, "params": whole(p.params), "overlays": bool(p.compare)}
            for p in page.presets
        ],
        "lesson": [
            {
                "title": s.title,
                "predict": s.predict,
                "panel": s.panel,
                "before": whole(s.before),
                "after": whole(s.after),
            }
            for s in page.lesson
        ],
        "assumptions": page.about.assumptions if page.about else [],
        "source": page.about.source if page.about else "",
        "maxPins": replies.MAX_PINS,
        "controls": page.controls,
        "beside": page.widgets_beside,
        "briefPanels": page.brief.panels,
        "data": page.data() if page.data else None,
    }


def _panel_spec(panel: Panel[Any], page: Page[Any]) -> dict[str, Any]:
    first = panel is page.panels[0]
    return {
        "id": panel.id,
        "title": panel.title,
        "first": first,
        "wide": panel.wide,
        "folded": panel.folded,
        "inBrief": panel.in_brief or first,
        "clickable": panel.click is not None,
        "fields": fields(panel.options) if panel.options else [],
        "widgets": panel.widgets,
    }
