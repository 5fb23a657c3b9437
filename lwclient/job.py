"""What a solve and a sweep share: an id, a status, waiting and cancelling."""

import time
from abc import ABC, abstractmethod
from contextlib import nullcontext
from typing import Any, ClassVar, Self
from urllib.parse import quote

from lwclient.connection import Connection
from lwclient.errors import InvalidRequestError
from lwclient.progress import progress_report

ENDED = ("succeeded", "failed", "cancelled")
QUIET_POLL, SHOWN_POLL = 30.0, 0.25  # seconds that the server holds each request


class Job(ABC):
    """`record` is the server's JSON object, as last seen."""

    route: ClassVar[str]

    def __init__(self, connection: Connection, record: dict[str, Any], progress: bool) -> None:
        self._connection = connection
        self._shows_progress = progress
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
        return self._connection.url + self.path(self.id)

    def refresh(self) -> Self:
        self.record = self._connection.json("GET", self.path(self.id))
        return self

    def cancel(self) -> Self:
        """Stop it. The same request can be submitted again."""
        self.record = self._connection.json("POST", f"{self.path(self.id)}/cancel")
        return self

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
                self.record = self._connection.json("GET", self.path(self.id), wait=round(wait, 3))
                if self.status in ENDED:
                    return
                if time.monotonic() >= deadline:
                    raise TimeoutError(f"{self.id} is still {self.status} after {timeout:g} s; it goes on")

    @abstractmethod
    def _progress(self) -> tuple[int, str]:
        """How much is done, and a few words."""
