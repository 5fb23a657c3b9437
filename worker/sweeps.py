"""A sweep: a list of solves that one person asked for together. It never changes, and is kept in the store."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

from lwcore import SOLVER_VERSION
from worker.catalog import Catalog
from worker.ledger import CANCELLED, sweep_lane
from worker.records import DELETED, ID_PATTERN, STATUSES, Request, Solve, Status, content_id, solve_id_of
from worker.store import DamagedError, Store, UnreadableError

REFUSED = "invalid_request"
EXPIRED = "expired"
MOST_RECALLED = 32  # points without a record that are looked for in the store; the janitor finds any number
# What stands for a point that has no record of its own: (status, code, message).
ABSENT = {
    DELETED: ("cancelled", "deleted", "The solve was deleted. Submit the sweep again to have it solved anew."),
    EXPIRED: ("cancelled", CANCELLED["code"], CANCELLED["message"]),
    None: (
        "failed",
        "lost",
        "The broker was emptied, or forgot this point, before it had a result. Submit the sweep again.",
    ),
}


@dataclass(frozen=True)
class Sweep:
    id: str
    owner: str
    solves: list[str]
    requests: list[Request]
    carried: dict[str, list[str]]  # the user's own columns: for each heading, a text for each point
    refused: dict[str, str] = field(default_factory=dict)  # by an id that no solve has: why that point is invalid
    found: list[str] = field(default_factory=list)  # the solves that others had asked for before it

    @classmethod
    def of(
        cls,
        requests: list[Request],
        owner: str,
        carried: Mapping[str, list[str]] | None = None,
        refused: Mapping[int, str] | None = None,
    ) -> "Sweep":
        own, why = dict(carried or {}), refused or {}
        solves = [content_id([why[n], it]) if n in why else solve_id_of(it) for n, it in enumerate(requests)]
        by_id = {solves[n]: message for n, message in why.items()}
        return cls(content_id([owner, solves, *own.items()]), owner, solves, requests, own, by_id)

    @classmethod
    def load(cls, store: Store, sweep_id: str) -> "Sweep | None":
        document = store.read_document(f"sweeps/{sweep_id}.json") if ID_PATTERN.fullmatch(sweep_id) else None
        if not document:
            return None
        carried = dict(document.get("carried", []))
        return cls(
            document["id"],
            document["owner"],
            document["solves"],
            document["requests"],
            carried,
            document.get("refused", {}),
            document.get("found", []),
        )

    def save(self, store: Store) -> None:
        """Stored JSON has its keys sorted, so the user's columns go as pairs, which keep their order."""
        document = {"id": self.id, "owner": self.owner, "solves": self.solves, "requests": self.requests}
        optional = {"carried": list(self.carried.items()), "refused": self.refused, "found": self.found}
        store.write_document(f"sweeps/{self.id}.json", document | {name: it for name, it in optional.items() if it})

    def own_solves(self, catalog: Catalog) -> set[str]:
        """Those that it brought about, and that no other sweep lists."""
        catalog.ensure_index()
        solves = catalog.jobs.get_many([*set(self.solves) - set(self.found)])
        own = {it.id for it in solves if it and it.owner == self.owner}
        for key in catalog.store.blobs.versions("sweeps") if own else ():
            with suppress(UnreadableError):
                other = self.load(catalog.store, key.removeprefix("sweeps/").removesuffix(".json"))
                own -= set(other.solves if other and other.id != self.id else ())
        return own

    def remove(self, store: Store) -> None:
        store.blobs.remove(f"sweeps/{self.id}.json")

    def is_saved(self, store: Store) -> bool:
        with suppress(DamagedError):
            return self.load(store, self.id) is not None
        return False

    def statuses(self, catalog: Catalog) -> list[str | None]:
        """As the broker has them: DELETED and EXPIRED too, and None for a point that it has lost."""
        catalog.ensure_index()
        return self._completed(catalog, catalog.jobs.statuses(self.solves))

    def verified_statuses(self, catalog: Catalog) -> list[str | None]:
        """The same, once the files of each result have been looked at."""
        catalog.ensure_index()
        statuses = [solve.status if solve else None for solve in catalog.verified_many(self.solves)]
        return self._completed(catalog, statuses, most_recalled=0)  # a new sweep has no records, and lacks none

    def _completed(
        self, catalog: Catalog, statuses: list[str | None], most_recalled: int = MOST_RECALLED
    ) -> list[str | None]:
        known = dict(zip(self.solves, statuses, strict=True)) | dict.fromkeys(self.refused, "failed")
        if unknown := [key for key, status in known.items() if status is None]:
            if len(unknown) <= most_recalled:
                catalog.recall(unknown)
            absent = EXPIRED if catalog.jobs.has_expired(sweep_lane(self.id)) else None
            known |= {key: it or absent for key, it in zip(unknown, catalog.jobs.statuses(unknown), strict=True)}
        return [known[key] for key in self.solves]

    def points(self, catalog: Catalog) -> list[Solve]:
        catalog.ensure_index()
        solves = catalog.jobs.get_many(self.solves)
        if None in solves:
            statuses, solves = self.statuses(catalog), catalog.jobs.get_many(self.solves)
        points = []
        for n, (solve_id, request, solve) in enumerate(zip(self.solves, self.requests, solves, strict=True)):
            if solve_id in self.refused:
                error = {"code": REFUSED, "message": self.refused[solve_id]}
                solve = Solve(solve_id, "failed", request, error=error, solver_version="")
            elif solve is None or solve.status == DELETED:
                status, code, message = ABSENT[DELETED if solve else EXPIRED if statuses[n] == EXPIRED else None]
                error = {"code": code, "message": message}
                solve = Solve(solve_id, status, request, error=error, solver_version=solve_version(solve_id, request))
            points.append(solve)
        return points


def solve_version(solve_id: str, request: Request) -> str:
    """Of a point without a record: its id tells whether it was meant for today's solver."""
    return SOLVER_VERSION if solve_id_of(request) == solve_id else ""


def count_statuses(statuses: Sequence[str | None]) -> dict[str, int]:
    counts = Counter(ABSENT[it][0] if it in ABSENT else it for it in statuses)
    return {status: counts[status] for status in STATUSES}


def overall_status(counts: dict[str, int]) -> Status:
    if counts["queued"] == sum(counts.values()):
        return "queued"
    if counts["queued"] or counts["running"]:
        return "running"
    return "cancelled" if counts["cancelled"] else "failed" if counts["failed"] else "succeeded"
