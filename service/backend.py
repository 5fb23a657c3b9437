"""What the routes work with: the catalog, the way to wake workers, and the way to wait for them."""

import asyncio
import threading
import time
from collections import defaultdict
from collections.abc import AsyncGenerator, AsyncIterator, Mapping
from contextlib import asynccontextmanager, suppress

from starlette.concurrency import run_in_threadpool

from service.computing.pool import Pool
from service.critical_line import CriticalLine
from service.health import HealthCheck
from service.limits import BULK_PLACES
from service.turns import Turns
from worker.catalog import Catalog
from worker.janitor import Janitor
from worker.records import Request, Solve
from worker.settings import Settings

RECHECK_SECONDS = 1.0  # in case the broker's word of a change was lost


class Backend:
    def __init__(self, settings: Settings, pool: Pool, require_worker: bool) -> None:
        self.settings, self.pool, self.require_worker = settings, pool, require_worker
        self.catalog = Catalog(settings)
        self.jobs, self.store = self.catalog.jobs, self.catalog.store
        self.critical_line = CriticalLine(self.store, pool)
        self.health = HealthCheck(self.catalog)
        self.turns: defaultdict[str, Turns] = defaultdict(lambda: Turns(BULK_PLACES))  # by route
        self.closing = False
        self._janitor = Janitor(self.catalog, settings)
        self._watchers: defaultdict[str, set[asyncio.Event]] = defaultdict(set)

    @asynccontextmanager
    async def running(self) -> AsyncIterator[None]:
        loop = asyncio.get_running_loop()

        def heard(solve_id: str) -> None:
            if solve_id in self._watchers:
                loop.call_soon_threadsafe(self._wake, solve_id)

        threading.Thread(target=self.jobs.listen, args=([self.jobs.changes_channel], heard), daemon=True).start()
        self._janitor.start()
        yield
        self._janitor.stop()
        self.pool.close()

    def enqueue(self, requests: Mapping[str, Request], owner: str, lane: str) -> None:
        """The last step of a submission that may fail: once this has returned, the request is taken."""
        self.store.check()
        self.jobs.submit(requests, owner, lane, self.settings.max_queued)
        self._janitor.wake()

    async def follow(
        self, solve_id: str, seconds: float, every: float = RECHECK_SECONDS
    ) -> AsyncGenerator[Solve | None, None]:
        """The solve now, at each change of status, and so often while it runs, until it ends or the time is up."""
        deadline = time.monotonic() + seconds
        changed = asyncio.Event()
        self._watchers[solve_id].add(changed)
        try:
            while True:
                changed.clear()
                solve = await run_in_threadpool(self.catalog.current, solve_id)
                yield solve
                left = deadline - time.monotonic()
                if solve is None or solve.ended or left <= 0 or self.closing:
                    return
                with suppress(TimeoutError):
                    await asyncio.wait_for(
                        changed.wait(), min(every if solve.status == "running" else RECHECK_SECONDS, left)
                    )
        finally:
            self._watchers[solve_id].discard(changed)
            if not self._watchers[solve_id]:
                del self._watchers[solve_id]

    async def wait(self, solve_id: str, seconds: float) -> Solve | None:
        latest = None
        async for solve in self.follow(solve_id, seconds):
            latest = solve
        return latest

    def _wake(self, solve_id: str) -> None:
        for changed in self._watchers.get(solve_id, ()):
            changed.set()
