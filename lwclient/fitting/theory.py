"""The solves that a fit asks for."""

import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

from lwclient.errors import AccuracyWarning, InvalidRequestError, SolveFailedError
from lwclient.solve import Solve
from lwcore.model.errors import TheoryWarning
from lwcore.requests.fields import Request

Submit = Callable[..., Solve]

NO_SUCH_GAS = ("invalid_request", "superfluid", "not_superfluid", "phase_separated", "out_of_range", "not_converged")


@dataclass(frozen=True)
class Theory:
    submit: Submit
    failures: list[Exception] = field(default_factory=list)
    kept: dict[str, Any] = field(default_factory=dict)  # what the files of one call share

    def solved(self, requests: Sequence[Request]) -> list[Solve | None]:
        """None for a gas that has no result. All are submitted before the first is waited for."""
        submitted = [self._unless_refused(self.submit, **request) for request in requests]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", AccuracyWarning)  # the best gas's are passed on
            warnings.simplefilter("ignore", TheoryWarning)
            return [solve and self._unless_refused(solve.wait) for solve in submitted]

    def required(self, requests: Sequence[Request]) -> list[Solve]:
        if len(found := [it for it in self.solved(requests) if it]) < len(requests):
            raise self.failures[-1]
        return found

    def _unless_refused(self, call: Callable[..., Solve], **request: Any) -> Solve | None:
        try:
            return call(**request)
        except (InvalidRequestError, SolveFailedError) as error:
            if error.code not in NO_SUCH_GAS:
                raise
            self.failures.append(error)
            return None
