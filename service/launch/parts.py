"""`lwspectra api` and `lwspectra worker`. Each settles its threads before numpy and numba are imported."""

import logging
import os
import socket
from pathlib import Path

from service.keys import KeyFile
from service.launch.address import is_loopback, listen, url_of
from worker.blobs import StoreError, open_blobs
from worker.settings import Settings, SetupError

log = logging.getLogger("lwspectra")

LIBRARY_THREADS = ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
MOST_DEFAULT_WORKERS = 8  # at up to 1 GB each


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def default_workers() -> int:
    """At least two where the cores allow, so that one long solve does not hold up all others."""
    return min(cores(), max(2, cores() // 2), MOST_DEFAULT_WORKERS)


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(message)s", level=logging.WARNING)
    for name in ("lwspectra", "service", "worker"):
        logging.getLogger(name).setLevel(logging.INFO)


def _prepare(solver_threads: int) -> Settings:
    start_logging()
    os.environ.setdefault("NUMBA_NUM_THREADS", str(solver_threads))
    os.environ.update(dict.fromkeys(LIBRARY_THREADS, "1"))
    settings = Settings.from_environment()
    try:
        open_blobs(settings.store)
    except StoreError as error:
        raise SetupError(f"LWSPECTRA_STORE: {error}") from error
    return settings


def run_worker(processes: int | None) -> int:
    processes = processes or default_workers()
    settings = _prepare(solver_threads=max(1, cores() // processes))

    from worker.process import run_celery

    return run_celery(settings, processes)


def check_worker() -> int:
    """For a container's health check."""
    from redis import RedisError

    from worker.jobs import Jobs

    try:
        ready = Jobs(Settings.from_environment().broker_url).workers(socket.gethostname())
    except RedisError as error:
        raise SetupError(f"the broker cannot be reached: {error}") from error
    if not ready:
        raise SetupError("no worker of this machine is connected to the broker")
    return 0


def run_api(host: str, port: int, data: Path, require_worker: bool) -> int:
    settings = _prepare(solver_threads=1)
    keys = KeyFile(data)
    listener = listen(host, port, keys)

    from service.app import create_app
    from service.backend import Backend
    from service.launch.http import serve_http

    backend = Backend(settings, require_worker)
    log.info("the API listens at %s", url_of(host, listener.getsockname()[1]))
    serve_http(create_app(backend, keys, is_loopback(host)), backend, listener)
    return 0
