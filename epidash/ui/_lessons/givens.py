"""A step's settings in a line: what students predict from, and how a teacher sees what the step holds."""

from collections.abc import Iterator
from typing import Any

from epidash.models.custom._params import CustomParams
from epidash.models.outbreak._params import OutbreakParams
from epidash.models.params import declarations
from epidash.ui.context import Context
from epidash.ui.markup import plain
from epidash.ui.pages.outbreak._measures import brief
from epidash.ui.settings_table import in_words
from epidash.ui.state import State

_ALWAYS = ("population", "r_symptomatic", "beta")
_NEVER = ("days", "start_date", "options", "chosen")
"""The axis shows the first two, and the options have words of their own."""
_MOST = 40


def givens(state: State, earlier: State | None) -> list[dict[str, Any]]:
    """Each has its `text`, the name of its `slider`, and whether it `changed` since `earlier`, on the same page.

    There is seldom room for all, so those that changed come first.
    """
    known = set(_settings(earlier or state, everything=True))
    changed = [setting for setting in _settings(state, everything=True) if setting not in known]
    shown = dict.fromkeys([*changed, *_settings(state, everything=False)])
    return [{"slider": name, "text": text, "changed": (name, text) in changed} for name, text in shown][:_MOST]


def _settings(state: State, everything: bool) -> Iterator[tuple[str, str]]:
    """Without `everything`, the page's main settings and any other that is not at its default."""
    params = state.params
    if isinstance(params, CustomParams):
        yield from _typed(params)
        return
    main, more = [], []
    for name, declared in declarations(type(params)).items():
        value = getattr(params, name)
        if name in _NEVER or declared.hidden or not declared.applies(params) or value in (None, "", ()):
            continue
        setting = (name, f"{declared.label}: {in_words(declared, value)}")
        if name in _ALWAYS or not declared.group:
            main.append(setting)
        elif everything or value != type(params).model_fields[name].default:
            more.append(setting)
    if isinstance(params, OutbreakParams):
        say = Context(params, state.view, None).say
        options = [
            ("options", f"{letter}: {'; '.join(brief(measure, say) for measure in option.measures) or 'No measures'}")
            for letter, option in zip("ABCDEFGH", params.options, strict=False)
        ]
        first = [setting for setting in main if setting[0] in ("disease", "r0", "population", "immune_share")]
        main = [*first, *options, *(setting for setting in main if setting not in first)]
    yield from (*main, *more)


def _typed(params: CustomParams) -> Iterator[tuple[str, str]]:
    for name, setting in params.typed.settings.items():
        written = params.text[slice(*setting.span)].strip()
        yield f"set-{name}", plain(f"{name}(0) = {written}" if name in params.compartments else f"{name} = {written}")
    for row in params.measures:
        until = "on" if row.end is None else f"to day {row.end:g}"
        yield "measures", plain(f"{row.parameter} × {row.factor:g} from day {row.start:g} {until}")
    for line in params.text.splitlines():
        if "->" in (flow := line.partition("#")[0].partition("//")[0]):
            yield "text", plain(" ".join(flow.replace("->", "→").split()))
