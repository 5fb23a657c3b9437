"""POST /v1/solves/{id}/prior: the body is the file, and the headers say where it came from."""

import json
from importlib.metadata import version
from typing import Any

from fastapi import APIRouter, Response

from lwcore import SOLVER_VERSION
from service.dependencies import StoredSolution, StoredSolve
from service.errors import ApiError, documented
from service.priors.codes import CODES
from service.priors.model import Model, default_model
from service.priors.request import PriorRequest

GAS_FIELDS = ("beta_mu", "inv_a", "T_over_TF", "inv_kFa", "polarization")
UNITS = (
    "omega (from the chemical potential), broadening and the model are in the energy unit in which 1/T = beta; "
    "p is in sqrt(2mT); with the kernel, the model gives -G(tau) of the solve at tau/beta"
)
PACKAGE_VERSION = version("lwspectra")
FILE: dict[str, Any] = {
    "description": "The file. X-Weight-Outside, X-Provenance (JSON) and, if there is one, X-Warning go with it.",
    "content": {"text/plain": {}, "application/json": {}},
}

router = APIRouter(tags=["priors"])


@router.post(
    "/v1/solves/{solve_id}/prior", response_class=Response, responses={200: FILE, **documented(404, 409, 410, 422)}
)
def prior(body: PriorRequest, solve: StoredSolve, solution: StoredSolution) -> Response:
    """A default model for a QMC reconstruction code, on your own mesh and in your own energy unit.

    ```
    curl -o model.dat http://127.0.0.1:8000/v1/solves/$ID/prior -H 'Content-Type: application/json' \\
      -d '{"format": "alps", "p": 1.0, "beta": 10, "omega": {"min": -8, "max": 8, "points": 801}}'
    ```
    """
    result = solution.summary()
    if body.channel == "pair" and solve.request["theory"] == "virial":
        _require_causal_vacuum_pair(result)
    try:
        model = default_model(solution, body, result["k_F"])
    except ValueError as error:
        raise ApiError(422, "invalid_request", str(error)) from None
    provenance = _provenance(body, model, solve, result)
    headers = {
        "Content-Disposition": f'attachment; filename="{provenance["file_name"]}"',
        "X-Weight-Outside": repr(model.weight_outside),
        "X-Provenance": json.dumps(provenance),
    }
    if provenance["warnings"]:
        headers["X-Warning"] = json.dumps("; ".join(provenance["warnings"]))[1:-1]
    if body.format != "json":
        return Response(_two_columns(model, provenance), media_type="text/plain", headers=headers)
    content = {"omega": model.omega.tolist(), "model": model.values.tolist(), "weight_outside": model.weight_outside}
    return Response(json.dumps(content | {"provenance": provenance}), media_type="application/json", headers=headers)


def _require_causal_vacuum_pair(result: dict[str, Any]) -> None:
    """The vacuum pair spectrum is positive from omega = -(mu_up + mu_down + E_b) on, whatever the sign of that is."""
    if sum(result["beta_mu"]) + 2 * max(result["inv_a"], 0) ** 2 >= 0:
        message = "channel: at this density the virial theory's pair spectrum is not causal; use another theory"
        raise ApiError(422, "invalid_request", message)


def _provenance(request: PriorRequest, model: Model, solve: StoredSolve, result: dict[str, Any]) -> dict[str, Any]:
    certificate = result["certificate"]
    missed = [] if certificate["met"] else [f"the solve misses its asked accuracy: {certificate['message']}"]
    return {
        "solve_id": solve.id,
        "request": solve.request,
        "gas": {name: result[name] for name in GAS_FIELDS},
        "lwspectra_version": PACKAGE_VERSION,
        "solver_version": SOLVER_VERSION,
        "format": request.format,
        "file_name": CODES[request.format].file_name,
        "channel": request.channel,
        "quantity": model.formula,
        "kernel": model.kernel,
        "p": model.p,
        "p_over_kF": None if model.p is None else model.p / result["k_F"],
        "spin": None if request.channel == "pair" else request.spin,
        "beta": request.beta,
        "omega": {"min": float(model.omega[0]), "max": float(model.omega[-1]), "points": len(model.omega)},
        "broadening": request.broadening,
        "floor": request.floor,
        "units": UNITS,
        "weight_outside": model.weight_outside,
        "warnings": model.warnings + missed,
        "usage": model.usage,
    }


def _two_columns(model: Model, provenance: dict[str, Any]) -> str:
    """One space between the columns, no blank line, and every digit: the strictest of the readers needs each."""
    lines = []
    if CODES[provenance["format"]].takes_comments:
        lines = [*(f"# {name}: {json.dumps(value)}" for name, value in provenance.items()), "# omega model"]
    lines += [f"{omega!r} {value!r}" for omega, value in zip(model.omega.tolist(), model.values.tolist(), strict=True)]
    return "\n".join(lines) + "\n"
