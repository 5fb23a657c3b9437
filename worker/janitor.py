"""The API's background round, which repairs what crashes leave behind: the index, lost leases and lost tickets."""

import logging
import threading
import time

from celery import Celery
from redis import RedisError

from worker import tickets
from worker.blobs import StoreError
from worker.catalog import Catalog
from worker.settings import Settings

log = logging.getLogger(__name__)

ROUND_SECONDS = 0.5
GRACE = 1 / 3  # of a lease: after an outage of the broker, healthy workers get this long to renew theirs


class Janitor:
    def __init__(self, catalog: Catalog, app: Celery, settings: Settings) -> None:
        self._catalog, self._app = catalog, app
        self._grace = GRACE * settings.lease_seconds
        self._stop = threading.Event()
        self._indexed = False
        self._last_round = self._reap_from = 0.0

    def start(self) -> None:
        threading.Thread(target=self._run, name="janitor", daemon=True).start()

    def stop(self) -> None:
        self._stop.set()

    def _run(self) -> None:
        trouble = None
        while not self._stop.is_set():
            try:
                self._revive_jobs()
                self._mend_index()
                trouble = None
            except Exception as error:
                if type(error) is not trouble:
                    log.warning("upkeep is held up: %s", error, exc_info=not isinstance(error, RedisError | StoreError))
                trouble = type(error)
            self._stop.wait(ROUND_SECONDS)

    def _revive_jobs(self) -> None:
        jobs = self._catalog.jobs
        workers = jobs.workers()
        now = time.monotonic()
        if now - self._last_round > self._grace + ROUND_SECONDS or not self._last_round:
            self._reap_from = now + self._grace
        self._last_round = now
        if now >= self._reap_from:
            for solve_id in jobs.reap():
                log.warning("solve %s lost its worker", solve_id)
        counts = jobs.counts()
        tickets.issue(self._app, min(counts["queued"], workers - counts["running"]))

    def _mend_index(self) -> None:
        if not self._indexed:
            self._catalog.rebuild_index()  # the broker may be older than the store, as after a restore from backup
            self._indexed = True
            tickets.issue(self._app, 1)  # connects Celery, which the first request would otherwise wait for
        self._catalog.ensure_index()
