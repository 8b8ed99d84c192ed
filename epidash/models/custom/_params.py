"""The text, and what goes with it."""

from collections.abc import Collection, Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar, Self

from pydantic import model_validator

from epidash.errors import InputError
from epidash.flows._notation import TypedModel, nearest, parse
from epidash.flows._notation_tokens import MAX_CHARACTERS, MAX_NAME, check_text
from epidash.models import params as declare
from epidash.models.checking import excerpt
from epidash.models.custom._examples import SIR
from epidash.models.params import ModelParams, Params

MAX_MEASURES = 12
_SEPARATORS = str.maketrans(",;+", "   ")


@lru_cache(maxsize=32)
def read(text: str) -> TypedModel:
    typed = parse(text)
    typed.start()
    return typed


class Measure(Params):
    parameter: str = declare.text(..., MAX_NAME, "Parameter")
    factor: float = declare.number(..., 0, 1000, "Multiply by")
    start: float = declare.day(..., "From")
    end: float | None = declare.day(None, "Until", null="for good")

    @model_validator(mode="after")
    def _ends_after_its_start(self) -> Self:
        if self.end is not None and self.end < self.start:
            raise InputError("end", "A measure cannot end before it starts.")
        return self


class CustomParams(ModelParams):
    population: ClassVar[float] = 1.0  # type: ignore[misc]
    """No parameter here: amounts are in the text's own units."""

    text: str = declare.long_text(
        SIR, MAX_CHARACTERS, "Flows and values", lines=11,
        help="A flow is “from -> to; rate a day”. “=” gives a value, and “:=” a formula that is kept up to date.",
    )  # fmt: skip
    measures: tuple[Measure, ...] = declare.rows(
        (), Measure, 0, MAX_MEASURES, "Dated measures",
        new_row={"parameter": "beta", "factor": 0.5, "start": 20, "end": 60},
        help="Each multiplies a parameter for a time. Where two overlap, their factors multiply.",
    )  # fmt: skip
    infected: str = declare.text(
        "", 2000, "Compartments that carry the infection",
        help="For R_{0}, with commas between them. If this is empty, the page works them out from the flows.",
    )  # fmt: skip
    days: float = declare.horizon(160)

    @model_validator(mode="before")
    @classmethod
    def _as_people_give_it(cls, values: Any) -> Any:
        if not isinstance(values, Mapping):
            return values
        if isinstance(values.get("text"), str):
            check_text(values["text"])
            # A word processor's soft line and page breaks.
            values = {**values, "text": values["text"].replace("\v", "\n").replace("\f", "\n")}
        elif "text" in values:
            raise InputError("text", "The model must be text, with a flow or a value on each line.")
        return {**values, "infected": ""} if values.get("infected", "") is None else values

    @model_validator(mode="after")
    def _names_exist(self) -> Self:
        read(self.text)
        self.named_infected()
        for index, measure in enumerate(self.measures):
            self.parameter(measure.parameter, f"measures.{index}.parameter")
        return self

    @property
    def typed(self) -> TypedModel:
        return read(self.text)

    @property
    def compartments(self) -> Sequence[str]:
        return self.typed.declaration.compartments

    @property
    def adjustable(self) -> list[str]:
        """The parameters that are given as numbers."""
        return [name for name in self.typed.declaration.parameters if name in self.typed.settings]

    def named_infected(self) -> list[str]:
        words = self.infected.translate(_SEPARATORS).split()
        return list(dict.fromkeys(self.compartment(word, "infected") for word in words))

    def compartment(self, word: str, field: str) -> str:
        """As the text spells it. Like the next two, it refuses at `field` a word that names none."""
        return self._among(word, self.compartments, "compartment", field)

    def parameter(self, word: str, field: str) -> str:
        return self._among(word, self.adjustable, "parameter with a number for its value", field)

    def setting(self, word: str, field: str) -> str:
        return self._among(word, self.typed.settings, "parameter or start with a number for its value", field)

    def with_setting(self, name: str, value: float) -> str:
        """The text with one number changed."""
        start, stop = self.typed.settings[name].span
        return f"{self.text[:start]}{value:.12g}{self.text[stop:]}"

    def _among(self, word: str, known: Collection[str], what: str, field: str) -> str:
        name = word if word in known else self.typed.find(word.strip())
        if name is None or name not in known:
            meant = nearest(word, known)
            hint = f" Did you mean `{meant}`?" if meant else ""
            raise InputError(field, f"The text has no {what} called `{excerpt(word)}`.{hint}")
        return name
