"""The refusals that pages, API and command line pass on to the user."""


class InputError(ValueError):
    """Input that cannot be used. `field` names what to change; `reason` says why, in a sentence."""

    status = 422

    def __init__(self, field: str, reason: str) -> None:
        super().__init__(field, reason)
        self.field = field
        self.reason = reason

    def __str__(self) -> str:
        return f"{self.field}: {self.reason}"


class MalformedError(InputError):
    """Input that cannot be parsed at all."""

    status = 400


class TooLargeError(InputError):
    """Input past a stated limit of size."""

    status = 413


class TooMuchWorkError(InputError):
    """Valid input whose calculation would pass the limit of work for one request."""


class BusyError(RuntimeError):
    """Other heavy calculations are running; the same request can succeed shortly."""

    def __str__(self) -> str:
        return "The server is busy with other analyses. Try again in a moment."
