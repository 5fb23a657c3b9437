"""The ledger and the store, kept in step. Where they differ about a finished result, the store is right."""

import logging
import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import lru_cache

from redis import RedisError

from lwcore.outcome import Outcome
from worker.blobs import StoreError, open_blobs
from worker.ledger import Ledger
from worker.records import ID_PATTERN, Solve
from worker.store import DamagedError, DeletedError, LaterFormatError, Manifest, SavedState, Store, UnreadableError

log = logging.getLogger(__name__)

CACHED_MANIFESTS = 256
CACHED_SOLUTIONS = 4  # a sweep's three seeds, or the solves that a few people look at
PARALLEL_READS = 8


def is_condemned(solve: Solve) -> bool:
    return (solve.error or {}).get("code") in (DamagedError.code, LaterFormatError.code)


class Catalog:
    def __init__(self, jobs: Ledger, store: str) -> None:
        self.jobs = jobs
        self.store = Store(open_blobs(store), is_expected=jobs.knows_a_store)
        self._rebuilding = threading.Lock()
        self._unrestored: set[str] = set()  # in the store, but not readable when the index was built
        self._unrecorded: set[str] = set()  # deleted while the broker was down
        # The stamp is part of each key, so that a result that was written anew is read anew.
        self._manifest = lru_cache(CACHED_MANIFESTS)(lambda solve_id, stamp: self._stored(solve_id))
        self._state = lru_cache(CACHED_SOLUTIONS)(lambda *key: self.store.state(self._manifest(*key)))
        self._solution = lru_cache(CACHED_SOLUTIONS)(lambda *key: self._state(*key).solution())

    def find(self, solve_id: str) -> Solve | None:
        if not ID_PATTERN.fullmatch(solve_id):
            return None
        if solve := self.jobs.get(solve_id):
            return solve
        return self.jobs.get(solve_id) if self._restore(solve_id) else None

    def current(self, solve_id: str) -> Solve | None:
        solve = self.find(solve_id)
        return solve and self.verified(solve)

    def verified(self, solve: Solve) -> Solve:
        """The solve once a result that has changed on disk, or was condemned, has been held against its checksums."""
        if solve.status != "succeeded" and not is_condemned(solve):
            return solve
        stamp = self.store.stamp(solve.id)
        if solve.status == "succeeded" and stamp == solve.stamp:
            return solve
        try:
            with self._noticing(solve):
                self.store.verify(manifest := self._stored(solve.id))
        except (UnreadableError, DeletedError):
            return self.jobs.get(solve.id) or replace(solve, status="failed", result=None)
        if is_condemned(solve):
            log.info("solve %s is whole again", solve.id)
        self.jobs.confirm(solve, manifest, stamp)
        return self.jobs.get(solve.id) or solve

    def verified_many(self, ids: Sequence[str]) -> list[Solve | None]:
        def checked(solve: Solve | None) -> Solve | None:
            try:
                return solve and self.verified(solve)
            except StoreError:  # if it is this result's alone, its own readers hear of it
                self.store.require_present()
                return solve

        with ThreadPoolExecutor(PARALLEL_READS if self.store.blobs.is_remote else 1) as pool:
            return list(pool.map(checked, self.jobs.get_many(ids)))

    @contextmanager
    def reading(self, solve: Solve) -> Iterator[Manifest]:
        """The manifest of a succeeded solve. Damage that is met inside the block is put on record."""
        with self._noticing(solve):
            yield self._manifest(solve.id, solve.stamp)

    def state(self, solve: Solve) -> SavedState:
        with self._noticing(solve):
            return self._state(solve.id, solve.stamp)

    def solution(self, solve: Solve) -> Outcome:
        with self._noticing(solve):
            return self._solution(solve.id, solve.stamp)

    def delete(self, solve_id: str) -> None:
        """A stored result can go even while the broker is down, for that may be waiting for room on the disk."""
        try:
            self.jobs.cancel([solve_id])
        except RedisError:
            if not self.store.manifest(solve_id):
                raise
        self.store.delete(solve_id)
        try:
            self.jobs.delete(solve_id)
        except RedisError:
            self._unrecorded.add(solve_id)

    def record_deletions(self) -> None:
        for solve_id in list(self._unrecorded):
            self.current(solve_id)
            self._unrecorded.discard(solve_id)

    def recheck(self) -> None:
        """No verdict on a stored result is final: the file may be put back, or the server upgraded."""
        self.verified_many(self.jobs.condemned())
        for solve_id in list(self._unrestored):
            self._restore_or_skip(solve_id)

    def ensure_index(self) -> None:
        """Returns once the broker knows every stored result."""
        if not self.jobs.is_indexed():
            with self._rebuilding:
                if not self.jobs.is_indexed():
                    self.rebuild_index()

    def recall(self, ids: Sequence[str]) -> int:
        """Records those of these solves that the store holds, and counts them."""
        with ThreadPoolExecutor(PARALLEL_READS) as pool:
            return sum(pool.map(self._restore_or_skip, ids))

    def rebuild_index(self) -> None:
        ids = [name for name in self.store.ids() if ID_PATTERN.fullmatch(name)]
        unknown = [key for key, status in zip(ids, self.jobs.statuses(ids), strict=True) if status is None]
        restored = self.recall(unknown)
        self.jobs.mark_indexed()
        if restored:
            log.info("restored %d solves to the index from the store", restored)

    def _restore(self, solve_id: str) -> bool:
        with suppress(DamagedError):  # the solve is then unknown, and is solved anew if it is asked for
            return self._restore_whole(solve_id)
        return False

    def _restore_or_skip(self, solve_id: str) -> bool:
        """Whatever is wrong with one stored result, the others must not suffer from it."""
        try:
            restored = self._restore_whole(solve_id)
        except RedisError:
            raise
        except Exception as error:
            self.store.require_present()
            if solve_id not in self._unrestored:
                log.error("solve %s cannot be restored: %s", solve_id, error)
            self._unrestored.add(solve_id)
            return False
        self._unrestored.discard(solve_id)
        return restored

    def _restore_whole(self, solve_id: str) -> bool:
        try:
            if (manifest := self.store.manifest(solve_id)) is None:
                return False
            self.jobs.restore(manifest)
        except DeletedError:
            self.jobs.restore_deleted(solve_id)
        return True

    def _stored(self, solve_id: str) -> Manifest:
        if (manifest := self.store.manifest(solve_id)) is None:
            raise DamagedError("solve.json is missing")
        return manifest

    @contextmanager
    def _noticing(self, solve: Solve) -> Iterator[None]:
        try:
            yield
        except UnreadableError as error:
            if solve.error != error.record():
                log.error("solve %s cannot be read (%s): %s", solve.id, error.code, error)
                self.jobs.condemn(solve, error)
            raise
        except DeletedError:
            if self.jobs.get(solve.id) == solve:
                self.jobs.delete(solve.id)
            raise
