"""A sweep: a list of solves that one person asked for together. It never changes, and is kept in the store."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from worker.catalog import Catalog
from worker.records import DELETED, ID_PATTERN, STATUSES, Request, Solve, Status, content_id, solve_id_of
from worker.store import Store

# What stands for a point that has no record of its own: (status, code, message).
ABSENT = {
    DELETED: ("cancelled", "deleted", "The solve was deleted. Submit the sweep again to have it solved anew."),
    None: ("failed", "lost", "The broker was emptied before this point had a result. Submit the sweep again."),
}


@dataclass(frozen=True)
class Sweep:
    id: str
    owner: str
    solves: list[str]
    requests: list[Request]
    columns: list[dict[str, Any]]  # for each point, what the user's table says of it beside the request; or empty

    @classmethod
    def of(cls, requests: list[Request], owner: str, columns: Sequence[Mapping[str, Any]] = ()) -> "Sweep":
        solves = [solve_id_of(request) for request in requests]
        own = [dict(row) for row in columns] if any(columns) else []
        return cls(content_id([owner, solves, *_pairs(own)]), owner, solves, requests, own)

    @classmethod
    def load(cls, store: Store, sweep_id: str) -> "Sweep | None":
        document = store.read_document(f"sweeps/{sweep_id}.json") if ID_PATTERN.fullmatch(sweep_id) else None
        if not document:
            return None
        columns = [dict(pairs) for pairs in document.get("columns", [])]
        return cls(document["id"], document["owner"], document["solves"], document["requests"], columns)

    def save(self, store: Store) -> None:
        document = {"id": self.id, "owner": self.owner, "solves": self.solves, "requests": self.requests}
        store.write_document(
            f"sweeps/{self.id}.json", document | ({"columns": _pairs(self.columns)} if self.columns else {})
        )

    def statuses(self, catalog: Catalog) -> list[str]:
        catalog.ensure_index()
        return [ABSENT[it][0] if it in ABSENT else str(it) for it in catalog.jobs.statuses(self.solves)]

    def points(self, catalog: Catalog) -> list[Solve]:
        catalog.ensure_index()
        points = []
        for solve_id, request, solve in zip(
            self.solves, self.requests, catalog.jobs.get_many(self.solves), strict=True
        ):
            if solve is None or solve.status == DELETED:
                status, code, message = ABSENT[solve.status if solve else None]
                solve = Solve(solve_id, status, request, error={"code": code, "message": message})
            points.append(solve)
        return points


def _pairs(columns: list[dict[str, Any]]) -> list[list[tuple[str, Any]]]:
    """Stored JSON has its keys sorted, but the user's columns keep their order."""
    return [list(row.items()) for row in columns]


def count_statuses(statuses: Sequence[str]) -> dict[str, int]:
    counts = Counter(statuses)
    return {status: counts[status] for status in STATUSES}


def overall_status(counts: dict[str, int]) -> Status:
    if counts["queued"] == sum(counts.values()):
        return "queued"
    if counts["queued"] or counts["running"]:
        return "running"
    return "cancelled" if counts["cancelled"] else "failed" if counts["failed"] else "succeeded"
