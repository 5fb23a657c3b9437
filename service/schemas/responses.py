"""What the API answers."""

from typing import Any

from pydantic import BaseModel, Field

from worker.records import Solve, Status

SOLVE_LINKS = ("events", "cancel", "zarr", "arrays", "evaluate", "prior")


class Fault(BaseModel):
    field: str
    message: str


class Error(BaseModel):
    code: str
    message: str
    fields: list[Fault] = []


class ErrorBody(BaseModel):
    error: Error


class Progress(BaseModel):
    stage: str
    iteration: int
    residual: float | None


class SolveView(BaseModel):
    id: str = Field(description="A hash of the normalised request and the solver's version.")
    solver_version: str = Field(description="Of the solver that made the result, or is to make it.")
    status: Status
    request: dict[str, Any] = Field(description="The request in its normal spelling.")
    progress: Progress | None
    result: dict[str, Any] | None = Field(description="Densities, contact, T/T_F, the certificate and more.")
    error: dict[str, Any] | None = Field(description="`code` and `message`; for `superfluid`, the critical value too.")
    owner: str = Field(description="The name of the submitter's key; empty on a server without keys.")
    attempts: int
    created: float = Field(description="Unix time, like `started` and `finished`.")
    started: float | None
    finished: float | None
    links: dict[str, str]

    @classmethod
    def of(cls, solve: Solve) -> "SolveView":
        path = f"/v1/solves/{solve.id}"
        return cls.model_validate(
            {**vars(solve), "links": {"self": path, **{to: f"{path}/{to}" for to in SOLVE_LINKS}}}
        )


class SolvePage(BaseModel):
    items: list[SolveView]
    next: str | None = Field(description="The `cursor` of the following page, or null on the last.")


class SweepView(BaseModel):
    id: str
    status: Status = Field(description="Once all points have ended: `succeeded` only if every one of them did.")
    solves: list[str] = Field(description="The points' ids, in the order given.")
    counts: dict[str, int] = Field(description="The number of points in each status.")
    lost: int = Field(description="Of the failed points, those that an emptied broker forgot; `resume` queues them.")
    owner: str
    carried: list[str] = Field(description="The headings of your own columns, which the table holds as text.")
    refused: dict[str, str] = Field(description="With `keep_going`: by a point's id, why it is invalid.")
    links: dict[str, str]


class Health(BaseModel):
    status: str
    workers: int
    queued: int
    unfit_workers: dict[str, str] = Field(description="By the name of each that is handed no solve, the reason.")
    version: str
    solver_version: str


class Identity(BaseModel):
    name: str
    admin: bool
    keys_required: bool
