"""The records and the queue, kept in the broker. The rules are in jobs.lua; this is their Python face."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import redis

from lwcore import SOLVER_VERSION
from worker import index
from worker.broker import BROKER_TIMEOUT, PREFIX, RECONNECT_SECONDS, channel, connect
from worker.ledger import CANCELLED, MAX_ATTEMPTS, WORKER_LOST
from worker.records import DELETED, STATUSES, Request, Solve
from worker.store import Manifest, UnreadableError

MANY = 200  # solves in one call, from which on the broker gets BULK_TIMEOUT
BULK_TIMEOUT = 60  # seconds; the largest sweep takes a fraction of one on an idle machine
INDEXED = f"{PREFIX}indexed"  # missing in a broker that is new or was emptied
STORE_SEEN = f"{PREFIX}store-seen"


class QueueFullError(Exception):
    """The owner has as many queued solves as one may have."""


class UnansweredError(redis.RedisError):
    """The broker was sent a request and gave no answer. It holds all of the request or none."""


def single_lane(owner: str) -> str:
    return f"single:{owner}"


def sweep_lane(sweep_id: str) -> str:
    return f"sweep:{sweep_id}"


class Jobs:
    def __init__(self, broker_url: str) -> None:
        self.redis, self._patient = connect(broker_url), connect(broker_url, BULK_TIMEOUT)
        self._script = self.redis.register_script((files("worker") / "jobs.lua").read_text())
        self.changes_channel = channel(self.redis, "changes")

    def _client(self, solves: int) -> Any:
        return self.redis if solves < MANY else self._patient

    def _run(self, operation: str, *arguments: object, solves: int = 1) -> Any:
        encoded = [value if isinstance(value, str) else json.dumps(value, allow_nan=False) for value in arguments]
        return self._script(args=[self.changes_channel, operation, *encoded], client=self._client(solves))

    def get(self, solve_id: str) -> Solve | None:
        fields = self.redis.hgetall(f"{PREFIX}solve:{solve_id}")
        return Solve.from_fields(solve_id, fields) if fields else None

    def get_many(self, ids: Sequence[str]) -> list[Solve | None]:
        pipeline = self._client(len(ids)).pipeline(transaction=False)
        for solve_id in ids:
            pipeline.hgetall(f"{PREFIX}solve:{solve_id}")
        records = zip(ids, pipeline.execute(), strict=True)
        return [Solve.from_fields(solve_id, fields) if fields else None for solve_id, fields in records]

    def outlines(self, ids: Sequence[str]) -> list[Solve]:
        """Records with only their status, request, owner and solver version, which are read several times faster."""
        names = ("status", "request", "owner", "solver_version")
        pipeline = self._client(len(ids)).pipeline(transaction=False)
        for solve_id in ids:
            pipeline.hmget(f"{PREFIX}solve:{solve_id}", names)
        records = ({n: it for n, it in zip(names, row, strict=True) if it is not None} for row in pipeline.execute())
        return [Solve.from_fields(solve_id, fields) for solve_id, fields in zip(ids, records, strict=True) if fields]

    def statuses(self, ids: Sequence[str]) -> list[str | None]:
        pipeline = self._client(len(ids)).pipeline(transaction=False)
        for solve_id in ids:
            pipeline.hget(f"{PREFIX}solve:{solve_id}", "status")
        return pipeline.execute()

    def counts(self) -> dict[str, int]:
        pipeline = self.redis.pipeline(transaction=False)
        for status in STATUSES:
            pipeline.zcard(f"{PREFIX}status:{status}")
        return dict(zip(STATUSES, pipeline.execute(), strict=True))

    def totals(self) -> dict[str, float]:
        return {name: float(value) for name, value in self.redis.hgetall(f"{PREFIX}totals").items()}

    def check(self) -> None:
        """A broker that is out of memory, or has become a replica, still answers whoever only reads."""
        self.redis.set(f"{PREFIX}probe", 1)

    def listen(self, channels: Sequence[str], heard: Callable[[str], object]) -> None:
        """Stays subscribed for ever, through restarts of the broker; meant for a daemon thread."""
        while True:
            try:
                with self.redis.pubsub(ignore_subscribe_messages=True) as subscription:
                    subscription.subscribe(*channels)
                    while True:
                        if message := subscription.get_message(timeout=30):
                            heard(message["data"])
                        else:
                            subscription.ping()  # notices a connection that died without a word
            except redis.RedisError:
                time.sleep(RECONNECT_SECONDS)

    def submit(self, requests: Mapping[str, Request], owner: str, lane: str, limit: int) -> None:
        """Queues, in this order, all the requests (by id) that need solving, or none."""
        points = [[key, json.dumps(it), json.dumps(index.listing_entries(key, it))] for key, it in requests.items()]
        seconds, microseconds = self._client(len(points)).time()
        deadline = seconds + microseconds / 1e6 + 0.75 * (BROKER_TIMEOUT if len(points) < MANY else BULK_TIMEOUT)
        try:
            answer = self._run("submit", owner, lane, limit, deadline, SOLVER_VERSION, points, solves=len(points))
        except (redis.ConnectionError, redis.TimeoutError) as error:
            raise UnansweredError(str(error)) from error
        if answer == "late":
            raise redis.TimeoutError("the broker came to the request too late")
        if answer == "full":
            raise QueueFullError(f"this would pass the limit of {limit} queued solves for one key")

    def offer(self, nodes: Mapping[str, int]) -> list[str]:
        """A solve for each free process of these workers: single requests before sweeps, and each lane in turn."""
        return self._run("offer", nodes)

    def start(self, solve_id: str, attempt: str, node: str) -> Solve | None:
        """None if the solve is no longer on offer."""
        fields = self._run("start", solve_id, attempt, node)
        return Solve.from_fields(solve_id, dict(zip(fields[::2], fields[1::2], strict=True))) if fields else None

    def renew(self, solve: Solve, progress: dict[str, Any] | None) -> bool:
        """False once the solve is no longer this attempt's: cancelled, deleted or given to another."""
        return bool(self._run("renew", solve.id, solve.attempt, progress))

    def succeed(self, solve: Solve, manifest: Manifest, stamp: str) -> bool:
        return bool(self._run("succeed", solve.id, solve.attempt, manifest.result, stamp, index.entries(manifest)))

    def fail(self, solve: Solve, error: dict[str, Any]) -> None:
        self._run("fail", solve.id, solve.attempt, error)

    def release(self, solve: Solve) -> None:
        self._run("release", solve.id, solve.attempt)

    def lose(self, solve_id: str, attempt: str) -> bool:
        """For an attempt whose process is known to have died."""
        return bool(self._run("lose", solve_id, attempt, MAX_ATTEMPTS, WORKER_LOST))

    def leases(self) -> list[tuple[str, float]]:
        """Each solve that was handed to Celery, with its count of heartbeats, which is 0 until it starts."""
        return self.redis.zrange(f"{PREFIX}leases", 0, -1, withscores=True)

    def at_work(self, processes: int) -> int:
        """How many of a worker's processes may have a solve."""
        return min(processes, len(self.leases()) or 1)

    def reap(self, solve_id: str, beats: float) -> bool:
        """Takes a solve back if its count is still this. True if that cost it an attempt."""
        return bool(self._run("reap", solve_id, beats, MAX_ATTEMPTS, WORKER_LOST))

    def cancel(self, ids: Sequence[str], lane: str = "") -> int:
        return self._run("cancel", ids, lane, CANCELLED, solves=len(ids))

    def delete(self, solve_id: str) -> None:
        self._run("delete", solve_id)

    def is_indexed(self) -> bool:
        return bool(self.redis.exists(INDEXED))

    def mark_indexed(self) -> None:
        for mark in (STORE_SEEN, INDEXED):
            self.redis.set(mark, 1, nx=True)

    def knows_a_store(self) -> bool:
        return bool(self.redis.exists(STORE_SEEN) or self.counts()["succeeded"])

    def restore(self, manifest: Manifest) -> None:
        # No listing has the attempt's name for a stamp, so the first reader verifies the result.
        fields = _fields(manifest, stamp=manifest.attempt)
        self._run("restore", manifest.id, "succeeded", manifest.created, index.entries(manifest), *fields)

    def restore_deleted(self, solve_id: str) -> None:
        self._run("restore", solve_id, DELETED, 0, [])

    def confirm(self, solve: Solve, manifest: Manifest, stamp: str) -> None:
        self._run("confirm", solve.id, solve.status, solve.stamp, index.entries(manifest), *_fields(manifest, stamp))

    def condemn(self, solve: Solve, error: UnreadableError) -> None:
        entries = [*index.listing_entries(solve.id, solve.request), index.Entry(index.CONDEMNED, "0", solve.id)]
        self._run("condemn", solve.id, solve.status, solve.stamp, entries, error.record())

    def condemned(self) -> list[str]:
        return self.redis.zrange(PREFIX + index.CONDEMNED, 0, -1)

    def around(self, keys: Sequence[str], score: float, count: int) -> set[str]:
        """Of each set, so many members on either side of the score."""
        pipeline = self.redis.pipeline(transaction=False)
        for key in keys:
            pipeline.zrangebyscore(PREFIX + key, score, "+inf", 0, count)
            pipeline.zrevrangebyscore(PREFIX + key, score, "-inf", 0, count)
        return {member for found in pipeline.execute() for member in found}

    def newest(self, statuses: Sequence[str], before: str, count: int) -> list[str]:
        """Members that hold a time of submission, and then an id."""
        pipeline = self.redis.pipeline()
        for status in set(statuses):
            pipeline.zrevrangebylex(f"{PREFIX}status:{status}", f"({before}" if before else "+", "-", 0, count)
        return sorted((member for members in pipeline.execute() for member in members), reverse=True)[:count]

    def between(self, key: str, low: str, high: str, count: int) -> list[str]:
        """The first members that lie strictly between two texts."""
        return self.redis.zrangebylex(PREFIX + key, f"({low}", f"({high}", 0, count)

    def count_between(self, key: str, low: str, high: str) -> int:
        return self.redis.zlexcount(PREFIX + key, f"({low}", f"({high}")


def _fields(manifest: Manifest, stamp: str) -> list[object]:
    """Names and values in turn."""
    names = ("request", "result", "owner", "started", "finished", "solver_version")
    return ["stamp", stamp, *(part for name in names for part in (name, getattr(manifest, name)))]
