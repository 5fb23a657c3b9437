"""Which workers can take a solve, and why the others cannot.

While its Celery consumer runs, a worker stays subscribed to a channel whose name is its latest beat. So one that dies
drops out at once and one that hangs within seconds, and nothing is written to the broker's disk.
"""

import json
import socket
from contextlib import suppress
from typing import Any, NamedTuple

from redis import RedisError

from lwcore import SOLVER_VERSION, __version__
from worker.broker import channel
from worker.edition import EDITION

BEAT_SECONDS = 1.0
SILENT_SECONDS = 10  # without a beat, after which a worker no longer counts


class Beat(NamedTuple):
    """A later release may add fields, and must keep these."""

    name: str  # of the worker in Celery, and of its own queue there
    processes: int
    spare: int = 0  # further processes, for light solves while the others are taken for long
    memory: float = 0  # bytes, for its heavy solves together
    trouble: str = ""
    unchecked_seconds: int = 0  # since it last wrote to its store
    release: str = __version__
    solver_version: str = SOLVER_VERSION
    edition: str = EDITION
    time: int = 0

    @property
    def objection(self) -> str:
        """Why it is handed no solve by this release, if it is not."""
        if self.solver_version != SOLVER_VERSION:
            return f"it has solver version {self.solver_version}, and the API has {SOLVER_VERSION}"
        if self.edition != EDITION:
            return (
                f"its version of lwspectra ({self.release or 'an earlier one'}) differs from the API's ({__version__})"
            )
        return self.trouble


def _beat_of(text: str) -> Beat:
    return Beat(**{name: value for name, value in json.loads(text).items() if name in Beat._fields})


def _released_beat(text: str) -> Beat:
    """Of a worker that takes its tasks from one queue shared by all."""
    time, processes, solver_version, name = text.split(" ", 3)
    return Beat(name, int(processes), release="", solver_version=solver_version, edition="", time=int(time))


def beats(client: Any) -> list[Beat]:
    readers = {channel(client, "node "): _beat_of, channel(client, "worker "): _released_beat}
    pipeline = client.pipeline(transaction=False)
    for prefix in readers:
        pipeline.pubsub_channels(f"{prefix}*")
    *channels, (now, _) = pipeline.time().execute()
    found = []
    for (prefix, read), names in zip(readers.items(), channels, strict=True):
        found += [read(name.removeprefix(prefix)) for name in names]
    latest = {beat.name: beat for beat in sorted(found, key=lambda it: (it.time, it.trouble))}
    return [beat for beat in latest.values() if abs(now - beat.time) < SILENT_SECONDS]


def fit_workers(client: Any) -> list[Beat]:
    return [beat for beat in beats(client) if not beat.objection]


def count_workers(client: Any, only_here: bool = False) -> int:
    host = f"@{socket.gethostname()}" if only_here else ""
    return sum(beat.processes for beat in fit_workers(client) if beat.name.endswith(host))


class Presence:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._subscription = client.pubsub()
        self._name = ""

    def beat(self, beat: Beat) -> None:
        try:
            name = channel(self._client, "node " + json.dumps(beat._asdict() | {"time": self._client.time()[0]}))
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
