"""A worker's hold on one solve. A thread renews it and carries the progress, so the solver never waits for I/O."""

import logging
import math
import threading
import time
from collections.abc import Callable
from typing import Any, Self

from redis import RedisError

from worker.ledger import Ledger
from worker.records import Solve
from worker.settings import Settings

log = logging.getLogger(__name__)

HEARTBEAT_SECONDS = 0.1  # also how soon progress shows and a cancel is heard, and the unit in which turns.lua counts


class LeaseLostError(Exception):
    """The solve was cancelled, deleted, timed out or given to another worker."""


class StoppingError(Exception):
    """The worker is shutting down."""


class Lease:
    def __init__(self, jobs: Ledger, solve: Solve, settings: Settings, stopping: Callable[[], bool]) -> None:
        self._jobs, self._solve, self._settings, self._stopping = jobs, solve, settings, stopping
        self._progress: dict[str, Any] = {"stage": "starting", "iteration": 0, "residual": None}
        self._deadline = time.monotonic() + settings.time_limit
        self._lost = self._is_solved = False
        self._done = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=self._beat, name="heartbeat", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()

    def report(self, stage: str, iteration: int, residual: float) -> None:
        """lwcore's progress callback; it is here that a solve which is no longer wanted stops."""
        finite = float(residual) if math.isfinite(residual) else None
        self._progress = {"stage": stage, "iteration": int(iteration), "residual": finite}
        if self._lost:
            raise LeaseLostError
        if self._stopping():
            raise StoppingError

    def solved(self) -> None:
        """The time limit is the solver's, and takes no finished result."""
        self._is_solved = True

    @property
    def is_overdue(self) -> bool:
        return time.monotonic() > self._deadline

    def renew(self) -> None:
        if not self._jobs.renew(self._solve, self._progress):
            raise LeaseLostError

    def _beat(self) -> None:
        while not self._done.wait(HEARTBEAT_SECONDS):
            try:
                if self.is_overdue and not self._is_solved:
                    self._time_out()
                self.renew()
            except LeaseLostError:
                self._lost = True
                return
            except RedisError:
                pass  # the solve goes on; leases get a period of grace when the broker is back

    def _time_out(self) -> None:
        message = f"The solve passed this server's time limit of {self._settings.time_limit:g} s."
        self._jobs.fail(self._solve, {"code": "time_limit", "message": message})
        log.warning("solve %s passed the time limit", self._solve.id)
