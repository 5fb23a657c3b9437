"""Which workers can take a solve.

While its Celery consumer runs, a worker stays subscribed to a channel named after itself and the time of its latest
beat. So one that dies drops out at once and one that hangs within seconds, and nothing is written to the broker's disk.
"""

import socket
from contextlib import suppress
from typing import Any, NamedTuple

from redis import RedisError

from lwcore import SOLVER_VERSION
from worker.broker import channel

BEAT_SECONDS = 1.0
SILENT_SECONDS = 10  # without a beat, after which a worker no longer counts


class Beat(NamedTuple):
    time: str
    processes: str
    solver_version: str
    node: str


def _beats(client: Any) -> list[Beat]:
    prefix = channel(client, "worker ")
    names, (now, _) = client.pipeline(transaction=False).pubsub_channels(f"{prefix}*").time().execute()
    beats = {beat.node: beat for beat in (Beat(*name.removeprefix(prefix).split(" ", 3)) for name in sorted(names))}
    return [beat for beat in beats.values() if abs(now - int(beat.time)) < SILENT_SECONDS]


def nodes(client: Any) -> dict[str, int]:
    """The number of processes of each worker, by its name in Celery."""
    return {beat.node: int(beat.processes) for beat in _beats(client)}


def count_workers(client: Any, only_here: bool = False) -> int:
    """One with another version of the solver does not count: all it can do with a solve is to say so."""
    host = f"@{socket.gethostname()}" if only_here else ""
    useful = (beat for beat in _beats(client) if beat.solver_version == SOLVER_VERSION and beat.node.endswith(host))
    return sum(int(beat.processes) for beat in useful)


class Presence:
    def __init__(self, client: Any, node: str) -> None:
        self._client, self._node = client, node
        self._subscription = client.pubsub()
        self._name = ""

    def beat(self, processes: int) -> None:
        try:
            beat = Beat(str(self._client.time()[0]), str(processes), SOLVER_VERSION, self._node)
            name = channel(self._client, " ".join(["worker", *beat]))
            if name != self._name:
                self._change(self._subscription.subscribe, name)
                if self._name:
                    self._change(self._subscription.unsubscribe, self._name)
                self._name = name
        except RedisError:
            self.withdraw()
            raise

    def withdraw(self) -> None:
        self._name = ""
        with suppress(RedisError):
            self._subscription.reset()

    def _change(self, command: Any, name: str) -> None:
        """Waits for the broker's word, so that the worker counts from now on."""
        command(name)
        self._subscription.get_message(timeout=BEAT_SECONDS)
        while self._subscription.get_message():
            pass
