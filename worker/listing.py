"""Pages of solves, at a cost that follows the page and not the number of solves."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from lwcore.requests.fields import dimension_of, kind_of
from worker.index import PARAMETERS, parameters, sortable
from worker.ledger import Ledger
from worker.records import STATUSES, Solve

BY_TIME = "time"
CURSOR_PATTERN = f"^({'|'.join([BY_TIME, *PARAMETERS])})-[0-9a-f.]{{48,50}}$"
ID_LENGTH = 32
SKIPPING_BATCH = 500  # records to read at a time once the filter has begun to reject some


@dataclass(frozen=True)
class Filter:
    statuses: Sequence[str] = STATUSES
    ranges: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    labels: Mapping[str, str | int] = field(default_factory=dict)  # such as owner, theory or kind
    phase: str | None = None

    def admits_outline(self, solve: Solve) -> bool:
        labels = {**solve.request, "owner": solve.owner, "solver_version": solve.solver_version}
        labels |= {"dimension": dimension_of(solve.request), "kind": kind_of(solve.request)}
        return solve.status in self.statuses and all(labels.get(name) == label for name, label in self.labels.items())

    def admits(self, solve: Solve) -> bool:
        if self.phase and (solve.result or {}).get("phase") != self.phase:
            return False
        values = parameters(solve.request, solve.result)
        return self.admits_outline(solve) and all(
            name in values and low <= values[name] <= high for name, (low, high) in self.ranges.items()
        )


def list_solves(jobs: Ledger, wanted: Filter, limit: int, cursor: str | None) -> tuple[list[Solve], str | None]:
    """Newest first; with ranges, ascending in the parameter whose range holds the fewest. Also the next cursor."""
    order, _, after = cursor.partition("-") if cursor else (_best_order(jobs, wanted), "", "")
    found: list[tuple[str, Solve]] = []
    batch = limit + 1  # one more than the page tells whether another page follows
    while len(found) <= limit:
        members = _members(jobs, wanted, order, after, batch)
        member_of = {member[-ID_LENGTH:]: member for member in members}
        ids = (
            [it.id for it in jobs.outlines([*member_of]) if wanted.admits_outline(it)]
            if wanted.labels
            else [*member_of]
        )
        found += [(member_of[it.id], it) for it in jobs.get_many(ids) if it and wanted.admits(it)]
        if len(members) < batch:
            break
        after, batch = members[-1], max(batch, min(2 * batch, SKIPPING_BATCH))
    following = f"{order}-{found[limit - 1][0]}" if len(found) > limit else None
    return [solve for _, solve in found[:limit]], following


def _bounds(wanted: Filter, name: str) -> tuple[str, str]:
    if name not in wanted.ranges:
        return "", "g"  # which comes after every digit of a number or an id
    low, high = wanted.ranges[name]
    return sortable(low), f"{sortable(high)}g"


def _best_order(jobs: Ledger, wanted: Filter) -> str:
    sizes = {name: jobs.count_between(f"by:{name}", *_bounds(wanted, name)) for name in wanted.ranges}
    return min(sizes, key=sizes.__getitem__, default=BY_TIME)


def _members(jobs: Ledger, wanted: Filter, order: str, after: str, count: int) -> list[str]:
    if order == BY_TIME:
        return jobs.newest(wanted.statuses, after, count)
    low, high = _bounds(wanted, order)
    return jobs.between(f"by:{order}", after or low, high, count)
