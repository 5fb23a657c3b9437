"""What holds for every route: work stops when its sender leaves, and HEAD is answered wherever GET is."""

import asyncio

import anyio
from starlette.types import ASGIApp, Message, Receive, Scope, Send


class WhileWanted:
    """A step that runs in a thread is finished first, so nothing is left half done."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        messages = asyncio.Queue[Message](1)

        async def watch() -> None:
            while (message := await receive())["type"] != "http.disconnect":
                await messages.put(message)
            work.cancel()

        with anyio.CancelScope() as work:
            watcher = asyncio.create_task(watch())
            try:
                await self.app(scope, messages.get, send)
            finally:
                watcher.cancel()
        return None


class HeadAsGet:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope.get("method") != "HEAD":
            return await self.app(scope, receive, send)

        async def headers_only(message: Message) -> None:
            if message["type"] == "http.response.start":
                await send(message)
                await send({"type": "http.response.body"})

        return await self.app({**scope, "method": "GET"}, receive, headers_only)
