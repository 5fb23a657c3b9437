"""The back end without a broker: a folder's ledger, and processes that last as long as the client."""

import asyncio
import sys
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from starlette.concurrency import run_in_threadpool

from service.backend import Backend, T
from service.turns import Claim
from worker.blobs import Folder, StoreError
from worker.catalog import Catalog
from worker.jobs import single_lane
from worker.local.crew import Crew
from worker.local.ledger import FolderLedger
from worker.records import Request
from worker.store import MARKER


class LocalBackend(Backend):
    def __init__(self, folder: Path, loop: asyncio.AbstractEventLoop) -> None:
        self.folder, self._ledger = folder, FolderLedger(folder)
        super().__init__(Catalog(self._ledger, str(folder / "store")))
        self.crew = Crew(folder, self._ledger, partial(self.heard, loop))

    def found(self) -> None:
        """Makes the folder. Unlike a server's store, it may be thrown away at any time."""
        try:
            Folder(self.folder).create()
            Folder(self._ledger.records.path).create()
            if not (self.folder / "store" / MARKER).exists():
                self.store.blobs.write(MARKER, b"")
        except StoreError as error:
            raise StoreError(f"{error}; set LWSPECTRA_CACHE to a folder that you can write to") from error

    def enqueue(self, requests: Mapping[str, Request], owner: str, lane: str) -> None:
        self.found()
        self.store.check()
        self.jobs.submit(requests, owner, lane, sys.maxsize)
        self.crew.attend([*requests], is_first=lane == single_lane(owner))

    def attend(self, ids: Sequence[str]) -> None:
        self.crew.attend(ids)

    async def compute(self, claim: Claim, function: Callable[..., T], *arguments: Any) -> T:
        return await run_in_threadpool(function, *arguments)
