"""What the routes work with: the catalog, the way to have solves worked on, and the way to wait for them."""

import asyncio
import time
from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import AsyncGenerator, Callable, Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from starlette.concurrency import run_in_threadpool

from service.limits import BULK_PLACES
from service.turns import Claim, Turns
from worker.catalog import Catalog
from worker.records import Request, Solve

T = TypeVar("T")

RECHECK_SECONDS = 1.0  # in case the word of a change was lost


class Backend(ABC):
    """A server has the one in shared.py, and a local client the one in local/."""

    def __init__(self, catalog: Catalog) -> None:
        self.catalog, self.jobs, self.store = catalog, catalog.jobs, catalog.store
        self.turns: defaultdict[str, Turns] = defaultdict(lambda: Turns(BULK_PLACES))  # by route
        self.closing = False
        self._watchers: defaultdict[str, set[asyncio.Event]] = defaultdict(set)

    @abstractmethod
    def enqueue(self, requests: Mapping[str, Request], owner: str, lane: str) -> None:
        """The last step of a submission that may fail: once this has returned, the request is taken."""

    @abstractmethod
    def attend(self, ids: Sequence[str]) -> None:
        """Somebody is waiting for these queued solves."""

    @abstractmethod
    async def compute(self, claim: Claim, function: Callable[..., T], *arguments: Any) -> T:
        """`function(*arguments)`, away from the event loop."""

    def heard(self, loop: asyncio.AbstractEventLoop, solve_id: str) -> None:
        """From any thread: this solve has changed."""
        if solve_id in self._watchers:
            loop.call_soon_threadsafe(self._wake, solve_id)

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
                if solve.status == "queued":
                    self.attend([solve_id])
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
