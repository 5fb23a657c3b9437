"""For admins: what takes the space, and freeing it."""

import logging
from typing import Annotated

from fastapi import APIRouter, Depends

from service.backend import Backend
from service.dependencies import IN_TURN, Caller, TheBackend, require_owner
from service.limits import UPKEEP_SECONDS
from service.schemas.storage import Pruning, Removal, Storage
from worker.space import Choice, Holding, for_a_while, shares, total_size

log = logging.getLogger(__name__)


def _admin(caller: Caller) -> str:
    require_owner(caller, "")
    return str(caller)


router = APIRouter(prefix="/v1/storage", tags=["storage"], dependencies=[Depends(_admin), IN_TURN])

GROUPS = ("kind", "owner", "solver_version", "age")


def measured(backend: Backend, holdings: list[Holding]) -> list[Holding]:
    """A result is measured when it is first asked about, and its size is then kept in its record."""
    backend.store.require_present()
    sizes = for_a_while(backend.store.size, [it.id for it in holdings if it.size is None], UPKEEP_SECONDS)
    backend.jobs.note_sizes(sizes)
    return [it._replace(size=sizes[it.id]) if it.id in sizes else it for it in holdings]


def remove(backend: Backend, chosen: list[Holding], dry_run: bool) -> Removal:
    def delete(solve_id: str) -> int | None:
        if (solve := backend.jobs.get(solve_id)) is None or not solve.ended:  # it has been asked for again meanwhile
            return None
        size = sizes[solve_id] or backend.store.size(solve_id)
        backend.catalog.delete(solve_id)
        return size

    if dry_run:
        chosen = measured(backend, chosen)
        left = sum(it.size is None for it in chosen)
        return Removal(solves=len(chosen), bytes=total_size(chosen), left=left, dry_run=True)
    sizes = {it.id: it.size for it in chosen}
    done = for_a_while(delete, [*sizes], UPKEEP_SECONDS)
    freed = [size for size in done.values() if size is not None]
    return Removal(solves=len(freed), bytes=sum(freed), left=len(chosen) - len(done), dry_run=False)


@router.get("")
def show_storage(backend: TheBackend) -> Storage:
    """What the solves that have ended take in the store. Only an admin may ask.

    curl $URL/v1/storage
    """
    backend.catalog.ensure_index()
    holdings = measured(backend, backend.jobs.holdings())
    return Storage.model_validate(
        {
            "solves": len(holdings),
            "bytes": total_size(holdings),
            "left": sum(it.size is None for it in holdings),
            "sweep_bytes": backend.store.blobs.size("sweeps"),
            "by": {name: shares(holdings, name) for name in GROUPS},
        }
    )


@router.post("/prune")
def prune(body: Pruning, backend: TheBackend, admin: Annotated[str, Depends(_admin)]) -> Removal:
    """Delete the ended solves that meet all that is given; unless `dry_run` is false, only count them. For admins.

    curl $URL/v1/storage/prune -d '{"older_than_days": 365, "owner": "ada"}'
    """
    backend.catalog.ensure_index()
    choice = Choice(**body.model_dump(exclude={"dry_run"}))
    removal = remove(backend, choice.among(backend.jobs.holdings()), body.dry_run)
    if not body.dry_run:
        log.info("%d solves pruned by %s: %s", removal.solves, admin, choice)
    return removal
