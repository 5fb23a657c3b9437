"""The ledger of a local folder. Whoever holds a solve's lock may work on it, so there are no leases to run out."""

import secrets
import time
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from lwcore import SOLVER_VERSION
from worker import index
from worker.blobs import StoreError
from worker.filters import Filter
from worker.ledger import CANCELLED
from worker.local.records import Records
from worker.local.seeds import Seeds
from worker.records import Request, Solve
from worker.space import Holding
from worker.store import Manifest, UnreadableError


class FolderLedger:
    def __init__(self, folder: Path) -> None:
        self.records = Records(folder)
        self._seeds = Seeds(folder / "local" / "seeds", self.records.store)
        self._stamps: dict[str, str] = {}  # of the results that this process has verified
        self._unwritten: dict[str, Solve] = {}  # failures that the folder would not take
        self._reported: dict[str, Any] | None = None

    def get(self, solve_id: str) -> Solve | None:
        if (solve := self._unwritten.get(solve_id) or self.records.read(solve_id)[0]) is None:
            return None
        if solve.status == "succeeded":
            return replace(solve, stamp=self._stamps.get(solve_id, solve.attempt))
        if solve.status != "running":
            return solve
        if self.records.is_worked_on(solve_id):
            return replace(solve, progress=self.records.progress(solve_id))
        return replace(solve, status="queued", started=None)

    def get_many(self, ids: Sequence[str]) -> list[Solve | None]:
        return [self.get(solve_id) for solve_id in ids]

    def statuses(self, ids: Sequence[str]) -> list[str | None]:
        return [solve.status if solve else None for solve in self.get_many(ids)]

    # For the routes

    def submit(self, requests: Mapping[str, Request], owner: str, lane: str, limit: int) -> None:
        for solve_id, request in requests.items():
            self._unwritten.pop(solve_id, None)
            solve, lanes = self.records.read(solve_id)
            if solve is None or (solve.ended and solve.status != "succeeded"):
                new = Solve(solve_id, "queued", request, owner, created=time.time(), solver_version=SOLVER_VERSION)
                self.records.write(new, [lane])
            elif not solve.ended and lane not in lanes:
                self.records.write(solve, [*lanes, lane])

    def cancel(self, ids: Sequence[str], lane: str = "") -> int:
        """With a sweep's lane, spares the solves that were also asked for on their own or by another sweep."""
        count = 0
        for solve, lanes in map(self.records.read, ids):
            if solve and not solve.ended:
                others = [it for it in lanes if lane and it != lane]
                cancelled = replace(solve, status="cancelled", error=CANCELLED, finished=time.time())
                self.records.write(solve if others else cancelled, others)
                count += not others
        return count

    def delete(self, solve_id: str) -> None:
        self._unwritten.pop(solve_id, None)
        self.records.remove(solve_id)

    def has_expired(self, lane: str) -> bool:
        return False

    def holdings(self) -> list[Holding]:
        return [it for it in self.records.holdings() if self.statuses([it.id])[0] in ("succeeded", "failed")]

    def note_sizes(self, sizes: Mapping[str, int]) -> None:
        """They are measured each time."""

    # For an attempt, whose process holds the solve's lock

    def start(self, solve_id: str) -> Solve | None:
        solve, lanes = self.records.read(solve_id)
        if solve is None or solve.ended:
            return None
        begun: dict[str, Any] = {
            "attempt": secrets.token_hex(6),
            "attempts": solve.attempts + 1,
            "started": time.time(),
        }
        self.records.write(solve := replace(solve, status="running", **begun), lanes)
        return solve

    def renew(self, solve: Solve, progress: dict[str, Any] | None) -> bool:
        if (now := self.records.read(solve.id)[0]) is None or now.ended:
            return False
        if progress != self._reported:
            self.records.report(solve.id, progress)
            self._reported = progress
        return True

    def succeed(self, solve: Solve, manifest: Manifest, stamp: str) -> bool:
        self._seeds.add(manifest)
        self.confirm(solve, manifest, stamp)
        self.records.remove(solve.id, "lock")  # whoever gets the old one or a new one finds the result
        return True

    def fail(self, solve: Solve, error: dict[str, Any]) -> None:
        if (now := self.records.read(solve.id)[0]) and not now.ended:
            self._record_failure(replace(now, status="failed", error=error, finished=time.time()))

    def release(self, solve: Solve) -> None:
        """Without its lock, a running solve counts as queued."""

    def at_work(self, processes: int) -> int:
        return processes

    # For the catalog. Results are read from the store itself, so nothing has to be restored.

    def is_indexed(self) -> bool:
        return True

    def mark_indexed(self) -> None: ...

    def knows_a_store(self) -> bool:
        return False

    def restore(self, manifest: Manifest) -> None: ...

    def restore_deleted(self, solve_id: str) -> None: ...

    def confirm(self, solve: Solve, manifest: Manifest, stamp: str) -> None:
        self._stamps[solve.id] = stamp
        if solve.status != "succeeded":
            self.delete(solve.id)

    def condemn(self, solve: Solve, error: UnreadableError) -> None:
        self._record_failure(replace(solve, status="failed", result=None, error=error.record()))

    def condemned(self) -> list[str]:
        """Each is looked at again whenever it is asked for."""
        return []

    def _record_failure(self, solve: Solve) -> None:
        self._unwritten[solve.id] = solve
        with suppress(StoreError):
            self.records.write(solve, [])
            del self._unwritten[solve.id]

    # The sorted sets. A listing reads every manifest once.

    def around(self, keys: Sequence[str], score: float, count: int) -> set[str]:
        return self._seeds.around(keys, score, count)

    def newest(self, wanted: Filter, before: str, count: int) -> list[str]:
        members = (f"{it.created:018.6f}{it.id}" for it in self._listed(wanted))
        return sorted((it for it in members if not before or it < before), reverse=True)[:count]

    def between(self, wanted: Filter, key: str, low: str, high: str, count: int | None) -> list[str]:
        solves = self._listed(wanted)
        entries = (entry for it in solves for entry in index.listing_entries(it.id, it.request, it.result))
        return sorted(it.member for it in entries if it.key == key and low < it.member < high)[:count]

    def count_between(self, key: str, low: str, high: str) -> int:
        return len(self.between(Filter(), key, low, high, None))

    def _listed(self, wanted: Filter) -> list[Solve]:
        return [it for it in self.get_many([*self.records.ids()]) if it and wanted.admits(it)]
