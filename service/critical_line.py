"""The line of the pairing instability, computed once for each version of the solver and kept in the store."""

import threading
from contextlib import suppress
from typing import Any

import lwcore
from worker.blobs import StoreError
from worker.store import DamagedError, Store

KEY = f"critical-line/{lwcore.SOLVER_VERSION}.json"


class CriticalLine:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._lock = threading.Lock()
        self._points: list[dict[str, Any]] | None = None

    def points(self) -> list[dict[str, Any]]:
        with self._lock:
            if self._points is None:
                self._points = self._stored() or self._computed()
            return self._points

    def _stored(self) -> list[dict[str, Any]] | None:
        with suppress(DamagedError):
            return (self._store.read_document(KEY) or {}).get("points")
        return None

    def _computed(self) -> list[dict[str, Any]]:
        points = lwcore.critical_line()
        with suppress(StoreError):
            self._store.write_document(KEY, {"points": points})
        return points
