"""The records and the queue, kept in the broker. The rules are in jobs.lua; this is their Python face."""

import json
import secrets
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from importlib.resources import files
from typing import Any

import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from worker import index
from worker.index import PREFIX
from worker.records import DELETED, STATUSES, Request, Solve
from worker.store import Manifest

MAX_ATTEMPTS = 3
BROKER_TIMEOUT = 4  # seconds; long for a broker that is well, short for a user who waits for a 503
RECONNECT_SECONDS = 0.5


class QueueFullError(Exception):
    """The owner has as many queued solves as one may have."""


def single_lane(owner: str) -> str:
    return f"single:{owner}"


def sweep_lane(sweep_id: str) -> str:
    return f"sweep:{sweep_id}"


class Jobs:
    def __init__(self, broker_url: str) -> None:
        self.redis: Any = redis.Redis.from_url(
            broker_url,
            decode_responses=True,
            protocol=2,
            socket_timeout=BROKER_TIMEOUT,
            socket_connect_timeout=BROKER_TIMEOUT,
            retry=Retry(NoBackoff(), 1, (redis.ConnectionError,)),  # once, for a connection from before a restart
        )
        self._script = self.redis.register_script((files("worker") / "jobs.lua").read_text())
        database = self.redis.get_connection_kwargs().get("db", 0)  # channels are shared by all databases
        self._channels = f"{PREFIX}{database}"
        self.changes_channel = f"{self._channels}:changes"

    def _run(self, operation: str, *arguments: object) -> Any:
        encoded = [value if isinstance(value, str) else json.dumps(value, allow_nan=False) for value in arguments]
        return self._script(args=[self.changes_channel, operation, *encoded])

    def get(self, solve_id: str) -> Solve | None:
        fields = self.redis.hgetall(f"{PREFIX}solve:{solve_id}")
        return Solve.from_fields(solve_id, fields) if fields else None

    def get_many(self, ids: Sequence[str]) -> list[Solve | None]:
        pipeline = self.redis.pipeline(transaction=False)
        for solve_id in ids:
            pipeline.hgetall(f"{PREFIX}solve:{solve_id}")
        records = zip(ids, pipeline.execute(), strict=True)
        return [Solve.from_fields(solve_id, fields) if fields else None for solve_id, fields in records]

    def statuses(self, ids: Iterable[str]) -> list[str | None]:
        pipeline = self.redis.pipeline(transaction=False)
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

    def workers_channel(self, host: str = "") -> str:
        return f"{self._channels}:workers:{host}"

    def workers(self, host: str = "") -> int:
        """The processes that can take a solve. Each stays subscribed to a channel, so a dead one drops out at once."""
        return self.redis.pubsub_numsub(self.workers_channel(host))[0][1]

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

    def submit(self, requests: Mapping[str, Request], owner: str, lane: str, limit: int) -> int:
        """Queues, in this order, the requests (by id) that need solving, and gives their number."""
        points = [[key, json.dumps(it), json.dumps(index.listing_entries(key, it))] for key, it in requests.items()]
        queued = self._run("submit", owner, lane, limit, points)
        if queued < 0:
            raise QueueFullError(f"this would pass the limit of {limit} queued solves for one key")
        return queued

    def claim(self, worker: str, lease_seconds: float) -> Solve | None:
        """The next solve: single requests before sweeps, and the lanes of each kind in turn."""
        claimed = self._run("claim", worker, secrets.token_hex(6), lease_seconds)
        if claimed is None:
            return None
        solve_id, fields = claimed
        return Solve.from_fields(solve_id, dict(zip(fields[::2], fields[1::2], strict=True)))

    def renew(self, solve: Solve, lease_seconds: float, progress: dict[str, Any] | None) -> bool:
        """False once the solve is no longer this attempt's: cancelled, deleted or given to another."""
        return bool(self._run("renew", solve.id, solve.attempt, lease_seconds, progress))

    def succeed(self, solve: Solve, manifest: Manifest, stamp: str) -> bool:
        return bool(self._run("succeed", solve.id, solve.attempt, manifest.result, stamp, index.entries(manifest)))

    def fail(self, solve: Solve, error: dict[str, Any]) -> None:
        self._run("fail", solve.id, solve.attempt, error)

    def release(self, solve: Solve) -> None:
        self._run("release", solve.id, solve.attempt)

    def reap(self) -> list[str]:
        """Takes back the solves whose lease has run out, and gives their ids."""
        message = (
            f"The worker died in each of {MAX_ATTEMPTS} attempts at this solve, perhaps for lack of memory. "
            "Try a coarser grid or a lower accuracy, or submit it again."
        )
        return self._run("reap", MAX_ATTEMPTS, {"code": "worker_lost", "message": message})

    def cancel(self, ids: Sequence[str], lane: str = "") -> int:
        error = {"code": "cancelled", "message": "The solve was cancelled. It can be submitted again."}
        return self._run("cancel", ids, lane, error)

    def delete(self, solve_id: str) -> None:
        self._run("delete", solve_id)

    def restore(self, manifest: Manifest) -> None:
        # No listing has the attempt's name for a stamp, so the first reader verifies the result.
        fields = {name: getattr(manifest, name) for name in ("request", "result", "owner", "started", "finished")}
        pairs = [part for pair in {**fields, "stamp": manifest.attempt}.items() for part in pair]
        self._run("restore", manifest.id, "succeeded", manifest.created, index.entries(manifest), *pairs)

    def restore_deleted(self, solve_id: str) -> None:
        self._run("restore", solve_id, DELETED, 0, [])

    def restamp(self, solve: Solve, stamp: str) -> None:
        self._run("restamp", solve.id, solve.stamp, stamp)

    def condemn(self, solve: Solve, reason: str) -> None:
        error = {"code": "damaged", "message": f"The stored result is damaged: {reason}. Submit the request again."}
        self._run("condemn", solve.id, solve.stamp, error, index.listing_entries(solve.id, solve.request))
