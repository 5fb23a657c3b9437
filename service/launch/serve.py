"""`lwspectra serve`: broker, worker and API as three processes, each started again if it dies."""

import fcntl
import http.client
import json
import logging
import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from urllib.parse import urlsplit

from service.keys import KeyFile
from service.launch.address import listen, url_of
from service.launch.broker import broker_command, is_listening, socket_path
from service.launch.parts import start_logging
from service.launch.salvage import Salvage
from service.launch.supervisor import POLL_SECONDS, Child, Stopped, Supervisor
from worker.settings import Settings, SetupError

log = logging.getLogger("lwspectra")

LWSPECTRA = [sys.executable, "-P", "-m", "service"]  # -P: a folder named `service` where the user stands is not ours
DEMO = ["solve", "--beta-mu", "2.5", "--inv-a", "0"]
LOCK_SECONDS = 2  # for the processes of a server that was just killed to vanish


def serve(host: str, port: int, data: Path, workers: int | None, demo: bool) -> int:
    start_logging()
    data = data.absolute()
    with listen(host, port, KeyFile(data)) as probe:
        port = probe.getsockname()[1]
    url = url_of(host, port)
    with ExitStack() as stack:
        lock = stack.enter_context(_own_data_folder(data))
        socket = stack.enter_context(socket_path(data / "broker"))
        os.environ.update(
            LWSPECTRA_BROKER_URL=f"unix://{socket}", LWSPECTRA_STORE=str(data / "store"), LWSPECTRA_URL=url
        )
        Settings.from_environment()  # a wrong setting is told here, once
        supervisor = Supervisor(dict(os.environ), lock)
        stack.callback(supervisor.stop)
        try:
            salvage = Salvage(data / "broker")
            supervisor.start("broker", broker_command(data / "broker", socket), salvage)
            advice = f"see {data}/broker/valkey.log; removing that folder loses the queue, but no finished result"
            supervisor.wait_until(lambda: is_listening(socket), advice, lambda _: salvage.can_help())
            supervisor.start("worker", [*LWSPECTRA, "worker", *([f"--workers={workers}"] if workers else [])])
            supervisor.start(
                "API", [*LWSPECTRA, "api", f"--host={host}", f"--port={port}", f"--data={data}", "--require-worker"]
            )
            supervisor.wait_until(lambda: _has_started(url), "see its message above", lambda name: name == "broker")
            if demo:
                example = Child("example", [*LWSPECTRA, *DEMO], os.environ, lock)
                stack.callback(example.ask_to_stop)
                supervisor.keep_alive(until=lambda: example.exit_code() is not None)
            print(f"lwspectra is serving at {url}/ (API: {url}/docs, data: {data}). Ctrl-C stops it.", flush=True)
            supervisor.keep_alive()
        except Stopped:
            log.info("stopping; solves that have not ended go on at the next start")
    return 0


@contextmanager
def _own_data_folder(data: Path) -> Iterator[int]:
    try:
        (data / "broker").mkdir(mode=0o700, parents=True, exist_ok=True)
        (data / "broker").chmod(0o700)
        lock = os.open(data / "serve.lock", os.O_WRONLY | os.O_CREAT, 0o600)
    except OSError as error:
        message = f"cannot write to the data folder {data}: {error.strerror}; choose another with --data"
        raise SetupError(message) from error
    if os.geteuid() == 0 and data.stat().st_uid != 0:
        log.warning("%s belongs to another user, who will not be able to write to what root leaves there", data)
    try:
        deadline = time.monotonic() + LOCK_SECONDS
        while not _try_lock(lock):
            if time.monotonic() > deadline:
                raise SetupError(
                    f"another `lwspectra serve` uses {data}: stop it, or choose another folder with --data"
                )
            time.sleep(POLL_SECONDS)
        yield lock
    finally:
        os.close(lock)


def _try_lock(descriptor: int) -> bool:
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


def _has_started(url: str) -> bool:
    """A server whose store is full or away serves all the same: users can make room, and it mends by itself."""
    connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=5)
    try:
        connection.request("GET", "/health")
        error = json.load(connection.getresponse()).get("error")
        return not error or error["code"] == "store_unavailable"
    except (OSError, ValueError, http.client.HTTPException):
        return False
    finally:
        connection.close()
