"""uvicorn, set to stop promptly even while clients wait for solves."""

import signal
import socket
import sys
from collections.abc import Callable
from types import FrameType

import uvicorn
from fastapi import FastAPI

from service.backend import Backend

SHUTDOWN_SECONDS = 3
SWITCH_SECONDS = 0.001  # a light request takes the GIL a dozen times, and waits this long for each busy thread
KEEP_ALIVE_SECONDS = 65  # longer than clients and proxies keep theirs, so that they are the ones to close


def serve_http(app: FastAPI, backend: Backend, listener: socket.socket, is_whole: Callable[[], bool]) -> None:
    """Serves until a signal comes, or until a process that it needs is gone."""

    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            backend.closing = True  # those who wait get the solve as it stands
            super().handle_exit(sig, frame)

        async def on_tick(self, counter: int) -> bool:
            backend.closing = backend.closing or not is_whole()
            return await super().on_tick(counter) or backend.closing

    sys.setswitchinterval(SWITCH_SECONDS)
    config = uvicorn.Config(
        app,
        log_config=None,
        access_log=False,
        server_header=False,
        timeout_graceful_shutdown=SHUTDOWN_SECONDS,
        timeout_keep_alive=KEEP_ALIVE_SECONDS,
    )
    server = Server(config)
    for stop in (signal.SIGINT, signal.SIGTERM):  # uvicorn passes the signal on when done; that must not be a death
        signal.signal(stop, server.handle_exit)
    server.run(sockets=[listener])
