"""Which workers can take a solve.

While its Celery consumer runs, a worker stays subscribed to a channel named after itself and the time of its latest
beat. So one that dies drops out at once and one that hangs within seconds, and nothing is written to the broker's disk.
"""

import socket
from contextlib import suppress
from typing import Any

from redis import RedisError

from worker.broker import channel

BEAT_SECONDS = 1.0
SILENT_SECONDS = 10  # without a beat, after which a worker no longer counts


def nodes(client: Any) -> dict[str, int]:
    """The number of processes of each worker, by its name in Celery."""
    prefix = channel(client, "worker ")
    names, (now, _) = client.pipeline(transaction=False).pubsub_channels(f"{prefix}*").time().execute()
    beats = (name.removeprefix(prefix).split(" ", 2) for name in names)
    return {node: int(processes) for time, processes, node in beats if abs(now - int(time)) < SILENT_SECONDS}


def count_workers(client: Any, only_here: bool = False) -> int:
    host = f"@{socket.gethostname()}" if only_here else ""
    return sum(processes for node, processes in nodes(client).items() if node.endswith(host))


class Presence:
    def __init__(self, client: Any, node: str) -> None:
        self._client, self._node = client, node
        self._subscription = client.pubsub()
        self._name = ""

    def beat(self, processes: int) -> None:
        try:
            name = channel(self._client, f"worker {self._client.time()[0]} {processes} {self._node}")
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
