"""The broker's records and the store, kept in step. Where they differ about a finished result, the store is right."""

import logging
import threading
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from lwcore import Solution
from worker.blobs import open_blobs
from worker.index import PREFIX
from worker.jobs import Jobs
from worker.records import ID_PATTERN, Solve
from worker.settings import Settings
from worker.store import DamagedError, DeletedError, Manifest, Store

log = logging.getLogger(__name__)

INDEXED = f"{PREFIX}indexed"  # missing in a broker that is new or was emptied
CACHED_MANIFESTS = 256
CACHED_SOLUTIONS = 4  # a sweep's three seeds, or the solves that a few people look at
PARALLEL_READS = 8


class Catalog:
    def __init__(self, settings: Settings) -> None:
        self.jobs = Jobs(settings.broker_url)
        self.store = Store(open_blobs(settings.store))
        self._rebuilding = threading.Lock()
        # The stamp is part of each key, so that a result that was written anew is read anew.
        self._manifest = lru_cache(CACHED_MANIFESTS)(lambda solve_id, stamp: self._stored(solve_id))
        self._solution = lru_cache(CACHED_SOLUTIONS)(lambda *key: self.store.solution(self._manifest(*key)))

    def find(self, solve_id: str) -> Solve | None:
        if not ID_PATTERN.fullmatch(solve_id):
            return None
        if solve := self.jobs.get(solve_id):
            return solve
        return self.jobs.get(solve_id) if self._restore(solve_id) else None

    def verified(self, solve: Solve) -> Solve:
        """The solve as it stands once a result that changed on disk has been held against its checksums."""
        if solve.status != "succeeded" or (stamp := self.store.stamp(solve.id)) == solve.stamp:
            return solve
        try:
            with self._noticing(solve):
                self.store.verify(self._stored(solve.id))
        except (DamagedError, DeletedError):
            return self.jobs.get(solve.id) or replace(solve, status="failed", result=None)
        self.jobs.restamp(solve, stamp)
        return replace(solve, stamp=stamp)

    @contextmanager
    def reading(self, solve: Solve) -> Iterator[Manifest]:
        """The manifest of a succeeded solve. Damage that is met inside the block is put on record."""
        with self._noticing(solve):
            yield self._manifest(solve.id, solve.stamp)

    def solution(self, solve: Solve) -> Solution:
        with self._noticing(solve):
            return self._solution(solve.id, solve.stamp)

    def delete(self, solve_id: str) -> None:
        self.jobs.cancel([solve_id])
        self.store.delete(solve_id)
        self.jobs.delete(solve_id)

    def ensure_index(self) -> None:
        """Returns once the broker knows every stored result."""
        if not self.jobs.redis.exists(INDEXED):
            with self._rebuilding:
                if not self.jobs.redis.exists(INDEXED):
                    self.rebuild_index()

    def rebuild_index(self) -> None:
        ids = [name for name in self.store.ids() if ID_PATTERN.fullmatch(name)]
        unknown = [key for key, status in zip(ids, self.jobs.statuses(ids), strict=True) if status is None]
        with ThreadPoolExecutor(PARALLEL_READS) as pool:
            restored = sum(pool.map(self._restore, unknown))
        self.jobs.redis.set(INDEXED, 1, nx=True)
        if restored:
            log.info("restored %d solves to the index from the store", restored)

    def _restore(self, solve_id: str) -> bool:
        try:
            if (manifest := self.store.manifest(solve_id)) is None:
                return False
            self.jobs.restore(manifest)
        except DeletedError:
            self.jobs.restore_deleted(solve_id)
        except DamagedError as error:
            log.error("solve %s cannot be restored: %s", solve_id, error)
            return False
        return True

    def _stored(self, solve_id: str) -> Manifest:
        if (manifest := self.store.manifest(solve_id)) is None:
            raise DamagedError("solve.json is missing")
        return manifest

    @contextmanager
    def _noticing(self, solve: Solve) -> Iterator[None]:
        try:
            yield
        except DamagedError as error:
            log.error("solve %s is damaged: %s", solve.id, error)
            self.jobs.condemn(solve, str(error))
            raise
        except DeletedError:
            if self.jobs.get(solve.id) == solve:
                self.jobs.delete(solve.id)
            raise
