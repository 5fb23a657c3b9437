"""Pages of solves. The ledger sifts them where they are, so that only the page's own records are read."""

from worker.filters import Filter as Filter
from worker.index import PARAMETERS, sortable
from worker.ledger import Ledger
from worker.records import Solve, id_in

BY_TIME = "time"
CURSOR_PATTERN = f"^({'|'.join([BY_TIME, *PARAMETERS])})-[0-9a-f.]{{48,50}}$"
SKIPPING_BATCH = 500  # records to read at a time once the filter has begun to reject some that the ledger let pass


def list_solves(jobs: Ledger, wanted: Filter, limit: int, cursor: str | None) -> tuple[list[Solve], str | None]:
    """Newest first; with ranges, ascending in the parameter whose range holds the fewest. Also the next cursor."""
    order, _, after = cursor.partition("-") if cursor else (_best_order(jobs, wanted), "", "")
    found: list[tuple[str, Solve]] = []
    batch = limit + 1  # one more than the page tells whether another page follows
    while len(found) <= limit:
        members = _members(jobs, wanted, order, after, batch)
        member_of = {id_in(member): member for member in members}
        found += [(member_of[it.id], it) for it in jobs.get_many([*member_of]) if it and wanted.admits(it)]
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
        return jobs.newest(wanted, after, count)
    low, high = _bounds(wanted, order)
    return jobs.between(wanted, f"by:{order}", after or low, high, count)
