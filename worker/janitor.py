"""The API's background rounds. One hands out solves and takes back lost ones; the other keeps the index true.

Each has a thread of its own, so that a store that hangs does not stop the queue.
"""

import logging
import math
import threading
import time
from collections.abc import Callable

from redis import RedisError

from worker import tasks, upkeep
from worker.blobs import StoreError
from worker.catalog import Catalog
from worker.jobs import Jobs
from worker.settings import Settings
from worker.space import DAY

log = logging.getLogger(__name__)

ROUND_SECONDS = 0.5
OFFER_SECONDS = 3  # for a task to start; after that its message counts as lost, and it is sent again
RECHECK_SECONDS = 30  # between two looks at the results that could not be read
MEND_SECONDS = 2  # between two looks at every open solve, and a second more for each MENDED_PER_SECOND of them
MENDED_PER_SECOND = 300
AUDIT_SECONDS = 3600  # between two looks at every record and the whole store, unless the broker may have lost some
EXPIRY_SECONDS = 600  # at most, between two looks for cancelled solves that have expired


class Janitor:
    def __init__(self, jobs: Jobs, catalog: Catalog, settings: Settings) -> None:
        self._catalog, self._jobs = catalog, jobs
        self._app = tasks.celery_app(settings.broker_url)
        self._lease_seconds = settings.lease_seconds
        self._stopped = False
        self._woken = threading.Event()
        self._still_since: dict[tuple[str, float], float] = {}  # by solve and count of heartbeats
        self._last_round = 0.0
        self._cancelled_seconds = settings.cancelled_days * DAY
        self._due: dict[Callable[[], float], float] = {}
        self._losses = ("", 0)

    def start(self) -> None:
        for duty, woken in ((self._tend_queue, self._woken), (self._tend_index, threading.Event())):
            threading.Thread(target=self._repeat, args=(duty, woken), name=duty.__name__, daemon=True).start()

    def stop(self) -> None:
        self._stopped = True

    def wake(self) -> None:
        """There are new solves to hand out."""
        self._woken.set()

    def _repeat(self, duty: Callable[[], None], woken: threading.Event) -> None:
        trouble = None
        while not self._stopped:
            woken.clear()
            try:
                duty()
                trouble = None
            except Exception as error:
                if type(error) is not trouble:
                    log.warning("upkeep is held up: %s", error, exc_info=not isinstance(error, RedisError | StoreError))
                trouble = type(error)
            woken.wait(ROUND_SECONDS)

    def _tend_queue(self) -> None:
        """Leases are timed here, on the monotonic clock, so no step of any machine's clock bears on them."""
        before, self._still_since = self._still_since, {}  # after an outage of the broker, every lease starts afresh
        leases, now = self._jobs.leases(), time.monotonic()
        if not self._last_round:
            with self._app.producer_or_acquire() as producer:
                producer.channel  # noqa: B018 (connects, which the first solve would otherwise wait for)
        if now - self._last_round > self._lease_seconds / 2 + ROUND_SECONDS:  # so too if it only hung
            before = {}
        self._last_round = now
        for solve_id, beats in leases:
            since = before.get((solve_id, beats), now)
            if now - since < (self._lease_seconds if beats else OFFER_SECONDS):
                self._still_since[solve_id, beats] = since
            elif self._jobs.reap(solve_id, beats):
                log.warning("solve %s lost its worker", solve_id)
        tasks.dispatch(self._app, self._jobs)
        self._when_due(self._mend)

    def _tend_index(self) -> None:
        self._catalog.record_deletions()
        self._catalog.ensure_index()
        for duty in (self._look_for_losses, self._audit, self._recheck, self._expire):
            self._when_due(duty)

    def _when_due(self, duty: Callable[[], float]) -> None:
        """A duty gives the seconds until it is due again."""
        if time.monotonic() > self._due.get(duty, -math.inf):
            seconds = duty()
            self._due[duty] = time.monotonic() + seconds

    def _mend(self) -> float:
        upkeep.mend_queue(self._jobs)
        return MEND_SECONDS + self._jobs.counts()["queued"] / MENDED_PER_SECOND

    def _look_for_losses(self) -> float:
        before, self._losses = self._losses, upkeep.losses(self._jobs)
        if self._losses != before:
            self._due.pop(self._audit, None)
        if self._losses[1] > before[1]:
            log.warning("the broker evicts keys, and so may forget open solves: set its maxmemory-policy to noeviction")
        return MEND_SECONDS

    def _audit(self) -> float:
        self._catalog.rebuild_index()  # the broker may be older than the store, as after a restore from backup
        upkeep.mend_indexes(self._jobs)
        upkeep.drop_unused_queues(self._jobs)
        return AUDIT_SECONDS

    def _recheck(self) -> float:
        self._catalog.recheck()
        return RECHECK_SECONDS

    def _expire(self) -> float:
        upkeep.expire_cancelled(self._jobs, self._cancelled_seconds)
        return min(self._cancelled_seconds, EXPIRY_SECONDS)
