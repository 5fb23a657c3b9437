"""What a route may ask for by annotating a parameter."""

from collections.abc import AsyncIterator, Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Annotated, Any

from fastapi import Depends, Path, Request, Response

from service.backend import Backend
from service.errors import ApiError, deleted, unreadable
from service.keys import Key
from service.turns import Claim
from worker.catalog import CACHED_SOLUTIONS, is_condemned
from worker.records import DELETED, Solve
from worker.store import SavedState

SolveId = Annotated[str, Path(description="The `id` that POST /v1/solves gave.")]


async def backend_of(request: Request) -> Backend:
    return request.app.state.backend


async def _caller(request: Request) -> Key:
    return request.state.caller


TheBackend = Annotated[Backend, Depends(backend_of)]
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
    if solve.error and is_condemned(solve):
        raise unreadable(solve.error["code"], solve.error["message"])
    advice = solve.error["message"] if solve.error else f"Wait for it with GET /v1/solves/{solve.id}?wait=30."
    raise ApiError(409, "not_ready", f"The solve has no result: its status is {solve.status}. {advice}")


def require_owner(caller: Key, owner: str) -> None:
    if not caller.admin and caller.name != owner:
        submitter = f"Only {owner}, who submitted it, or" if owner else "Only"
        raise ApiError(403, "forbidden", f"{submitter} an admin key may do this.")


def _stored_solve(solve_id: SolveId, backend: TheBackend) -> Solve:
    return succeeded(backend.catalog.current(solve_id))


StoredSolve = Annotated[Solve, Depends(_stored_solve)]


async def _claim(request: Request, caller: Caller) -> Claim:
    return Claim(caller.name, len(await request.body()) if request.method == "POST" else 0)


TheClaim = Annotated[Claim, Depends(_claim)]


async def _turn(request: Request, claim: TheClaim, backend: TheBackend) -> AsyncIterator[None]:
    async with backend.turns[request.scope["route"].name].take(claim):
        yield


# For a route that can keep a thread busy for long. The turn ends when it returns, however slowly its answer is read.
IN_TURN = Depends(_turn, scope="function")


@dataclass(frozen=True)
class Computer:
    backend: Backend
    claim: Claim
    state: SavedState

    async def answer(self, function: Callable[..., Response], *arguments: Any) -> Response:
        """`function(solution, *arguments)`, in a process that is stopped if the sender leaves."""
        return await self.backend.compute(self.claim, _with_solution, function, self.state, *arguments)


_solution = lru_cache(CACHED_SOLUTIONS)(SavedState.solution)


def _with_solution(function: Callable[..., Response], state: SavedState, *arguments: Any) -> Response:
    return function(_solution(state), *arguments)


def _computer(solve: StoredSolve, claim: TheClaim, backend: TheBackend) -> Computer:
    return Computer(backend, claim, backend.catalog.state(solve))


OnSolution = Annotated[Computer, Depends(_computer)]
