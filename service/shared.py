"""The back end of a server: a broker, Celery workers, and processes for evaluations."""

import asyncio
import threading
from collections.abc import AsyncIterator, Callable, Mapping, Sequence
from contextlib import asynccontextmanager
from functools import partial
from typing import Any

from service.backend import Backend, T
from service.computing.pool import Pool
from service.critical_line import CriticalLine
from service.health import HealthCheck
from service.turns import Claim
from worker.catalog import Catalog
from worker.janitor import Janitor
from worker.jobs import Jobs
from worker.records import Request
from worker.settings import Settings


class SharedBackend(Backend):
    def __init__(self, settings: Settings, pool: Pool, require_worker: bool) -> None:
        self.broker = Jobs(settings.broker_url)
        super().__init__(Catalog(self.broker, settings.store))
        self.settings, self.pool, self.require_worker = settings, pool, require_worker
        self.critical_line = CriticalLine(self.store, pool)
        self.health = HealthCheck(self.broker, self.store)
        self._janitor = Janitor(self.broker, self.catalog, settings)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        heard = partial(self.heard, asyncio.get_running_loop())
        threading.Thread(target=self.broker.listen, args=([self.broker.changes_channel], heard), daemon=True).start()
        self._janitor.start()
        yield
        self._janitor.stop()
        self.pool.close()

    def enqueue(self, requests: Mapping[str, Request], owner: str, lane: str) -> None:
        self.store.check()
        self.jobs.submit(requests, owner, lane, self.settings.max_queued)
        self._janitor.wake()

    def attend(self, ids: Sequence[str]) -> None:
        """The workers take them, whether anybody waits or not."""

    async def compute(self, claim: Claim, function: Callable[..., T], *arguments: Any) -> T:
        return await self.pool.run(claim, function, *arguments)
