"""Many solves in one request, and their results in one table."""

import json
import logging
import time
from contextlib import suppress
from dataclasses import replace
from typing import Annotated

import orjson
from fastapi import APIRouter, Depends, Path, Query, Request, Response
from redis import RedisError
from starlette.concurrency import run_in_threadpool

from service.backend import Backend
from service.bodies import XLSX, is_table
from service.dependencies import IN_TURN, Caller, TheBackend, require_owner
from service.errors import ApiError, documented, translate
from service.routes.storage import remove
from service.schemas.queries import DeleteQuery, TableQuery, WaitQuery
from service.schemas.responses import SweepView
from service.schemas.storage import Removal
from service.schemas.sweeps import SweepRequest, points_from_json, points_from_table
from service.table import as_csv, rows_of, without_later_words
from worker.blobs import StoreError
from worker.jobs import UnansweredError, sweep_lane
from worker.records import solve_id_of
from worker.seeds import in_walking_order
from worker.sweeps import Sweep, count_statuses, overall_status

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/sweeps", tags=["sweeps"])

BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": SweepRequest.model_json_schema()},
        "text/csv": {"schema": {"type": "string"}, "example": "beta_mu,inv_a,accuracy\n0,0,draft\n0.5,0,draft\n"},
        XLSX: {"schema": {"type": "string", "format": "binary"}},
    },
}
STORED = {"model": SweepView, "description": "Every result is stored already"}


def _sweep(
    sweep_id: Annotated[str, Path(description="The `id` that POST /v1/sweeps gave.")], backend: TheBackend
) -> Sweep:
    if (sweep := Sweep.load(backend.store, sweep_id)) is None:
        raise ApiError(404, "not_found", "There is no sweep with this id.")
    return sweep


async def _body(request: Request) -> bytes:
    return await request.body()


KnownSweep = Annotated[Sweep, Depends(_sweep)]


@router.post(
    "",
    status_code=202,
    responses={200: STORED, **documented(409, 429)},
    dependencies=[IN_TURN],
    openapi_extra={"requestBody": BODY},
)
def submit_sweep(
    body: Annotated[bytes, Depends(_body)],
    request: Request,
    response: Response,
    backend: TheBackend,
    caller: Caller,
    columns: Annotated[str | None, Query(description="Of a table: their names, or a choice, such as `T/TF`.")] = None,
    carry: Annotated[list[str] | None, Query(description="Of a table: the heading of a column of your own.")] = None,
    keep_going: Annotated[bool, Query(description="Of a table: an invalid row fails alone.")] = False,
) -> SweepView:
    """Ask for many solves: a list, a grid, or a table (`text/csv`, xlsx).

    If one point is invalid, none is submitted, unless you give `keep_going`.

    curl $URL/v1/sweeps -d '{"base": {"inv_a": 0, "accuracy": "draft"}, "vary": {"beta_mu": [0, 0.5, 1]}}'
    """
    as_table = is_table(request.headers, body)
    points = (
        points_from_table(body, columns, carry or (), keep_going)
        if as_table
        else points_from_json(json.loads(body or "{}"))
    )
    sweep = Sweep.of(points.requests, caller.name, points.carried, points.refused)
    statuses = sweep.verified_statuses(backend.catalog)
    unsolved = {key for key, status in zip(sweep.solves, statuses, strict=True) if status != "succeeded"}
    unsolved -= sweep.refused.keys()
    view = _take(backend, sweep, statuses, unsolved)
    log.info("sweep %s asked for by %s: %d of %d points to solve", sweep.id, caller, len(unsolved), len(statuses))
    response.status_code = 202 if unsolved else 200
    response.headers["Location"] = view.links["self"]
    if points.notes:
        response.headers["X-Warning"] = json.dumps("; ".join(points.notes))[1:-1]
    if points.taken:
        response.headers["X-Columns"] = json.dumps(points.taken)
    return view


def _take(backend: Backend, sweep: Sweep, statuses: list[str | None], wanted: set[str]) -> SweepView:
    """Whole or not at all. The sweep is stored first, so that no point is ever queued without a sweep to cancel."""
    points = in_walking_order({key: it for key, it in zip(sweep.solves, sweep.requests, strict=True) if key in wanted})
    if is_new := not sweep.is_saved(backend.store):
        found = [
            key for key, it in zip(sweep.solves, statuses, strict=True) if it in ("queued", "running", "succeeded")
        ]
        replace(sweep, found=found).save(backend.store)
    try:
        if points:
            backend.enqueue(points, sweep.owner, sweep_lane(sweep.id))
    except UnansweredError as error:
        refusal = translate(error)
        raise ApiError(503, refusal.code, f"{refusal} The sweep is /v1/sweeps/{sweep.id}.") from error
    except Exception:
        if is_new:
            with suppress(StoreError):
                sweep.remove(backend.store)
        raise
    statuses = ["queued" if key in wanted else status for key, status in zip(sweep.solves, statuses, strict=True)]
    with suppress(RedisError, StoreError):  # it is taken, so it must not be refused now
        if not is_new and not sweep.is_saved(backend.store):  # the same request, sent at the same time, was refused
            sweep.save(backend.store)
        statuses = sweep.statuses(backend.catalog)
    return _view(sweep, statuses)


