"""Parameter declarations as assets/form.js takes them."""

from typing import Any

from epidash.models.params import Params, declarations


def fields(params: type[Params]) -> list[dict[str, Any]]:
    return [
        {**declared.__dict__, "name": name, "row": fields(declared.row) if declared.row else None}
        for name, declared in declarations(params).items()
        if not declared.hidden
    ]
