"""A model with its parameters, and the versioned document that saves one."""

from dataclasses import dataclass
from typing import Any

from epidash.errors import InputError, MalformedError, TooLargeError
from epidash.models import registry
from epidash.models.checking import changed, check, check_keys, excerpt, parse_json
from epidash.models.model import Model
from epidash.models.params import Params, text

VERSION = 1
"""Of files and links. The defaults are part of it: changing one needs a new version and a migration."""
MAX_FILE_BYTES = 256 * 1024


class Named(Params):
    name: str = text("", 60, "Name", help="Shown in comparisons, exports and the printed brief.")


@dataclass(frozen=True)
class Scenario:
    model: Model[Any]
    params: Any
    """An instance of `model.params`."""
    name: str = ""

    @classmethod
    def of(cls, model: Any, values: Any, name: Any = "") -> "Scenario":
        """The scenario of the model with that name. Omitted parameters take their defaults."""
        found = registry.get(model)
        return cls(found, check(found.params, values), check(Named, {"name": name}).name if name != "" else "")

    @classmethod
    def from_document(cls, document: Any) -> "Scenario":
        fields = check_keys(document, ("version", "model", "params", "name"), "scenario")
        check_version(fields.get("version"), "version")
        if "model" not in fields:
            raise InputError("model", f"The model is missing. Known: {', '.join(registry.NAMES)}.")
        return cls.of(fields["model"], fields.get("params", {}), fields.get("name", ""))

    @classmethod
    def from_file(cls, content: bytes) -> "Scenario":
        if len(content) > MAX_FILE_BYTES:
            raise TooLargeError("file", f"A scenario file may have at most {MAX_FILE_BYTES // 1024} kB.")
        if not content.strip():
            raise MalformedError("file", "The file is empty.")
        return cls.from_document(parse_json(content, "file"))

    def document(self) -> dict[str, Any]:
        """The scenario with every parameter spelled out."""
        named = {"name": self.name} if self.name else {}
        return {
            "version": VERSION,
            "model": self.model.name,
            **named,
            "params": self.params.model_dump(mode="json"),
        }

    def changed(self, **changes: Any) -> "Scenario":
        return Scenario(self.model, changed(self.params, **changes), self.name)


def check_version(version: Any, field: str) -> None:
    if version is None:
        raise InputError(field, f"The version is missing. This release writes version {VERSION}.")
    if isinstance(version, bool | str):
        raise InputError(field, f"The version must be a number, such as {VERSION}, without quotes.")
    if version != VERSION:
        raise InputError(field, f"Version {excerpt(version)} is unknown. This release reads version {VERSION}.")
