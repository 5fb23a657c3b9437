"""uvicorn, set to stop promptly even while clients wait for solves."""

import signal
import socket
from types import FrameType

import uvicorn
from fastapi import FastAPI

from service.backend import Backend

SHUTDOWN_SECONDS = 3
KEEP_ALIVE_SECONDS = 65  # longer than clients and proxies keep theirs, so that they are the ones to close


def serve_http(app: FastAPI, backend: Backend, listener: socket.socket) -> None:
    class Server(uvicorn.Server):
        def handle_exit(self, sig: int, frame: FrameType | None) -> None:
            backend.closing = True  # those who wait get the solve as it stands
            super().handle_exit(sig, frame)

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
