"""A request for a sweep, as JSON or as a table, spelled out as normalised solve requests."""

import itertools
import math
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Annotated, Any, Self, cast

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from lwclient.readers import FileFormatError, read_table
from lwclient.readers.carried import Carried, with_free_names
from lwclient.readers.cells import shown
from lwclient.readers.table import KEEP_GOING
from lwcore.requests.fields import FIELDS, NESTED
from service.errors import ApiError, invalid
from service.limits import MAX_SWEEP_POINTS
from service.schemas.solves import SolveRequest
from worker.records import Request

EXAMPLE: dict[str, Any] = {"base": {"inv_a": 0, "accuracy": "draft"}, "vary": {"beta_mu": [0, 0.5, 1]}}
NO_TEXT = re.compile("[\0\r\ud800-\udfff]")  # what a table could not hold, or not give back


class SweepRequest(BaseModel):
    """Either `points`, or `base` with `vary`."""

    model_config = ConfigDict(extra="forbid", json_schema_extra={"examples": [EXAMPLE]})

    points: list[Any] | None = Field(None, description="Solve requests.")
    base: dict[str, Any] | None = Field(None, description="What all points share.")
    vary: dict[str, list[Any]] | None = Field(None, description="Every combination; the first key changes slowest.")
    carried: dict[str, Annotated[list[str], Field(fail_fast=True)]] | None = Field(
        None, description="Columns of your own for the table: for each heading, a text for each point."
    )
    keep_going: bool = Field(False, strict=True, description="An invalid point then fails alone.")

    @model_validator(mode="after")
    def _has_one_form(self) -> Self:
        if (self.points is None) == (not self.vary) or (self.points is not None and self.base is not None):
            raise ValueError("give either points, or base and vary")
        return self


@dataclass(frozen=True)
class Points:
    requests: list[Request]
    refused: dict[int, str]  # by the index of a point that fails alone: why
    carried: Carried = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)  # on how a table was read
    taken: dict[str, str] = field(default_factory=dict)  # likewise


def points_from_json(content: object) -> Points:
    try:
        sweep = SweepRequest.model_validate(content)
    except ValidationError as error:
        raise invalid(error.errors()) from error
    if sweep.points is not None:
        found = _validated(len(sweep.points), sweep.points, lambda n, _: f"points[{n}]", sweep.keep_going)
        return replace(found, carried=_carried(sweep.carried or {}, len(found.requests)))
    base, vary = sweep.base or {}, sweep.vary or {}
    if unknown := [name for name in vary if name not in SolveRequest.model_fields]:
        raise invalid([{"loc": ("vary", name), "type": "extra_forbidden", "msg": ""} for name in unknown])
    grid = (base | dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values()))
    count = math.prod(map(len, vary.values()))
    found = _validated(count, grid, lambda n, _: f"point {n + 1} of the grid", sweep.keep_going)
    return replace(found, carried=_carried(sweep.carried or {}, count))


def points_from_table(data: bytes, columns: str | None, carry: Sequence[str] = (), keep_going: bool = False) -> Points:
    try:
        table = read_table(data, columns, MAX_SWEEP_POINTS, carry=carry, keep_going=keep_going)
    except FileFormatError as error:
        raise ApiError(422, "invalid_request", str(error)) from error
    rows = table.rows
    found = _validated(len(rows), (row.request for row in rows), lambda n, path: rows[n].locate(*path), keep_going)
    return replace(found, carried=table.carried, notes=table.notes, taken=table.taken)


def _carried(columns: Carried, count: int) -> Carried:
    try:
        for heading, texts in columns.items():
            if len(texts) != count:
                raise FileFormatError(f"{shown(heading)} has {len(texts)} texts for {count} points")
            if NO_TEXT.search("".join([heading, *texts])):
                raise FileFormatError(f"{shown(heading)} holds a null, a carriage return or half a character")
        return with_free_names(columns.items())
    except FileFormatError as error:
        raise invalid([{"loc": ("carried",), "type": "value_error", "msg": str(error)}]) from error


def _validated(count: int, points: Iterable[object], locate: Callable[[int, tuple], str], keep_going: bool) -> Points:
    """`locate` puts into words where a field of the nth point stands."""
    if not 1 <= count <= MAX_SWEEP_POINTS:
        message = f"A sweep has from 1 to the limit of {MAX_SWEEP_POINTS} points, not {count}."
        raise ApiError(422, "invalid_request", message)
    requests, refused, first = [], {}, None
    for n, point in enumerate(points):
        try:
            requests.append(SolveRequest.model_validate(point).normalised())
        except ValidationError as error:
            faults = error.errors()
            first = first or invalid(faults, locate(n, faults[0]["loc"]), prefix=f"points.{n}")
            refused[n] = str(invalid(faults))
            requests.append(_as_far_as_it_goes(point))
        if first and not keep_going and len(refused) < len(requests):
            raise ApiError(first.status, first.code, f"{first}. {KEEP_GOING}", first.fields)
    if first and len(refused) == count:
        raise first
    return Points(requests, refused)


def _as_far_as_it_goes(point: object) -> Request:
    """What the table can show of an invalid point: the values that have the types of their fields."""

    def fits(name: str, value: object) -> bool:
        if name not in FIELDS or FIELDS[name].group in NESTED or FIELDS[name].most:
            return False
        if FIELDS[name].type is float:
            return type(value) in (int, float) and abs(cast(float, value)) <= sys.float_info.max
        return type(value) is FIELDS[name].type and value in (FIELDS[name].choices or (True, False))

    return {name: it for name, it in point.items() if fits(name, it)} if isinstance(point, dict) else {}
