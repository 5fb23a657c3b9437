"""The Celery worker: a parent that warms the solver once, and forked processes that each solve one gas at a time."""

import ctypes
import logging
import multiprocessing
import os
import socket
import threading
import warnings
from functools import cache

from celery import signals
from redis import RedisError

import lwcore
from worker import tickets
from worker.attempt import Attempt
from worker.catalog import Catalog
from worker.settings import Settings

log = logging.getLogger(__name__)


def run_celery(settings: Settings, processes: int) -> int:
    """Runs until SIGINT or SIGTERM, at which running solves go back to the queue."""
    app = tickets.celery_app(settings)
    stopping = multiprocessing.RawValue(ctypes.c_bool, False)  # shared with the forked processes

    @cache
    def catalog_of_process() -> Catalog:
        """Made after the fork, so that no connection is shared."""
        return Catalog(settings)

    @app.task(name=tickets.TASK)
    def solve_next() -> None:
        catalog = catalog_of_process()
        try:
            if stopping.value:
                return
            if solve := catalog.jobs.claim(f"{socket.gethostname()}:{os.getpid()}", settings.lease_seconds):
                Attempt(solve, catalog, settings, lambda: stopping.value).run()
                tickets.issue(app, min(1, catalog.jobs.counts()["queued"]))
        except RedisError as error:
            log.warning("the broker cannot be reached: %s", error)

    @signals.worker_process_init.connect(weak=False)
    def announce(**_: object) -> None:
        jobs = catalog_of_process().jobs
        channels = [jobs.workers_channel(), jobs.workers_channel(socket.gethostname())]
        threading.Thread(target=jobs.listen, args=(channels, log.debug), daemon=True).start()

    @signals.worker_ready.connect(weak=False)
    def look_for_work(**_: object) -> None:
        log.info("worker ready with %d processes", processes)
        tickets.issue(app, processes)

    @signals.worker_shutting_down.connect(weak=False)
    def hand_back(**_: object) -> None:
        stopping.value = True

    signals.setup_logging.connect(lambda **_: None, weak=False)  # any receiver keeps Celery from taking over the logs
    warnings.filterwarnings("ignore", message=".*superuser privileges")  # its danger is pickle, which is refused

    log.info("preparing the solver; the first time, compiling takes about a minute")
    lwcore.warm_up()
    lwcore.solve(lwcore.Gas(0.0), "draft").tables()  # storing a result has kernels of its own
    worker = app.Worker(
        concurrency=processes,
        pool="prefork",
        quiet=True,
        without_gossip=True,
        without_mingle=True,
        without_heartbeat=True,
    )
    worker.start()
    return worker.exitcode or 0
