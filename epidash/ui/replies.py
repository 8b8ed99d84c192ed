"""Answers a browser's question: given this state, the answer and these panels, please."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import is_dataclass, replace
from functools import lru_cache
from typing import Any

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from epidash.errors import BusyError, InputError, MalformedError
from epidash.models import links
from epidash.models.checking import changed, check
from epidash.models.params import Params
from epidash.models.scenario import Scenario
from epidash.models.typed import check_typed
from epidash.solver import work
from epidash.ui import catalogue
from epidash.ui.content import Answer, Caution, Content
from epidash.ui.context import Context
from epidash.ui.page import Page, Panel
from epidash.ui.settings_table import settings_table
from epidash.ui.state import State, read_view, scenario_of
from epidash.ui.tools import _burden_links

MAX_PINS = 8
_SIMPLE = frozenset({str, int, float, bool, type(None)})


class _Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)


class _Pin(_Strict):
    name: str
    link: str


class _Click(_Strict):
    panel: str
    x: float = Field(ge=-1e15, le=1e15)
    y: float = Field(ge=-1e15, le=1e15)


class _Ask(_Strict):
    page: str
    params: dict[str, Any] = {}
    view: dict[str, Any] = {}
    options: dict[str, dict[str, Any]] = {}
    pins: list[_Pin] = Field([], max_length=MAX_PINS)
    extra: Any = None
    panels: list[str] = Field([], max_length=32)
    click: _Click | None = None


def reply(question: Any, slow_lane: bool = False) -> dict[str, Any]:
    """The main lane gives the answer and quick panels; a slow lane gives one panel of any kind."""
    try:
        ask = _Ask.model_validate(question)
    except ValidationError:
        raise MalformedError("ask", "This is not a question that a page sends. Reload the page.") from None
    page = catalogue.find(ask.page)
    try:
        with work.limit(work.MAX_STEPS * 3 // 2):
            return _reply(page, ask, slow_lane)
    except (InputError, BusyError) as error:
        return _refusal(error)


def _reply(page: Page[Any], ask: _Ask, slow_lane: bool) -> dict[str, Any]:
    state, refused = _read(page, ask)
    compared = _compared(page, state, ask.pins)
    context = Context(state.params, state.view, page.model, compared, state.options, extra=ask.extra)
    shown = {panel.id: panel for panel in page.panels if panel.shows(state.params)}
    if ask.click:
        return {"patch": _click(shown.get(ask.click.panel), context, ask.click)}
    slow = [panel.id for panel in shown.values() if panel.slow(state.params)]
    wanted = [name for name in shown if name in ask.panels and (slow_lane or name not in slow)]
    result = {} if slow_lane else {**_answer(page, state, context), "shown": list(shown), "slow": slow}
    drawn = wanted[:1] if slow_lane else wanted
    return {**result, "panels": {name: refused.get(name) or _draw(shown[name], context) for name in drawn}}


def _read(page: Page[Any], ask: _Ask) -> tuple[State, dict[str, Any]]:
    """The state, and a refusal for each panel whose own options are bad: they stop no other panel."""
    options: dict[str, Params] = {}
    refused = {}
    for panel in page.panels:
        if panel.options:
            try:
                options[panel.id] = _options(panel.options, ask.options.get(panel.id, {}))
            except InputError as error:
                refused[panel.id] = _refusal(error)
    return State(check_typed(page.params, ask.params), read_view(page, ask.view), options), refused


def _options(kind: type[Params], values: dict[str, Any]) -> Params:
    """A panel's options seldom change from one move to the next. Long ones are checked each time."""
    if not all(type(value) in _SIMPLE for value in values.values()) or len(str(values)) > 1000:
        return check_typed(kind, values)
    return _kept_options(kind, tuple(values), *values.values())


@lru_cache(maxsize=128, typed=True)
def _kept_options(kind: type[Params], names: tuple[str, ...], *values: Any) -> Params:
    return check_typed(kind, dict(zip(names, values, strict=True)))


