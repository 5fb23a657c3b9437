"""A request for a sweep, as JSON or as a table, spelled out as normalised solve requests."""

import itertools
import math
from collections.abc import Callable, Iterable
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from lwclient.readers import FileFormatError, read_sweep_table
from service.errors import ApiError, invalid
from service.limits import MAX_SWEEP_POINTS
from service.schemas.solves import SolveRequest
from worker.records import Request

EXAMPLE: dict[str, Any] = {"base": {"inv_a": 0, "accuracy": "draft"}, "vary": {"beta_mu": [0, 0.5, 1]}}


class SweepRequest(BaseModel):
    """Either `points`, or `base` with `vary`."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [EXAMPLE]})

    points: list[Any] | None = Field(None, description="Solve requests.")
    base: dict[str, Any] | None = Field(None, description="What all points share.")
    vary: dict[str, list[Any]] | None = Field(None, description="Every combination; the first key changes slowest.")

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.points is None) == (not self.vary) or (self.points is not None and self.base is not None):
            raise ValueError("give either points, or base and vary")
        return self


def requests_from_json(content: object) -> list[Request]:
    try:
        sweep = SweepRequest.model_validate(content)
    except ValidationError as error:
        raise invalid(error.errors()) from error
    if sweep.points is not None:
        return _validated(len(sweep.points), sweep.points, lambda n, _: f"points[{n}]")
    base, vary = sweep.base or {}, sweep.vary or {}
    if unknown := [name for name in vary if name not in SolveRequest.model_fields]:
        raise invalid([{"loc": ("vary", name), "type": "extra_forbidden", "msg": ""} for name in unknown])
    grid = (base | dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values()))
    return _validated(math.prod(map(len, vary.values())), grid, lambda n, _: f"point {n + 1} of the grid")


def requests_from_table(data: bytes) -> list[Request]:
    try:
        rows = read_sweep_table(data)
    except FileFormatError as error:
        raise ApiError(422, "invalid_request", str(error)) from error
    return _validated(len(rows), (row.request for row in rows), lambda n, path: rows[n].locate(*path))


def _validated(count: int, points: Iterable[object], locate: Callable[[int, tuple], str]) -> list[Request]:
    """`locate` puts into words where a field of the nth point stands."""
    if not 1 <= count <= MAX_SWEEP_POINTS:
        message = f"A sweep has from 1 to the limit of {MAX_SWEEP_POINTS} points, not {count}."
        raise ApiError(422, "invalid_request", message)
    requests = []
    for n, point in enumerate(points):
        try:
            requests.append(SolveRequest.model_validate(point).normalised())
        except ValidationError as error:
            faults = error.errors()
            raise invalid(faults, locate(n, faults[0]["loc"]), prefix=f"points.{n}") from error
    return requests
