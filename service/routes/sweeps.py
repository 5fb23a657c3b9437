"""Many solves in one request, and their results in one table."""

import json
import logging
import time
from typing import Annotated

import orjson
from fastapi import APIRouter, Depends, Path, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from service.backend import Backend
from service.bodies import is_table
from service.dependencies import Caller, TheBackend, require_owner
from service.errors import ApiError, documented
from service.schemas.queries import TableQuery, WaitQuery
from service.schemas.responses import SweepView
from service.schemas.sweeps import SweepRequest, requests_from_json, requests_from_table
from service.table import COLUMNS, as_csv, row_of
from worker.jobs import sweep_lane
from worker.seeds import in_walking_order
from worker.sweeps import Sweep, count_statuses, overall_status

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/sweeps", tags=["sweeps"])

BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": SweepRequest.model_json_schema()},
        "text/csv": {"schema": {"type": "string"}, "example": "beta_mu,inv_a,accuracy\n0,0,draft\n0.5,0,draft\n"},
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


@router.post("", status_code=202, responses={200: STORED, **documented(429)}, openapi_extra={"requestBody": BODY})
def submit_sweep(
    body: Annotated[bytes, Depends(_body)], request: Request, response: Response, backend: TheBackend, caller: Caller
) -> SweepView:
    """Ask for many solves: a list, a grid, or a `text/csv` table. If one point is invalid, none is submitted.

    curl $URL/v1/sweeps -d '{"base": {"inv_a": 0, "accuracy": "draft"}, "vary": {"beta_mu": [0, 0.5, 1]}}'
    """
    requests = requests_from_table(body) if is_table(request.headers) else requests_from_json(json.loads(body or "{}"))
    sweep = Sweep.of(requests, caller.name)
    points = zip(sweep.solves, requests, sweep.statuses(backend.catalog), strict=True)
    if unsolved := {solve_id: point for solve_id, point, status in points if status != "succeeded"}:
        backend.enqueue(in_walking_order(unsolved), caller.name, sweep_lane(sweep.id))
    else:
        response.status_code = 200
    sweep.save(backend.store)
    log.info("sweep %s asked for by %s: %d of %d points to solve", sweep.id, caller, len(unsolved), len(requests))
    response.headers["Location"] = f"/v1/sweeps/{sweep.id}"
    return _view(sweep, sweep.statuses(backend.catalog))


@router.get("/{sweep_id}", responses=documented(404, 410))
async def get_sweep(sweep: KnownSweep, query: Annotated[WaitQuery, Query()], backend: TheBackend) -> SweepView:
    """The state of a sweep.

    curl "$URL/v1/sweeps/$SWEEP?wait=30"
    """
    return _view(sweep, await _wait(backend, sweep, time.monotonic() + query.wait))


async def _wait(backend: Backend, sweep: Sweep, deadline: float) -> list[str]:
    while True:
        statuses = await run_in_threadpool(sweep.statuses, backend.catalog)
        pending = [key for key, status in zip(sweep.solves, statuses, strict=True) if status in ("queued", "running")]
        if not pending or time.monotonic() >= deadline or backend.closing:
            return statuses
        await backend.wait(pending[len(pending) // 2], deadline - time.monotonic())  # workers reach the middle last


@router.get("/{sweep_id}/table", responses={200: {"content": {"text/csv": {}}}, **documented(404, 410)})
def get_table(sweep: KnownSweep, query: Annotated[TableQuery, Query()], backend: TheBackend) -> Response:
    """One row for each point, in the order given, whether it has ended or not.

    curl "$URL/v1/sweeps/$SWEEP/table?format=csv"
    """
    rows = [row_of(solve) for solve in sweep.points(backend.catalog)]
    if query.format == "json":
        return Response(orjson.dumps({"columns": COLUMNS, "rows": rows}), media_type="application/json")
    headers = {"Content-Disposition": f'attachment; filename="sweep-{sweep.id[:8]}.csv"'}
    return Response(as_csv(rows), headers=headers, media_type="text/csv")


@router.post("/{sweep_id}/cancel", responses=documented(404, 410))
def cancel_sweep(sweep: KnownSweep, backend: TheBackend, caller: Caller) -> SweepView:
    """Stop the open points, but for those that another request waits for. Only its submitter or an admin may.

    curl -X POST $URL/v1/sweeps/$SWEEP/cancel
    """
    require_owner(caller, sweep.owner)
    count = backend.jobs.cancel(sweep.solves, sweep_lane(sweep.id))
    log.info("sweep %s cancelled by %s: %d points stopped", sweep.id, caller, count)
    return _view(sweep, sweep.statuses(backend.catalog))


def _view(sweep: Sweep, statuses: list[str]) -> SweepView:
    counts, path = count_statuses(statuses), f"/v1/sweeps/{sweep.id}"
    links = {"self": path, "table": f"{path}/table", "cancel": f"{path}/cancel"}
    status = overall_status(counts)
    return SweepView(id=sweep.id, status=status, solves=sweep.solves, counts=counts, owner=sweep.owner, links=links)
