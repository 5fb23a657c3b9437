"""The Celery worker: a parent that has warmed the solver, and forked processes that each solve one gas at a time."""

import ctypes
import logging
import multiprocessing
import os
import secrets
import signal
import socket
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from typing import Any

import billiard
from celery import Task, bootsteps, signals
from celery.exceptions import WorkerLostError
from celery.worker.consumer import Consumer, Tasks
from celery.worker.state import maybe_shutdown, reserved_requests
from redis import RedisError

from lwcore.declared.cost import GB, USUAL
from lwcore.numerics.memory import usable_memory
from worker import presence, tasks
from worker.attempt import Attempt, SolveFailedError
from worker.catalog import Catalog
from worker.fitness import Fitness
from worker.jobs import Jobs
from worker.patience import Patience
from worker.presence import BEAT_SECONDS, Beat, Presence
from worker.settings import Settings

log = logging.getLogger(__name__)

KILL_AFTER_SECONDS = 15  # past the time limit, for a solve that no longer reaches its progress callback
WATCH_SECONDS = 0.2  # between two looks for a process that has died, whose place stays taken until then
SPARE_SECONDS = 1.5  # less than LONG in turns.lua, so that the spare process is there when it is wanted
SIGNAL_SECONDS = 2  # that may lie between the SIGTERM to a solving process and the one to its parent
HAND_BACK_SECONDS = 5  # after which a worker that stops hands back even the solves that have not heard of it


class Node:
    """One worker. `solve` and `on_fork` run in the forked processes, and all else in their parent."""

    def __init__(self, settings: Settings, processes: int) -> None:
        self.settings, self.processes = settings, processes
        self.spare = 0
        self._held, self._held_since = set[str](), 0.0
        self.memory = settings.memory or usable_memory()
        self.name = f"{tasks.NODE}{secrets.token_hex(3)}@{socket.gethostname()}"
        self.app = tasks.celery_app(settings.broker_url, queue=self.name)
        self.jobs = Jobs(settings.broker_url)
        self.presence = Presence(self.jobs.redis)
        self.fitness = Fitness()
        self.is_announced_fit = False
        # Made after the fork, so that no connection is shared.
        self._own_jobs = cache(lambda process: Jobs(settings.broker_url))
        self._catalog = cache(lambda process: Catalog(self._own_jobs(process), settings.store))
        self._stopping = multiprocessing.RawValue(ctypes.c_bool, False)

    def on_fork(self, **_: object) -> None:
        store = self._catalog(os.getpid()).store
        threading.Thread(target=self.fitness.watch, args=(store,), name="fitness", daemon=True).start()

    def solve(self, solve_id: str, attempt: str) -> str:
        jobs, catalog = self._own_jobs(os.getpid()), self._catalog(os.getpid())
        try:
            with self._stopping_with_the_parent():
                if self._stopping.value or not self.fitness.check(catalog.store):
                    jobs.decline(solve_id, self.name)
                    return "declined"
                if not (solve := jobs.start(solve_id, attempt, self.name)):
                    return "not needed"
                insist = Patience(solve, jobs, catalog.store, self.fitness, self.name).insist
                return Attempt(solve, catalog, self.settings, self._is_stopping, self.processes, insist).run()
        except RedisError as error:
            log.warning("the broker cannot be reached: %s", error)
            return "broker unreachable"
        finally:
            if not (self._stopping.value or self.fitness.trouble):  # else it might still be sent its own solve
                tasks.dispatch(self.app, jobs)

    def _is_stopping(self) -> bool:
        return self._stopping.value

    @contextmanager
    def _stopping_with_the_parent(self) -> Iterator[None]:
        """Slurm and systemd send SIGTERM to every process. Only one that is meant for this process alone kills it."""

        def on_signal(number: int, frame: Any) -> None:
            deadline = time.monotonic() + SIGNAL_SECONDS
            while not self._stopping.value and time.monotonic() < deadline:
                time.sleep(0.02)
            if not self._stopping.value and callable(usual):
                usual(number, frame)

        usual = signal.signal(signal.SIGTERM, on_signal)
        try:
            yield
        finally:
            signal.signal(signal.SIGTERM, usual)

    def beat(self, consumer: Any) -> None:
        if self._stopping.value or not (consumer.task_consumer and consumer.task_consumer.consuming_from(self.name)):
            return self.presence.withdraw()
        processes, trouble = consumer.pool.num_processes - self.spare, self.fitness.trouble
        memory = max(self.memory - USUAL.bytes, 0)
        with suppress(RedisError):  # Celery notices and reports that itself
            self.presence.beat(Beat(self.name, processes, self.spare, memory, trouble, self.fitness.unchecked_seconds))
            was_fit, self.is_announced_fit = self.is_announced_fit, not trouble
            if not (trouble or was_fit):
                tasks.dispatch(self.app, self.jobs)
        return None

    def watch(self, consumer: Any) -> None:
        consumer.pool.maintain_pool()
        if self._has_changed_spare(consumer.pool) or self.is_announced_fit == bool(self.fitness.trouble):
            self.is_announced_fit = False
            self.beat(consumer)

    def _has_changed_spare(self, pool: Any) -> bool:
        """The spare process is forked once all others have kept one solve each for a while, and ends when all are idle.

        A server of one process is asked to do one thing at a time, and has none.
        """
        if (held := {request.id for request in reserved_requests}) != self._held:
            self._held, self._held_since = held, time.monotonic()
        if time.monotonic() - self._held_since < SPARE_SECONDS:
            return False
        with suppress(RedisError, ValueError):  # the pool may find no process idle
            if self.spare and not held:
                pool.shrink(1)
                self.spare = 0
                return True
            if not self.spare and len(held) >= pool.num_processes and presence.count_workers(self.jobs.redis) > 1:
                pool.grow(1)
                self.spare = 1
                return True
        return False

    def on_failure(self, task_id: str, exception: BaseException, **_: object) -> None:
        solve_id, attempt = tasks.solve_and_attempt(task_id)
        with suppress(RedisError):  # then the lease runs out
            is_lost = isinstance(exception, WorkerLostError) and not self._stopping.value
            if is_lost and self.jobs.lose(solve_id, attempt):
                log.warning("solve %s lost its worker", solve_id)
                tasks.dispatch(self.app, self.jobs)

    def on_revoked(self, request: Any, **_: object) -> None:
        solve_id = tasks.solve_and_attempt(request.id)[0]
        with suppress(RedisError):
            if not self._stopping.value and self.jobs.cancel([solve_id]):
                log.info("solve %s cancelled through Celery", solve_id)

    def on_shutdown(self, **_: object) -> None:
        self._stopping.value = True
        timer = threading.Timer(HAND_BACK_SECONDS, self.hand_back)
        timer.daemon = True
        timer.start()

    def hand_back(self) -> None:
        if self._stopping.value:
            with suppress(RedisError):
                self.jobs.release_all(self.name)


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
            repeat(WATCH_SECONDS, node.watch, (consumer,)),
        ]
        log.info("worker %s ready with %d processes and %.1f GB", node.name, node.processes, node.memory / GB)

    def stop(self, consumer: Any) -> None:
        while self._timers:
            self._timers.pop().cancel()
        self._node.presence.withdraw()
        self._node.is_announced_fit = False

    shutdown = stop


