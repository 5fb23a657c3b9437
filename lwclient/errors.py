"""What the client raises. The message is the server's own wherever there is one."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class LwspectraError(Exception):
    """`code` is the server's word for what went wrong, and `details` is the rest of its error object."""

    def __init__(self, message: str, code: str = "", details: dict[str, Any] | None = None) -> None:
        super().__init__(message)
        self.code = code
        self.details = details or {}


class UnreachableError(LwspectraError, ConnectionError):
    """No lwspectra server answers at the address."""


class InvalidRequestError(LwspectraError, ValueError):
    """The request is malformed, out of range or too large. `details["fields"]` names each wrong field."""


class EmptyShareError(InvalidRequestError):
    """A sweep was cut into more parts than it has points, and this part has none."""


class UnauthorizedError(LwspectraError):
    """The key is missing or wrong, or may not do this."""


class NotFoundError(LwspectraError):
    """There is no such solve or sweep, or its result was deleted or damaged."""


class NotReadyError(LwspectraError):
    """The solve is not in a state that allows this: it has no result yet, or has ended already."""


class ServerBusyError(LwspectraError):
    """The queue is full, or the server cannot reach its broker or store. Try again later."""


class ServerError(LwspectraError):
    """The server failed, or answered in a way that the client does not know."""


class SolveFailedError(LwspectraError):
    """The solve was accepted and ended without a result. `details["id"]` is its id."""


class CancelledError(SolveFailedError):
    """The solve was cancelled."""


class SuperfluidError(SolveFailedError):
    """The gas lies past the pairing instability."""

    @property
    def beta_mu_c(self) -> float | None:
        return self.details.get("beta_mu_c")

    @property
    def Tc_over_TF(self) -> float | None:
        return self.details.get("Tc_over_TF")


class PhaseSeparatedError(SolveFailedError):
    """No uniform gas is stable there: neither the normal one nor the polarized superfluid."""


class AccuracyWarning(UserWarning):
    """A result whose certificate says that the asked accuracy was missed."""


class FitWarning(UserWarning):
    """A fit's numbers do not mean what they seem to."""


class PriorWarning(UserWarning):
    """A prior that needs a second look, as when its window loses much of the spectrum."""


class ResubmittedWarning(UserWarning):
    """The server lost a solve or a sweep that it had accepted, and the client has asked for it again."""


def refusal(field: str, message: str) -> InvalidRequestError:
    """In the shape of the server's own."""
    return InvalidRequestError(message, "invalid_request", {"fields": [{"field": field, "message": message}]})


@contextmanager
def refusing(field: str) -> Iterator[None]:
    """What lwcore objects to on this side is refused as the server would."""
    try:
        yield
    except LwspectraError:
        raise
    except ValueError as error:
        raise refusal(field, str(error)) from None


BY_STATUS: dict[int, type[LwspectraError]] = {
    400: InvalidRequestError,
    401: UnauthorizedError,
    403: UnauthorizedError,
    404: NotFoundError,
    409: NotReadyError,
    410: NotFoundError,
    413: InvalidRequestError,
    422: InvalidRequestError,
    429: ServerBusyError,
    503: ServerBusyError,
}
BY_SOLVE_CODE: dict[str, type[SolveFailedError]] = {
    "superfluid": SuperfluidError,
    "phase_separated": PhaseSeparatedError,
    "cancelled": CancelledError,
}