def _compared(page: Page[Any], state: State, pins: list[_Pin]) -> list[Scenario]:
    if page.model is None:
        return []
    scenarios = [
        Scenario.of(page.name, {**preset.params, **changes}, label)
        for preset in page.presets
        if preset.key == state.view.overlay
        for label, changes in preset.compare.items()
    ]
    for pin in pins:
        with suppress(InputError):  # /compare says what is wrong with a damaged pin.
            if pin.link.startswith(f"{page.name}?"):
                scenarios.append(replace(scenario_of(pin.link)[0], name=pin.name[:60]))
    return scenarios


def _answer(page: Page[Any], state: State, context: Context[Any]) -> dict[str, Any]:
    answer = page.answer(context)
    said = [warning.text for warning in answer.warnings if isinstance(warning, Caution)]
    fading = [text for text in _fading(context) if text not in said] if page.model and page.warns_of_fading else []
    written = state.to_json()
    result: dict[str, Any] = {
        "state": written,
        "link": f"{page.name}?{state._query(written)}",
        "answer": _answer_json(answer, [*answer.warnings, *fading]),
    }
    if page.model:
        pinned = links._differences(page.params, written["params"]) | _burden_links.settings(
            state.options.get("burden")
        )
        result["scenarioLink"] = f"{page.name}?{links.write_query(pinned)}"
    if page.model and "BriefSettings" in (*page.brief.before, *page.brief.after):
        result["settings"] = vars(settings_table(state.params))
    if state.view.lesson and state.view.reveal:
        step = page.lesson[state.view.lesson - 1]
        taught = Context(check(page.params, step.after), state.view, page.model)
        result["notice"] = step.notice(taught)
    return result


def _answer_json(answer: Answer, warnings: list[str | Caution]) -> dict[str, Any]:
    return {
        **_plain({**vars(answer), "warnings": (), "data": None}),
        "warnings": [warning.text if isinstance(warning, Caution) else warning for warning in warnings],
        "warningActions": [_plain(warning.action) if isinstance(warning, Caution) else None for warning in warnings],
        "data": answer.data,
    }


def _fading(context: Context[Any]) -> list[str]:
    """The one-person warning, unless the answer already gives the day on which the outbreak is over."""
    is_said = context.summary.get("extinct_day") is not None and not context.run.comes_back
    return [] if is_said else context.run.warnings(context.say.day)


def _draw(panel: Panel[Any], context: Context[Any]) -> dict[str, Any]:
    try:
        content = panel.draw(_for_panel(panel, context))
    except (InputError, BusyError) as error:
        return _refusal(error)
    return {"content": _content_json(content)}


def _for_panel(panel: Panel[Any], context: Context[Any]) -> Context[Any]:
    return replace(context, options=context.all_options.get(panel.id)) if panel.options else context


def _content_json(content: Content) -> dict[str, Any]:
    figures = [figure.to_dict() for figure in content.figures]
    return {**_plain({**vars(content), "figures": (), "data": None}), "figures": figures, "data": content.data}


def _plain(value: Any) -> Any:
    """As `dataclasses.asdict`, without the deep copy of each text."""
    if isinstance(value, (list, tuple)):
        items = [item if type(item) in _SIMPLE else _plain(item) for item in value]
        return items if isinstance(value, list) else tuple(items)
    if isinstance(value, dict):
        return {key: item if type(item) in _SIMPLE else _plain(item) for key, item in value.items()}
    return _plain(vars(value)) if is_dataclass(value) else value


def _click(panel: Panel[Any] | None, context: Context[Any], click: _Click) -> Mapping[str, Any]:
    if panel is None or panel.click is None or (panel.options and panel.id not in context.all_options):
        return {}
    patch = panel.click(_for_panel(panel, context), click.x, click.y)
    return dict(changed(context.params, **patch).model_dump(mode="json", include=set(patch)))


def _refusal(error: InputError | BusyError) -> dict[str, Any]:
    if isinstance(error, BusyError):
        return {"busy": str(error)}
    return {"error": {"field": error.field, "message": error.reason}}
