"""What a server's worker does with a solve while its store fails: it waits, unless another worker can do better."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeVar

from redis import RedisError

from worker import presence
from worker.blobs import StoreBusyError, StoreError
from worker.fitness import RETRY_SECONDS, Fitness
from worker.jobs import Jobs
from worker.lease import Lease, LeaseLostError
from worker.ledger import not_kept
from worker.records import Solve
from worker.store import Store, StoreAwayError

log = logging.getLogger(__name__)
T = TypeVar("T")

HAND_OVER_SECONDS = 15  # of waiting, after which a solve goes to a worker that does reach the store
REFUSALS = 2  # in a row, by a store that passes its check; a single one may be the last moment of an outage


@dataclass(frozen=True)
class Patience:
    solve: Solve
    jobs: Jobs
    store: Store
    fitness: Fitness
    node: str

    def insist(self, call: Callable[[], T], lease: Lease) -> T:
        began, refusals, has_relief = math.inf, 0, False
        while True:
            try:
                return call()
            except StoreError as error:
                if began == math.inf:
                    log.warning("solve %s waits for the store: %s", self.solve.id, error)
                    began = time.monotonic()
                is_outage = not self.fitness.check(self.store) or isinstance(error, StoreBusyError | StoreAwayError)
                refusals = 0 if is_outage else refusals + 1
                if refusals == REFUSALS:
                    self._pass_on(error)
                    raise
                if has_relief:
                    self.fitness.stand_down(error)
                if has_relief or lease.is_overdue:
                    raise StoreAwayError(str(error)) from error
            waited = time.monotonic() - began
            has_relief = waited > HAND_OVER_SECONDS and self._has_colleague(checked_within=waited - 2 * RETRY_SECONDS)
            lease.report("waiting for the store", 0, math.nan)
            time.sleep(RETRY_SECONDS)

    def _pass_on(self, error: StoreError) -> None:
        """The fault may be this machine's or this result's. So another is tried, and the attempt counts."""
        if self._has_colleague(checked_within=math.inf):
            self.fitness.stand_down(error)
            self.jobs.lose(self.solve.id, self.solve.attempt, not_kept(error))
            raise LeaseLostError from error

    def _has_colleague(self, checked_within: float) -> bool:
        with suppress(RedisError):
            others = (it for it in presence.fit_workers(self.jobs.redis) if it.name != self.node)
            return any(it.unchecked_seconds < checked_within for it in others)
        return False
