"""A request for a sweep, as JSON or as a table, spelled out as normalised solve requests."""

import itertools
import math
from collections.abc import Iterable
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from lwclient.readers import FileFormatError, read_sweep_table
from service.errors import ApiError, invalid
from service.limits import MAX_SWEEP_POINTS
from service.schemas.solves import SolveRequest
from worker.records import Request

EXAMPLE = {"base": {"inv_a": 0, "accuracy": "draft"}, "vary": {"beta_mu": [0, 0.5, 1]}}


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
        return _validated(len(sweep.points), ((f"points[{n}]", point) for n, point in enumerate(sweep.points)))
    base, vary = sweep.base or {}, sweep.vary or {}
    if unknown := [name for name in vary if name not in SolveRequest.model_fields]:
        raise invalid([{"loc": ("vary", name), "type": "extra_forbidden", "msg": ""} for name in unknown])
    grid = (base | dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values()))
    return _validated(math.prod(map(len, vary.values())), ((f"point {n}", point) for n, point in enumerate(grid, 1)))


def requests_from_table(data: bytes) -> list[Request]:
    try:
        rows = read_sweep_table(data)
    except FileFormatError as error:
        raise ApiError(422, "invalid_request", str(error)) from error
    return _validated(len(rows), ((f"line {row.line}", row.request) for row in rows))


def _validated(count: int, points: Iterable[tuple[str, object]]) -> list[Request]:
    if not 1 <= count <= MAX_SWEEP_POINTS:
        message = f"A sweep has from 1 to the limit of {MAX_SWEEP_POINTS} points, not {count}."
        raise ApiError(422, "invalid_request", message)
    requests = []
    for place, point in points:
        try:
            requests.append(SolveRequest.model_validate(point).normalised())
        except ValidationError as error:
            raise invalid(error.errors(), place) from error
    return requests