@router.post("/{sweep_id}/resume", responses=documented(404, 409, 410, 429), dependencies=[IN_TURN])
def resume_sweep(sweep: KnownSweep, backend: TheBackend, caller: Caller) -> SweepView:
    """Queue again the points that an emptied broker forgot. Only its submitter or an admin may.

    curl -X POST $URL/v1/sweeps/$SWEEP/resume
    """
    require_owner(caller, sweep.owner)
    statuses = sweep.statuses(backend.catalog)
    lost = {key for key, status in zip(sweep.solves, statuses, strict=True) if status is None}
    if any(solve_id_of(it) != key for key, it in zip(sweep.solves, sweep.requests, strict=True) if key in lost):
        raise ApiError(409, "not_ready", "This sweep lost points of another solver version. Submit its request anew.")
    log.info("sweep %s resumed by %s: %d points were lost", sweep.id, caller, len(lost))
    return _take(backend, sweep, statuses, lost)


@router.get("/{sweep_id}", responses=documented(404, 409, 410))
async def get_sweep(sweep: KnownSweep, query: Annotated[WaitQuery, Query()], backend: TheBackend) -> SweepView:
    """The state of a sweep.

    curl "$URL/v1/sweeps/$SWEEP?wait=30"
    """
    return _view(sweep, await _wait(backend, sweep, time.monotonic() + query.wait))


async def _wait(backend: Backend, sweep: Sweep, deadline: float) -> list[str | None]:
    while True:
        statuses = await run_in_threadpool(sweep.statuses, backend.catalog)
        pending = [key for key, status in zip(sweep.solves, statuses, strict=True) if status in ("queued", "running")]
        if not pending or time.monotonic() >= deadline or backend.closing:
            return statuses
        backend.attend([key for key, status in zip(sweep.solves, statuses, strict=True) if status == "queued"])
        await backend.wait(pending[len(pending) // 2], deadline - time.monotonic())  # workers reach the middle last


@router.get(
    "/{sweep_id}/table",
    responses={200: {"content": {"text/csv": {}}}, **documented(404, 409, 410)},
    dependencies=[IN_TURN],
)
def get_table(sweep: KnownSweep, query: Annotated[TableQuery, Query()], backend: TheBackend) -> Response:
    """One row for each point, in the order given, whether it has ended or not.

    curl "$URL/v1/sweeps/$SWEEP/table?format=csv"
    """
    rows = rows_of(sweep.points(backend.catalog), sweep.carried)
    if query.format == "json":
        rows = rows if query.all_columns else without_later_words(rows)
        return Response(orjson.dumps({"columns": list(rows[0]), "rows": rows}), media_type="application/json")
    headers = {"Content-Disposition": f'attachment; filename="sweep-{sweep.id[:8]}.csv"'}
    return Response(as_csv(rows), headers=headers, media_type="text/csv")


@router.post("/{sweep_id}/cancel", responses=documented(404, 409, 410), dependencies=[IN_TURN])
def cancel_sweep(sweep: KnownSweep, backend: TheBackend, caller: Caller) -> SweepView:
    """Stop the open points, but for those that another request waits for. Only its submitter or an admin may.

    curl -X POST $URL/v1/sweeps/$SWEEP/cancel
    """
    require_owner(caller, sweep.owner)
    count = backend.jobs.cancel(sweep.solves, sweep_lane(sweep.id))
    log.info("sweep %s cancelled by %s: %d points stopped", sweep.id, caller, count)
    return _view(sweep, sweep.statuses(backend.catalog))


@router.delete("/{sweep_id}", responses=documented(404, 409, 410), dependencies=[IN_TURN])
def delete_sweep(
    sweep: KnownSweep, query: Annotated[DeleteQuery, Query()], backend: TheBackend, caller: Caller
) -> Removal:
    """Cancel a sweep, and delete it with the results that it alone asked for. Only its submitter or an admin may.

    curl -X DELETE "$URL/v1/sweeps/$SWEEP?dry_run=true"
    """
    require_owner(caller, sweep.owner)
    if not query.dry_run:
        backend.jobs.cancel(sweep.solves, sweep_lane(sweep.id))
    own = set() if query.keep_results else sweep.own_solves(backend.catalog)
    removal = remove(backend, [it for it in backend.jobs.holdings() if it.id in own], query.dry_run)
    if not (query.dry_run or removal.left):
        sweep.remove(backend.store)
        log.info("sweep %s deleted by %s", sweep.id, caller)
    return removal


def _view(sweep: Sweep, statuses: list[str | None]) -> SweepView:
    counts, path = count_statuses(statuses), f"/v1/sweeps/{sweep.id}"
    links = {"self": path, "table": f"{path}/table", "cancel": f"{path}/cancel", "resume": f"{path}/resume"}
    status = overall_status(counts)
    return SweepView(
        id=sweep.id,
        status=status,
        solves=sweep.solves,
        counts=counts,
        lost=statuses.count(None),
        owner=sweep.owner,
        carried=list(sweep.carried),
        refused=sweep.refused,
        links=links,
    )
