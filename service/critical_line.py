"""The line of the pairing instability, computed once for each version of the solver and kept in the store."""

import asyncio
from contextlib import suppress
from typing import Any

from starlette.concurrency import run_in_threadpool

import lwcore
from service.computing.pool import Pool
from service.turns import Claim
from worker.blobs import StoreError
from worker.store import Store, UnreadableError

KEY = f"critical-line/{lwcore.SOLVER_VERSION}.json"

Points = list[dict[str, Any]]


class CriticalLine:
    def __init__(self, store: Store, pool: Pool) -> None:
        self._store, self._pool = store, pool
        self._search: asyncio.Task[Points] | None = None

    async def points(self) -> Points:
        """Everyone waits for the one search. It is the server's own, so it goes on when they leave."""
        if self._search is None or (self._search.done() and self._search.exception()):
            self._search = asyncio.create_task(self._find())
        return await asyncio.shield(self._search)

    async def _find(self) -> Points:
        with suppress(UnreadableError):
            if points := (await run_in_threadpool(self._store.read_document, KEY) or {}).get("points"):
                return points
        points = await self._pool.run(Claim(KEY, 0), lwcore.critical_line)
        with suppress(StoreError):
            await run_in_threadpool(self._store.write_document, KEY, {"points": points})
        return points
