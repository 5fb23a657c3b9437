"""What a solve and a sweep share: an id, a status, waiting and cancelling."""

import time
import warnings
from abc import ABC, abstractmethod
from contextlib import nullcontext, suppress
from typing import Any, ClassVar, Self
from urllib.parse import quote

from lwclient.connection import Connection
from lwclient.errors import InvalidRequestError, NotFoundError, ResubmittedWarning, UnauthorizedError
from lwclient.progress import progress_report

ENDED = ("succeeded", "failed", "cancelled")
QUIET_POLL, SHOWN_POLL = 30.0, 0.25  # seconds that the server holds each request
MOST_RESUBMISSIONS = 10  # a server that loses a job more often than this is not going to solve it


class Job(ABC):
    """`record` is the server's JSON object, as last seen."""

    route: ClassVar[str]

    def __init__(self, connection: Connection, record: dict[str, Any], progress: bool) -> None:
        self._connection = connection
        self._shows_progress = progress
        self._resubmissions = 0
        self.record = record

    def __repr__(self) -> str:
        return f"<{type(self).__name__} {self.id}: {self.status}>"

    @classmethod
    def path(cls, job_id: str) -> str:
        if not job_id.strip(" ."):
            raise InvalidRequestError(f"{job_id!r} is not an id")
        return f"{cls.route}/{quote(job_id.strip(), safe='')}"

    @property
    def id(self) -> str:
        return self.record["id"]

    @property
    def status(self) -> str:
        """queued, running, succeeded, failed or cancelled, as last seen; see `refresh`."""
        return self.record["status"]

    @property
    def url(self) -> str:
        """On the server; or of its files, if it was solved on this machine."""
        return self._connection.address(self.path(self.id))

    @property
    def is_local(self) -> bool:
        return self._connection.folder is not None

    def refresh(self) -> Self:
        self._update()
        return self

    def cancel(self) -> Self:
        """Stop it. The same request can be submitted again."""
        self.record = self._connection.json("POST", f"{self.path(self.id)}/cancel")
        return self

    def _update(self, **query: float) -> None:
        """An emptied broker forgets what was open. A solve's record holds its request, and a sweep's are stored."""
        may_resubmit = self.status not in ENDED and self._resubmissions < MOST_RESUBMISSIONS
        try:
            self.record = self._connection.json("GET", self.path(self.id), **query)
        except NotFoundError as error:
            if not (may_resubmit and error.code == "not_found" and "request" in self.record):
                raise
            self._resubmit(f"solve {self.id}", self.route, self.record["request"])
        if may_resubmit and (lost := self.record.get("lost")):
            with suppress(UnauthorizedError):  # another's sweep: its table says what was lost
                self._resubmit(f"{lost} of the points of sweep {self.id}", f"{self.path(self.id)}/resume")

    def _resubmit(self, what: str, path: str, body: Any = None) -> None:
        self.record = self._connection.json("POST", path, body)
        self._resubmissions += 1
        message = f"the server has lost {what}, as when its broker is emptied; submitted again"
        warnings.warn(message, ResubmittedWarning, stacklevel=2)

    def _wait_for_end(self, timeout: float | None, total: int | None) -> None:
        if self.status in ENDED:
            return
        deadline = time.monotonic() + (float("inf") if timeout is None else timeout)
        poll = SHOWN_POLL if self._shows_progress else QUIET_POLL
        with progress_report(total) if self._shows_progress else nullcontext() as report:
            while True:
                if report:
                    report(*self._progress())
                wait = max(0.0, min(poll, deadline - time.monotonic()))
                self._update(wait=round(wait, 3))
                if self.status in ENDED:
                    return
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"{self.id} is still {self.status} after {timeout:g} s; it goes on")

    @abstractmethod
    def _progress(self) -> tuple[int, str]:
        """How much is done, and a few words."""
