"""Values of a stored solution at any points."""

from typing import Any

import numpy as np
import orjson
from fastapi import APIRouter, Response

from lwcore.outcome import Outcome
from service.dependencies import OnSolution
from service.errors import ApiError, documented
from service.schemas.evaluations import Evaluation

router = APIRouter(tags=["results"])


@router.post("/v1/solves/{solve_id}/evaluate", responses=documented(404, 409, 410))
async def evaluate(evaluation: Evaluation, on_solution: OnSolution) -> Response:
    """A quantity on your own points, as `{"values": ..}`: a row for each momentum, or a flat list with one axis.

    Complex values come as `{"re", "im"}`, and a value that is not finite as null. With `omega_edges` in place of
    `omega`, a spectrum comes as its exact average over each cell, however narrow its peaks. Sampled on points
    too far apart for a peak, it comes with `warnings`. GET /v1/vocabulary lists the quantities.

        curl $URL/v1/solves/$ID/evaluate -d '{"quantity": "spectral", "p": [0, 1], "omega": [-2, 0, 2]}'
    """
    return await on_solution.answer(_evaluated, evaluation)


def _evaluated(solution: Outcome, evaluation: Evaluation) -> Response:
    try:
        values, warnings = evaluation.answer(solution)
    except ValueError as error:
        raise ApiError(422, "invalid_request", str(error)) from error
    answer = {"values": _plain(values)} | ({"warnings": warnings} if warnings else {})
    body = orjson.dumps(answer, option=orjson.OPT_SERIALIZE_NUMPY)
    return Response(body, media_type="application/json")


def _plain(values: Any) -> Any:
    if isinstance(values, dict):
        return {name: _plain(part) for name, part in values.items()}
    if np.iscomplexobj(values):
        return _plain({"re": values.real, "im": values.imag})
    return np.ascontiguousarray(values) if isinstance(values, np.ndarray) else values
