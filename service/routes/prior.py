"""Default models for reconstruction codes: the body is the file, and the headers say where it came from."""

import json
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Response

from lwcore import Solution
from lwcore.outcome import Outcome
from lwcore.priors.channels import CHANNELS
from lwcore.priors.codes import CODES
from lwcore.priors.model import model_for
from lwcore.priors.request import PriorRequest
from lwcore.requests import answers
from service.dependencies import OnSolution, StoredSolve
from service.errors import ApiError, documented
from worker.records import Solve

FILE: dict[str, Any] = {
    "description": "The file. X-Weight-Outside, X-Provenance (JSON) and, if there is one, X-Warning go with it.",
    "content": {"text/plain": {}, "application/json": {}},
}

router = APIRouter(tags=["priors"])


@router.get("/v1/priors")
async def prior_choices() -> dict[str, Any]:
    """The formats and the channels that a prior can have.

    curl $URL/v1/priors
    """
    traits = ("data", "has_momentum", "has_spin")
    channels = {name: {trait: getattr(channel, trait) for trait in traits} for name, channel in CHANNELS.items()}
    return {"formats": {name: {"file_name": code.file_name} for name, code in CODES.items()}, "channels": channels}


@router.post(
    "/v1/solves/{solve_id}/prior", response_class=Response, responses={200: FILE, **documented(404, 409, 410, 422)}
)
async def prior(body: PriorRequest, solve: StoredSolve, on_solution: OnSolution) -> Response:
    """A default model for a QMC reconstruction code, in the units of your data.

    curl -o model.dat $URL/v1/solves/$ID/prior -d '{"format": "alps", "p_over_kF": 1, "units": "fermi", "beta": 6.245}'
    """
    return await on_solution.answer(answer, body, solve)


def answer(solution: Outcome, body: PriorRequest, solve: Solve) -> Response:
    try:
        if not isinstance(solution, Solution):
            raise answers.lacking(solution.kind, "priors", Solution.kind)
        # The record has the cautions that came after the solution was stored.
        model = model_for(replace(solution, certificate=(solve.result or solution.summary())["certificate"]), body)
    except ValueError as error:
        raise ApiError(422, "invalid_request", str(error)) from None
    origin = {"solve_id": solve.id, "request": solve.request, "solver_version": solve.solver_version}
    model = replace(model, provenance=origin | model.provenance)
    headers = {
        "Content-Disposition": f'attachment; filename="{model.provenance["file_name"]}"',
        "X-Weight-Outside": repr(model.weight_outside),
        "X-Provenance": json.dumps(model.provenance),
    }
    if model.warnings:
        headers["X-Warning"] = json.dumps("; ".join(model.warnings))[1:-1]
    return Response(
        model.text, media_type="application/json" if body.format == "json" else "text/plain", headers=headers
    )