def run_celery(settings: Settings, processes: int) -> int:
    """Runs until SIGINT or SIGTERM, at which running solves go back to the queue."""
    # Where the default is to spawn, as on macOS, a process would have neither the task nor the warm solver.
    billiard.set_start_method("fork", force=True)
    node = Node(settings, processes)
    app = node.app

    @app.task(name=tasks.TASK, bind=True, throws=SolveFailedError, time_limit=settings.time_limit + KILL_AFTER_SECONDS)
    def solve(task: Task, solve_id: str) -> str:
        return node.solve(solve_id, tasks.solve_and_attempt(task.request.id)[1] or secrets.token_hex(6))

    app.steps["consumer"].add(Announce)
    signals.worker_process_init.connect(node.on_fork)
    signals.task_failure.connect(node.on_failure)
    signals.task_revoked.connect(node.on_revoked)
    signals.worker_shutting_down.connect(node.on_shutdown)
    signals.setup_logging.connect(lambda **_: None, weak=False)  # any receiver keeps Celery from taking over the logs
    warnings.filterwarnings("ignore", message=".*superuser privileges")  # its danger is pickle, which is refused

    options = {"pool": "prefork", "quiet": True, "without_gossip": True, "without_mingle": True}
    worker = app.Worker(hostname=node.name, concurrency=processes, consumer_cls=PromptConsumer, node=node, **options)
    try:
        worker.start()
    finally:
        node.hand_back()
    return worker.exitcode or 0
