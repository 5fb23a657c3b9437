"""An httpx transport that hands each request to the routes, with no socket between."""

import asyncio
import logging
import os
import threading
import weakref
from collections.abc import Awaitable, Callable
from pathlib import Path

import httpx
from fastapi import FastAPI
from starlette.types import Receive, Scope, Send

from service.access import ANYONE
from service.bodies import BodyLimits
from service.errors import ApiError, install_handlers
from service.local.backend import LocalBackend
from service.routes.work import WORK_ROUTERS
from worker.blobs import StoreError

log = logging.getLogger(__name__)


class LocalTransport(httpx.BaseTransport):
    """The routes run on a loop in a thread of their own, so the caller may have one too, as a notebook has."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._begin()

    def _begin(self) -> None:
        self._process, self._loop = os.getpid(), asyncio.new_event_loop()
        backend = LocalBackend(self._folder, self._loop)
        self._inner = httpx.ASGITransport(_app(backend), raise_app_exceptions=False)
        threading.Thread(target=_run, args=(self._loop,), name="lwspectra-local", daemon=True).start()
        self._end = weakref.finalize(self, _end, self._process, self._loop, backend)

    def handle_request(self, request: httpx.Request) -> httpx.Response:
        if self._process != os.getpid():  # threads do not survive a fork
            self._begin()
        answer = asyncio.run_coroutine_threadsafe(self._answer(request), self._loop)
        try:
            return answer.result()
        finally:
            answer.cancel()

    async def _answer(self, request: httpx.Request) -> httpx.Response:
        response = await self._inner.handle_async_request(request)
        return httpx.Response(response.status_code, headers=response.headers, content=await response.aread())

    def close(self) -> None:
        self._end()


def _app(backend: LocalBackend) -> Callable[..., Awaitable[None]]:
    app = FastAPI(openapi_url=None)
    app.state.backend = backend
    install_handlers(app)
    for router in WORK_ROUTERS:
        app.include_router(router)
    app.add_middleware(BodyLimits)

    async def for_its_one_user(scope: Scope, receive: Receive, send: Send) -> None:
        try:
            backend.found()
        except StoreError as error:
            if not (backend.folder / "store").is_dir():  # one that cannot be written is still read
                return await ApiError(503, "store_unavailable", str(error)).response()(scope, receive, send)
        try:
            await app({**scope, "state": {"caller": ANYONE}}, receive, send)
        except Exception:
            log.exception("lwspectra met an unexpected error")

    return for_its_one_user


def _run(loop: asyncio.AbstractEventLoop) -> None:
    with asyncio.Runner(loop_factory=lambda: loop) as runner:  # which cancels what is left, and closes the loop
        runner.get_loop().run_forever()


def _end(process: int, loop: asyncio.AbstractEventLoop, backend: LocalBackend) -> None:
    if process == os.getpid():
        backend.closing = True
        backend.crew.close()
        loop.call_soon_threadsafe(loop.stop)
