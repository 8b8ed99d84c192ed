"""Parameter declarations as assets/form.js takes them."""

from typing import Any

from epidash.models.params import Params, declarations


def fields(params: type[Params], hidden: bool = False) -> list[dict[str, Any]]:
    """The fields that have a control, and with `hidden` the others too."""
    return [
        {
            **declared.__dict__,
            "name": name,
            "percent": declared.percent,
            "row": fields(declared.row, hidden) if declared.row else None,
        }
        for name, declared in declarations(params).items()
        if hidden or not declared.hidden
    ]
