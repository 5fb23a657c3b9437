"""`lwspectra api` and `lwspectra worker`. Each keeps BLAS to one thread before numpy is imported."""

import gc
import logging
import math
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from lwcore.declared.cost import USUAL
from service.keys import KeyFile
from service.launch.address import is_loopback, listen, url_of
from worker.blobs import Folder, StoreError, open_blobs
from worker.settings import LIBRARY_THREADS, Settings, SetupError

log = logging.getLogger("lwspectra")

MOST_DEFAULT_WORKERS = 8


def default_workers(cores: int, memory: float = math.inf) -> int:
    """At least two where the cores and the memory allow, so that one long solve does not hold up all others."""
    return max(1, int(min(cores, max(2, cores // 2), MOST_DEFAULT_WORKERS, memory / USUAL.bytes)))


def start_logging() -> None:
    logging.basicConfig(format="%(asctime)s %(levelname)s [%(process)d] %(message)s", level=logging.WARNING)
    for name in ("lwspectra", "service", "worker"):
        logging.getLogger(name).setLevel(logging.INFO)


def _prepare() -> Settings:
    start_logging()
    os.environ.update(dict.fromkeys(LIBRARY_THREADS, "1"))
    settings = Settings.from_environment()
    from worker.broker import check_url  # `serve` loads this module, and has no use for redis

    check_url(settings.broker_url)
    try:
        if isinstance(blobs := open_blobs(settings.store), Folder):
            blobs.create()
    except StoreError as error:
        raise SetupError(f"LWSPECTRA_STORE: {error}") from error
    return settings


@contextmanager
def _lasting() -> Iterator[None]:
    """What is made in here stays. Kept from the collector, it is made sooner, shared by forks and not swept at exit."""
    gc.disable()
    yield
    gc.freeze()
    gc.enable()


def run_worker(processes: int | None) -> int:
    settings = _prepare()

    with _lasting():
        from lwcore import warm_up
        from lwcore.numerics import kernels
        from lwcore.numerics.cores import usable_cores
        from lwcore.numerics.memory import usable_memory

    processes = processes or default_workers(usable_cores(), settings.memory or usable_memory())
    kernels.share_cores(processes)
    log.info("preparing %d processes of %d threads; the first time, the solver is compiled", processes, kernels.THREADS)
    # Before all other imports: of a worker and an API that start together, the worker is then the one that compiles.
    warm_up()

    with _lasting():
        from worker.process import run_celery

    return run_celery(settings, processes)


def check_worker() -> int:
    """For a container's health check."""
    settings = _prepare()

    from redis import RedisError

    from worker.catalog import Catalog
    from worker.jobs import Jobs
    from worker.presence import count_workers

    try:
        jobs = Jobs(settings.broker_url)
        ready = count_workers(jobs.redis, only_here=True)
        Catalog(jobs, settings.store).store.check()
        jobs.check()
    except RedisError as error:
        raise SetupError(f"the broker cannot be reached or written to: {error}") from error
    except StoreError as error:
        raise SetupError(f"the store is unavailable: {error}") from error
    if not ready:
        raise SetupError("no worker of this machine takes tasks from the broker")
    return 0


def run_api(host: str, port: int, data: Path, require_worker: bool) -> int:
    settings = _prepare()
    os.environ["NUMBA_NUM_THREADS"] = "1"
    keys = KeyFile(data)
    listener = listen(host, port, keys)

    with _lasting():
        from service.app import create_app
        from service.computing.forker import Forker
        from service.computing.pool import Pool
        from service.launch.http import serve_http
        from service.shared import SharedBackend

    forker = Forker(unwanted=[listener])
    try:
        backend = SharedBackend(settings, Pool(forker), require_worker)
        log.info("the API listens at %s", url_of(host, listener.getsockname()[1]))
        serve_http(create_app(backend, keys, is_loopback(host)), backend, listener, forker.is_alive)
        if not forker.is_alive():
            raise SetupError("the process that starts evaluations has died; start the API again")
    finally:
        forker.stop()
    return 0
