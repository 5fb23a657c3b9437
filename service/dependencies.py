"""What a route may ask for by annotating a parameter."""

from collections.abc import AsyncIterator
from typing import Annotated

from fastapi import Depends, Path, Request
from starlette.concurrency import run_in_threadpool

from lwcore import Solution
from service.backend import Backend
from service.errors import ApiError, deleted
from service.keys import Key
from worker.records import DELETED, Solve

SolveId = Annotated[str, Path(description="The `id` that POST /v1/solves gave.")]


async def _backend(request: Request) -> Backend:
    return request.app.state.backend


async def _caller(request: Request) -> Key:
    return request.state.caller


TheBackend = Annotated[Backend, Depends(_backend)]
Caller = Annotated[Key, Depends(_caller)]


def existing(solve: Solve | None) -> Solve:
    if solve is None:
        raise ApiError(404, "not_found", "There is no solve with this id. GET /v1/solves lists those that exist.")
    if solve.status == DELETED:
        raise deleted()
    return solve


def succeeded(solve: Solve | None) -> Solve:
    """Never 404 for a solve that exists: a zarr reader would take that for a chunk of fill values."""
    solve = existing(solve)
    if solve.status == "succeeded":
        return solve
    if solve.error and solve.error["code"] == "damaged":
        raise ApiError(410, "damaged", solve.error["message"])
    advice = solve.error["message"] if solve.error else f"Wait for it with GET /v1/solves/{solve.id}?wait=30."
    raise ApiError(409, "not_ready", f"The solve has no result: its status is {solve.status}. {advice}")


def require_owner(caller: Key, owner: str) -> None:
    if not caller.admin and caller.name != owner:
        submitter = f"Only {owner}, who submitted it, or" if owner else "Only"
        raise ApiError(403, "forbidden", f"{submitter} an admin key may do this.")


def _stored_solve(solve_id: SolveId, backend: TheBackend) -> Solve:
    return succeeded(backend.current(solve_id))


StoredSolve = Annotated[Solve, Depends(_stored_solve)]


async def _stored_solution(solve: StoredSolve, backend: TheBackend) -> AsyncIterator[Solution]:
    async with backend.compute_slots:
        yield await run_in_threadpool(backend.catalog.solution, solve)


# The slot is free again when the route returns, however slowly its answer is then read.
StoredSolution = Annotated[Solution, Depends(_stored_solution, scope="function")]
