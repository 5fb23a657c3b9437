"""One attempt at one solve: choose the seeds, solve, store, and record how it ended."""

import logging
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

from redis import RedisError

import lwcore
from lwcore.numerics.kernels import share_cores
from lwcore.outcome import Outcome
from lwcore.requests import answers
from worker.blobs import StoreError
from worker.broker import RECONNECT_SECONDS
from worker.catalog import Catalog
from worker.lease import Lease, LeaseLostError, StoppingError
from worker.ledger import not_kept
from worker.records import DELETED, Solve, solve_id_of
from worker.seeds import load_seeds
from worker.settings import Settings
from worker.store import DamagedError, DeletedError, LaterFormatError, Manifest, StoreAwayError

log = logging.getLogger(__name__)
T = TypeVar("T")

BROKER_PATIENCE = 120  # seconds for which a finished solve waits for the broker to come back
STOPPING_PATIENCE = 3  # the same in a worker that is told to stop; `serve` starts a broker again that was told so too


class SolveFailedError(Exception):
    """Tells Celery, and those who watch it, of a failure that the solve's record holds already."""


@dataclass(frozen=True)
class Attempt:
    solve: Solve
    catalog: Catalog
    settings: Settings
    stopping: Callable[[], bool]
    processes: int  # of this worker, which share its cores
    insist: Callable[[Callable[[], Any], Lease], Any] = lambda call, _: call()  # on a call that needs the store

    def run(self) -> str:
        """Says in a word how it ended, or raises SolveFailedError once the failure is on record."""
        solve, jobs = self.solve, self.catalog.jobs
        log.info("solve %s started, attempt %d", solve.id, solve.attempts)
        with Lease(jobs, solve, self.settings, self.stopping) as lease:
            try:
                self._succeed(self.insist(self._already_stored, lease) or self._solve_and_store(lease), lease)
                return "succeeded"
            except LeaseLostError:
                log.info("solve %s stopped: it is no longer wanted of this worker", solve.id)
                return "stopped"
            except (StoppingError, StoreAwayError, RedisError):
                log.info("solve %s goes back to the queue", solve.id)
                self._patiently(lambda: jobs.release(solve))
                return "queued again"
            except lwcore.SolverError as error:
                self._fail(error.code, str(error), **error.details)
            except LaterFormatError as error:
                self._fail(error.code, error.record()["message"])
            except StoreError as error:
                self._fail(**not_kept(error))
            except Exception as error:
                log.exception("solve %s met an unexpected error", solve.id)
                self._fail("internal", f"{type(error).__name__}: {error}")

    def _already_stored(self) -> Manifest | None:
        """An earlier attempt may have died between storing the result and saying so."""
        with suppress(DamagedError, DeletedError):
            if manifest := self.catalog.store.manifest(self.solve.id):
                self.catalog.store.verify(manifest)
                return manifest
        return None

    def _solve_and_store(self, lease: Lease) -> Manifest:
        request = self.solve.request
        if solve_id_of(request) != self.solve.id:
            raise lwcore.SolverError(
                f"The solve was accepted for another solver version than this worker's ({lwcore.SOLVER_VERSION})."
                " Submit it again once the API and all workers are of one version."
            )
        seeds = self._patiently(lambda: load_seeds(self.catalog, request))
        began = time.perf_counter()
        solution = answers.answer(request, list(seeds.values()), lease.report)
        lease.solved()
        result = solution.summary()
        seconds = time.perf_counter() - began
        warm_start = next(iter(seeds)) if seeds and getattr(solution, "warm_started", False) else None
        return self._store(lease, solution, result | {"seconds": seconds, "warm_start": warm_start})

    def _store(self, lease: Lease, solution: Outcome, result: dict[str, Any]) -> Manifest:
        solve, store = self.solve, self.catalog.store
        with self._idle_cores():
            contents = store.files_of(solve, solution, result)
        try:
            files = self.insist(lambda: store.add_files(solve, contents), lease)
            self._patiently(lease.renew)  # only the holder of the lease may make a result visible
        except Exception:
            with suppress(StoreError):
                store.discard(solve.id, solve.attempt)
            raise
        manifest = Manifest(
            id=solve.id,
            request=solve.request,
            result=result,
            owner=solve.owner,
            created=solve.created,
            started=solve.started,
            finished=time.time(),
            solver_version=lwcore.SOLVER_VERSION,
            attempt=solve.attempt,
            files=files,
        )
        self.insist(lambda: store.commit(manifest), lease)
        return manifest

    @contextmanager
    def _idle_cores(self) -> Iterator[None]:
        """Tabulating is short and spreads well, so it borrows the cores of the processes that have no solve."""
        with suppress(RedisError):
            share_cores(self.catalog.jobs.at_work(self.processes))
        try:
            yield
        finally:
            share_cores(self.processes)

    def _succeed(self, manifest: Manifest, lease: Lease) -> None:
        jobs, store = self.catalog.jobs, self.catalog.store
        stamp = self.insist(lambda: store.stamp(manifest.id), lease)
        if not self._patiently(lambda: jobs.succeed(self.solve, manifest, stamp)):
            if jobs.statuses([manifest.id]) == [DELETED]:
                store.delete(manifest.id)  # the result overtook the mark of its deletion
            raise LeaseLostError
        seconds, iterations, seed = (manifest.result[name] for name in ("seconds", "iterations", "warm_start"))
        log.info(
            "solve %s succeeded in %.2f s, %d iterations, seed %s", manifest.id, seconds, iterations, seed or "none"
        )

    def _fail(self, code: str, message: str, **details: Any) -> NoReturn:
        log.warning("solve %s failed (%s): %s", self.solve.id, code, message)
        self._patiently(lambda: self.catalog.jobs.fail(self.solve, {"code": code, "message": message, **details}))
        raise SolveFailedError(f"{code}: {message}")

    def _patiently(self, call: Callable[[], T]) -> T:
        began = time.monotonic()
        while True:
            try:
                return call()
            except RedisError:
                if time.monotonic() - began > (STOPPING_PATIENCE if self.stopping() else BROKER_PATIENCE):
                    raise
                time.sleep(RECONNECT_SECONDS)
