"""The records and the queue, kept in the broker. The rules are in the SCRIPTS; this is their Python face."""

import json
import time
from collections.abc import Callable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import redis

from lwcore import SOLVER_VERSION
from lwcore.declared.cost import UNKNOWN
from lwcore.requests.answers import cost_of
from lwcore.requests.fields import kind_of
from worker import index
from worker.broker import BROKER_TIMEOUT, PREFIX, RECONNECT_SECONDS, channel, connect
from worker.edition import EDITION
from worker.filters import Filter, facts
from worker.ledger import CANCELLED, MAX_ATTEMPTS, WORKER_LOST
from worker.ledger import single_lane as single_lane
from worker.ledger import sweep_lane as sweep_lane
from worker.records import DELETED, STATUSES, Request, Solve, id_in
from worker.space import UNFINISHED, Holding
from worker.store import Manifest, UnreadableError

MANY = 200  # solves in one call, from which on the broker gets BULK_TIMEOUT
BULK_TIMEOUT = 60  # seconds; the largest sweep takes a fraction of one on an idle machine
STRETCH = 500  # records that one call of the upkeep goes through, while all others wait
SIFTED = 2000  # the same for a listing, which does far less with each
SCRIPTS = ("turns.lua", "jobs.lua", "upkeep.lua")  # the parts of one
INDEXED = f"{PREFIX}indexed"  # missing in a broker that is new or was emptied
STORE_SEEN = f"{PREFIX}store-seen"


class QueueFullError(Exception):
    """The owner has as many queued solves as one may have."""


class UnansweredError(redis.RedisError):
    """The broker was sent a request and gave no answer. It holds all of the request or none."""


def weighed(request: Request) -> tuple[str, str, str]:
    """Its weight, bytes and seconds, for turns.lua."""
    try:
        cost = cost_of(request)
    except (KeyError, TypeError, ValueError):  # of another release; the attempt will say what is wrong with it
        cost = UNKNOWN
    return "heavy" if cost.is_heavy else "light", f"{cost.bytes:.0f}", f"{cost.seconds:.2f}"


