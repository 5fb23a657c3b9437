"""Submitting, following, listing, cancelling and deleting solves."""

import logging
import math
import time
from collections.abc import AsyncIterator
from contextlib import aclosing, suppress
from typing import Annotated

from fastapi import APIRouter, Query, Response
from fastapi.responses import StreamingResponse
from redis import RedisError

from lwcore import SOLVER_VERSION
from service.backend import Backend
from service.dependencies import IN_TURN, Caller, SolveId, TheBackend, existing, require_owner
from service.errors import ApiError, documented, translate
from service.schemas.queries import ListQuery, WaitQuery
from service.schemas.responses import SolvePage, SolveView
from service.schemas.solves import SolveRequest
from worker.blobs import StoreError
from worker.jobs import single_lane
from worker.lease import HEARTBEAT_SECONDS
from worker.listing import list_solves
from worker.records import ID_PATTERN, Solve, solve_id_of
from worker.store import UnreadableError

log = logging.getLogger(__name__)
router = APIRouter(prefix="/v1/solves", tags=["solves"])

KEEP_ALIVE_SECONDS = 15  # proxies close a stream that stays silent for a minute
STORED = {"model": SolveView, "description": "The result is stored already"}


@router.post("", status_code=202, responses={200: STORED, **documented(409, 429)})
def submit_solve(body: SolveRequest, response: Response, backend: TheBackend, caller: Caller) -> SolveView:
    """Ask for a solve. The same question, however spelled, is solved once; one that failed is tried anew.

    curl $URL/v1/solves -d '{"beta_mu": 2.5, "inv_a": 0}'
    """
    request = body.normalised()
    solve_id = solve_id_of(request)
    response.headers["Location"] = f"/v1/solves/{solve_id}"
    solve = backend.catalog.current(solve_id)
    if solve and solve.status == "succeeded":
        response.status_code = 200
        return SolveView.of(solve)
    backend.enqueue({solve_id: request}, caller.name, single_lane(caller.name))
    log.info("solve %s asked for by %s: %s", solve_id, caller, request)
    with suppress(RedisError):  # it is taken, so it must not be refused now
        if solve := backend.jobs.get(solve_id):
            return SolveView.of(existing(solve))
    return SolveView.of(
        Solve(solve_id, "queued", request, caller.name, created=time.time(), solver_version=SOLVER_VERSION)
    )


@router.get("", dependencies=[IN_TURN])
def find_solves(query: Annotated[ListQuery, Query()], backend: TheBackend) -> SolvePage:
    """List solves, newest first; with ranges, in the order of the parameter whose range holds the fewest.

    curl "$URL/v1/solves?status=succeeded&T_over_TF_max=0.3&limit=20"
    """
    backend.catalog.ensure_index()
    solves, following = list_solves(backend.jobs, query.filter(), query.limit, query.cursor)
    return SolvePage(items=[SolveView.of(solve) for solve in solves], next=following)


@router.get("/{solve_id}", responses=documented(404, 409, 410))
async def get_solve(solve_id: SolveId, query: Annotated[WaitQuery, Query()], backend: TheBackend) -> SolveView:
    """The solve, with its progress or its result.

    curl "$URL/v1/solves/$ID?wait=30"
    """
    return SolveView.of(existing(await backend.wait(solve_id, query.wait)))


@router.get(
    "/{solve_id}/events",
    response_class=StreamingResponse,
    responses={200: {"content": {"text/event-stream": {}}}, **documented(404, 409, 410)},
)
def follow_solve(solve_id: SolveId, backend: TheBackend) -> StreamingResponse:
    """Server-sent events, each holding the whole solve. The stream closes when the solve has ended.

    curl -N $URL/v1/solves/$ID/events
    """
    existing(backend.catalog.find(solve_id))
    headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
    return StreamingResponse(_events(backend, solve_id), headers=headers, media_type="text/event-stream")


async def _events(backend: Backend, solve_id: str) -> AsyncIterator[str]:
    last, sent_at = None, 0.0
    try:
        async with aclosing(backend.follow(solve_id, math.inf, every=HEARTBEAT_SECONDS)) as states:
            async for solve in states:
                if solve is None or solve != last:
                    yield f"data: {SolveView.of(existing(solve)).model_dump_json()}\n\n"
                elif time.monotonic() - sent_at > KEEP_ALIVE_SECONDS:
                    yield ": waiting\n\n"
                else:
                    continue
                last, sent_at = solve, time.monotonic()
    except (ApiError, RedisError, StoreError, UnreadableError) as error:
        yield f"event: error\ndata: {translate(error).body()}\n\n"


@router.post("/{solve_id}/cancel", responses=documented(404, 409, 410))
def cancel_solve(solve_id: SolveId, backend: TheBackend, caller: Caller) -> SolveView:
    """Stop a queued or running solve. Only its submitter or an admin may.

    curl -X POST $URL/v1/solves/$ID/cancel
    """
    require_owner(caller, existing(backend.catalog.find(solve_id)).owner)
    if backend.jobs.cancel([solve_id]):
        log.info("solve %s cancelled by %s", solve_id, caller)
    solve = existing(backend.jobs.get(solve_id))
    if solve.status in ("succeeded", "failed"):
        raise ApiError(409, "already_ended", f"The solve has {solve.status} already. DELETE would remove it.")
    return SolveView.of(solve)


@router.delete("/{solve_id}", status_code=204, responses=documented(404, 409, 410))
def delete_solve(solve_id: SolveId, backend: TheBackend, caller: Caller) -> None:
    """Remove a solve and its result; readers then get 410. Only its submitter or an admin may.

    curl -X DELETE $URL/v1/solves/$ID
    """
    require_owner(caller, _owner(backend, solve_id))
    backend.catalog.delete(solve_id)
    log.info("solve %s deleted by %s", solve_id, caller)


def _owner(backend: Backend, solve_id: str) -> str:
    try:
        return existing(backend.catalog.find(solve_id)).owner
    except RedisError:  # a full disk stops the broker too, and deleting is the cure
        if ID_PATTERN.fullmatch(solve_id) and (manifest := backend.store.manifest(solve_id)):
            return manifest.owner
        raise
