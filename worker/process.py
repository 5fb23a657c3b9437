"""The Celery worker: a parent that has warmed the solver, and forked processes that each solve one gas at a time."""

import ctypes
import logging
import multiprocessing
import os
import secrets
import socket
import time
import warnings
from contextlib import suppress
from functools import cache
from typing import Any

from celery import Task, bootsteps, signals
from celery.exceptions import WorkerLostError
from celery.worker.consumer import Consumer, Tasks
from celery.worker.state import maybe_shutdown
from redis import RedisError

from worker import tasks
from worker.attempt import Attempt, SolveFailedError
from worker.blobs import StoreError
from worker.broker import RECONNECT_SECONDS
from worker.catalog import Catalog
from worker.jobs import Jobs
from worker.presence import BEAT_SECONDS, Presence
from worker.settings import Settings

log = logging.getLogger(__name__)

KILL_AFTER_SECONDS = 15  # past the time limit, for a solve that no longer reaches its progress callback
WATCH_SECONDS = 0.2  # between two looks for a process that has died, whose place stays taken until then


class Node:
    """One worker. `solve` runs in the forked processes, and all else in their parent."""

    def __init__(self, settings: Settings, processes: int) -> None:
        self.settings, self.processes = settings, processes
        self.name = f"lwspectra-{secrets.token_hex(3)}@{socket.gethostname()}"
        self.app = tasks.celery_app(settings.broker_url)
        self.jobs = Jobs(settings.broker_url)
        self.presence = Presence(self.jobs.redis, self.name)
        # Made after the fork, so that no connection is shared.
        self._own_jobs = cache(lambda process: Jobs(settings.broker_url))
        self._catalog = cache(lambda process: Catalog(self._own_jobs(process), settings.store))
        self._stopping = multiprocessing.RawValue(ctypes.c_bool, False)
        self._storeless_until = multiprocessing.RawValue(ctypes.c_double, 0)

    def solve(self, solve_id: str, attempt: str) -> str:
        jobs, catalog = self._own_jobs(os.getpid()), self._catalog(os.getpid())
        try:
            self._wait_for_store(catalog)
            if self._stopping.value or not (solve := jobs.start(solve_id, attempt, self.name)):
                return "not needed"
            return Attempt(solve, catalog, self.settings, lambda: self._stopping.value, self.processes).run()
        except RedisError as error:
            log.warning("the broker cannot be reached: %s", error)
            return "broker unreachable"
        finally:
            tasks.dispatch(self.app, jobs)

    def _wait_for_store(self, catalog: Catalog) -> None:
        """Without its store, a worker would fail every queued solve in moments. It stands down instead."""
        while not self._stopping.value:
            try:
                return catalog.store.require_present()
            except StoreError as error:
                if time.monotonic() > self._storeless_until.value:
                    log.error("this worker takes no solve until its store is back: %s", error)
                self._storeless_until.value = time.monotonic() + 2 * RECONNECT_SECONDS
            time.sleep(RECONNECT_SECONDS)
        return None

    def beat(self, consumer: Any) -> None:
        listens = consumer.task_consumer and consumer.task_consumer.consuming_from(tasks.QUEUE)
        if listens and not self._stopping.value and time.monotonic() > self._storeless_until.value:
            with suppress(RedisError):  # Celery notices and reports that itself
                self.presence.beat(consumer.pool.num_processes)
        else:
            self.presence.withdraw()

    def on_failure(self, task_id: str, exception: BaseException, **_: object) -> None:
        solve_id, attempt = tasks.solve_and_attempt(task_id)
        with suppress(RedisError):  # then the lease runs out
            if isinstance(exception, WorkerLostError) and self.jobs.lose(solve_id, attempt):
                log.warning("solve %s lost its worker", solve_id)
                tasks.dispatch(self.app, self.jobs)

    def on_revoked(self, request: Any, **_: object) -> None:
        solve_id = tasks.solve_and_attempt(request.id)[0]
        with suppress(RedisError):
            if not self._stopping.value and self.jobs.cancel([solve_id]):
                log.info("solve %s cancelled through Celery", solve_id)

    def on_shutdown(self, **_: object) -> None:
        self._stopping.value = True


class PromptConsumer(Consumer):
    def ensure_connected(self, conn: Any) -> Any:
        """Left alone, Celery waits from 2 to 30 s before it tries a broker again."""
        complain = cache(lambda reason: log.warning("waiting for the broker: %s", reason))
        pauses = {"interval_start": 0.1, "interval_step": 0.1, "interval_max": 1}
        conn.ensure_connection(lambda error, _: complain(str(error)), callback=maybe_shutdown, **pauses)
        return super().ensure_connected(conn)


class Announce(bootsteps.StartStopStep):
    """Celery starts and stops this step with its connection, and runs the timers in the loop that takes tasks."""

    requires = (Tasks,)

    def __init__(self, consumer: Any, node: Node, **options: object) -> None:
        super().__init__(consumer, **options)
        self._node = node
        self._timers: list[Any] = []

    def start(self, consumer: Any) -> None:
        consumer.call_soon(self._begin, consumer)

    def _begin(self, consumer: Any) -> None:
        node, repeat = self._node, consumer.timer.call_repeatedly
        node.beat(consumer)
        self._timers += [
            repeat(BEAT_SECONDS, node.beat, (consumer,)),
            repeat(WATCH_SECONDS, consumer.pool.maintain_pool),
        ]
        log.info("worker %s ready with %d processes", node.name, consumer.pool.num_processes)
        tasks.dispatch(node.app, node.jobs)

    def stop(self, consumer: Any) -> None:
        while self._timers:
            self._timers.pop().cancel()
        self._node.presence.withdraw()

    shutdown = stop


def run_celery(settings: Settings, processes: int) -> int:
    """Runs until SIGINT or SIGTERM, at which running solves go back to the queue."""
    node = Node(settings, processes)
    app = node.app

    @app.task(name=tasks.TASK, bind=True, throws=SolveFailedError, time_limit=settings.time_limit + KILL_AFTER_SECONDS)
    def solve(task: Task, solve_id: str) -> str:
        return node.solve(solve_id, tasks.solve_and_attempt(task.request.id)[1] or secrets.token_hex(6))

    app.steps["consumer"].add(Announce)
    signals.task_failure.connect(node.on_failure)
    signals.task_revoked.connect(node.on_revoked)
    signals.worker_shutting_down.connect(node.on_shutdown)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # any receiver keeps Celery from taking over the logs
    warnings.filterwarnings("ignore", message=".*superuser privileges")  # its danger is pickle, which is refused

    options = {"pool": "prefork", "quiet": True, "without_gossip": True, "without_mingle": True}
    worker = app.Worker(hostname=node.name, concurrency=processes, consumer_cls=PromptConsumer, node=node, **options)
    worker.start()
    return worker.exitcode or 0