class Jobs:
    def __init__(self, broker_url: str) -> None:
        self.redis, self._patient = connect(broker_url), connect(broker_url, BULK_TIMEOUT)
        self._script = self.redis.register_script("".join((files("worker") / it).read_text() for it in SCRIPTS))
        self.changes_channel = channel(self.redis, "changes")

    def _client(self, solves: int) -> Any:
        return self.redis if solves < MANY else self._patient

    def run(self, operation: str, *arguments: object, solves: int = 1) -> Any:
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
        points = [
            [key, json.dumps(it), json.dumps(index.listing_entries(key, it)), facts(it), *weighed(it)]
            for key, it in requests.items()
        ]
        seconds, microseconds = self._client(len(points)).time()
        deadline = seconds + microseconds / 1e6 + 0.75 * (BROKER_TIMEOUT if len(points) < MANY else BULK_TIMEOUT)
        try:
            answer = self.run(
                "submit", owner, lane, limit, deadline, SOLVER_VERSION, EDITION, points, solves=len(points)
            )
        except (redis.ConnectionError, redis.TimeoutError) as error:
            raise UnansweredError(str(error)) from error
        if answer == "late":
            raise redis.TimeoutError("the broker came to the request too late")
        if answer == "full":
            raise QueueFullError(f"this would pass the limit of {limit} queued solves for one key")

    def offer(self, nodes: Sequence[Mapping[str, Any]]) -> list[list[str]]:
        """All that these workers can start now, as pairs of a solve's id and a worker's name. See turns.lua."""
        return self.run("offer", EDITION, nodes)

    def decline(self, solve_id: str, node: str) -> None:
        self.run("decline", solve_id, node)

    def start(self, solve_id: str, attempt: str, node: str) -> Solve | None:
        """None if the solve is no longer on offer."""
        fields = self.run("start", solve_id, attempt, node)
        return Solve.from_fields(solve_id, dict(zip(fields[::2], fields[1::2], strict=True))) if fields else None

    def renew(self, solve: Solve, progress: dict[str, Any] | None) -> bool:
        """False once the solve is no longer this attempt's: cancelled, deleted or given to another."""
        return bool(self.run("renew", solve.id, solve.attempt, progress))

    def succeed(self, solve: Solve, manifest: Manifest, stamp: str) -> bool:
        indexed = index.entries(manifest), facts(manifest.request, manifest.result)
        return bool(self.run("succeed", solve.id, solve.attempt, manifest.result, stamp, *indexed))

    def fail(self, solve: Solve, error: dict[str, Any]) -> None:
        self.run("fail", solve.id, solve.attempt, error)

    def release(self, solve: Solve) -> None:
        self.run("release", solve.id, solve.attempt)

    def release_all(self, node: str) -> None:
        self.run("release_all", node)

    def lose(self, solve_id: str, attempt: str, error: Mapping[str, str] = WORKER_LOST) -> bool:
        """For an attempt that has come to nothing, as when its process died. The last one fails with the error."""
        return bool(self.run("lose", solve_id, attempt, MAX_ATTEMPTS, error))

    def leases(self) -> list[tuple[str, float]]:
        """Each solve that was handed to Celery, with its count of heartbeats, which is 0 until it starts."""
        return self.redis.zrange(f"{PREFIX}leases", 0, -1, withscores=True)

    def at_work(self, processes: int) -> int:
        """How many of a worker's processes may have a solve."""
        return min(processes, len(self.leases()) or 1)

    def reap(self, solve_id: str, beats: float) -> bool:
        """Takes a solve back if its count is still this. True if that cost it an attempt."""
        return bool(self.run("reap", solve_id, beats, MAX_ATTEMPTS, WORKER_LOST))

    def cancel(self, ids: Sequence[str], lane: str = "") -> int:
        return self.run("cancel", ids, lane, CANCELLED, solves=len(ids))

    def delete(self, solve_id: str) -> None:
        self.run("delete", solve_id)

    def has_expired(self, lane: str) -> bool:
        """Whether points of this sweep were cancelled so long ago that their records are gone."""
        return bool(self.redis.sismember(f"{PREFIX}expired", lane))

    def holdings(self) -> list[Holding]:
        """Every solve that has succeeded or failed. Cancelled ones take no space, and expire."""
        found, names = [], ("request", "owner", "solver_version", "finished", "size")
        for status in ("succeeded", "failed"):
            after = "-"
            while rows := json.loads(self.run("rows", status, after, SIFTED, *names, solves=SIFTED)):
                after = f"({rows[-1][0]}"
                for member, request, owner, version, finished, size in (row for row in rows if row[1]):
                    kind = kind_of(json.loads(request)) if status == "succeeded" else UNFINISHED
                    size = int(size) if size else None
                    found.append(Holding(id_in(member), kind, owner, version or "1", float(finished or 0), size))
        return found

    def note_sizes(self, sizes: Mapping[str, int]) -> None:
        ids = [*sizes]
        notes = [[key, status, "size", str(sizes[key])] for key, status in zip(ids, self.statuses(ids), strict=True)]
        for start in range(0, len(notes), STRETCH):
            self.run("annotate", notes[start : start + STRETCH], solves=STRETCH)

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
        self.run("restore", manifest.id, "succeeded", manifest.created, index.entries(manifest), *fields)

    def restore_deleted(self, solve_id: str) -> None:
        self.run("restore", solve_id, DELETED, 0, [])

    def confirm(self, solve: Solve, manifest: Manifest, stamp: str) -> None:
        self.run("confirm", solve.id, solve.status, solve.stamp, index.entries(manifest), *_fields(manifest, stamp))

    def condemn(self, solve: Solve, error: UnreadableError) -> None:
        entries = [*index.listing_entries(solve.id, solve.request), index.Entry(index.CONDEMNED, "0", solve.id)]
        self.run("condemn", solve.id, solve.status, solve.stamp, entries, facts(solve.request), error.record())

    def condemned(self) -> list[str]:
        return self.redis.zrange(PREFIX + index.CONDEMNED, 0, -1)

    def around(self, keys: Sequence[str], score: float, count: int) -> set[str]:
        """Of each set, so many members on either side of the score."""
        pipeline = self.redis.pipeline(transaction=False)
        for key in keys:
            pipeline.zrangebyscore(PREFIX + key, score, "+inf", 0, count)
            pipeline.zrevrangebyscore(PREFIX + key, score, "-inf", 0, count)
        return {member for found in pipeline.execute() for member in found}

    def newest(self, wanted: Filter, before: str, count: int) -> list[str]:
        """Members that hold a time of submission, and then an id. A few may yet fail the filter."""
        start, found = f"({before}" if before else "+", list[str]()
        for status in set(wanted.statuses):
            end = f"({found[-1]}" if len(found) == count else "-"
            found += self._sift(wanted, "ZREVRANGEBYLEX", f"status:{status}", start, end, count)
            found = sorted(found, reverse=True)[:count]
        return found

    def between(self, wanted: Filter, key: str, low: str, high: str, count: int) -> list[str]:
        """Likewise, the first members that lie strictly between two texts."""
        return self._sift(wanted, "ZRANGEBYLEX", key, f"({low}", f"({high}", count)

    def _sift(self, wanted: Filter, command: str, key: str, start: str, end: str, count: int) -> list[str]:
        found, stretch = list[str](), min(count, SIFTED)
        while True:
            passed, *last = self.run("sift", command, key, start, end, stretch, count - len(found), wanted.tests())
            found += passed
            if not last:
                return found
            start, stretch = f"({last[0]}", SIFTED

    def count_between(self, key: str, low: str, high: str) -> int:
        return self.redis.zlexcount(PREFIX + key, f"({low}", f"({high}")


def _fields(manifest: Manifest, stamp: str) -> list[object]:
    """Names and values in turn."""
    names = ("request", "result", "owner", "started", "finished", "solver_version")
    stored = (part for name in names for part in (name, getattr(manifest, name)))
    return ["stamp", stamp, "facts", facts(manifest.request, manifest.result), *stored]
