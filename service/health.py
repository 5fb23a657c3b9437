"""Whether a solve could be taken now. The answer comes within seconds, whatever hangs and however busy the API is."""

import asyncio
import threading
import time
from concurrent.futures import Future
from typing import NamedTuple

from redis import RedisError

from worker.blobs import StoreError
from worker.broker import BROKER_TIMEOUT
from worker.jobs import Jobs
from worker.presence import beats
from worker.store import Store

PATIENCE = BROKER_TIMEOUT - 1  # seconds; less than the five after which monitors commonly give up
MOST_STUCK = 16  # probes whose threads have not come back, as from a mount that hangs for good


class Vitals(NamedTuple):
    workers: int
    queued: int
    unfit: dict[str, str]  # by a worker's name, why it is handed nothing


class Probe:
    """Really writes to the store and then to the broker, which on a full disk would not outlive that."""

    def __init__(self, jobs: Jobs, store: Store) -> None:
        self.deadline = time.monotonic() + PATIENCE
        self.result = Future[Vitals]()
        self.result.set_running_or_notify_cancel()
        self.silence: Exception = StoreError(f"it has not answered for {PATIENCE} s")
        threading.Thread(target=self._run, args=(jobs, store), name="health", daemon=True).start()

    def _run(self, jobs: Jobs, store: Store) -> None:
        try:
            store.check()
            self.silence = RedisError()
            jobs.check()
            workers = beats(jobs.redis)
            ready = sum(it.processes for it in workers if not it.objection)
            unfit = {it.name: it.objection for it in workers if it.objection}
            self.result.set_result(Vitals(ready, jobs.counts()["queued"], unfit))
        except Exception as error:
            self.result.set_exception(error)


class HealthCheck:
    def __init__(self, jobs: Jobs, store: Store) -> None:
        self._jobs, self._store = jobs, store
        self._probes: list[Probe] = []

    async def vitals(self) -> Vitals:
        """Those who ask at one time share a probe."""
        self._probes = [probe for probe in self._probes if not probe.result.done()]
        if len(self._probes) < MOST_STUCK and all(probe.deadline < time.monotonic() for probe in self._probes):
            self._probes.append(Probe(self._jobs, self._store))
        probe = self._probes[-1]
        try:
            return await asyncio.wait_for(asyncio.wrap_future(probe.result), probe.deadline - time.monotonic())
        except TimeoutError:
            raise probe.silence.with_traceback(None) from None
