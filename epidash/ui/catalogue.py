"""The pages by name."""

from functools import cache
from importlib import import_module
from typing import Any

from epidash.models import registry
from epidash.models.checking import unknown
from epidash.ui.page import Page


@cache
def pages() -> dict[str, Page[Any]]:
    names = (*registry.NAMES, "data", "compare")
    return {name: import_module(f"epidash.ui.pages.{name}").PAGE for name in names}


def find(name: Any) -> Page[Any]:
    if not isinstance(name, str) or name not in pages():
        raise unknown("page", name, pages(), "page")
    return pages()[name]
