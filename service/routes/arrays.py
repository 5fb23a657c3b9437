"""Single arrays of a result, and slices of them, for readers without zarr."""

import json
from typing import Annotated, Any

import numpy as np
from fastapi import APIRouter, Path, Query
from fastapi.responses import StreamingResponse

from lwcore import Solution
from lwcore.declared.quantity import require
from lwcore.model.gas import SPINS
from lwcore.observables.quantities import SPECTRA
from service.arrays import LabelledArray, as_csv, as_json, as_npy
from service.backend import Backend
from service.dependencies import StoredSolve, TheBackend
from service.errors import ApiError, documented
from service.schemas.queries import ArrayQuery
from worker.store import DATASET, Manifest

router = APIRouter(prefix="/v1/solves/{solve_id}/arrays", tags=["results"], responses=documented(404, 409, 410))

FORMATS = {
    "npy": (as_npy, "application/octet-stream"),
    "csv": (as_csv, "text/csv"),
    "json": (as_json, "application/json"),
}


@router.get("")
def list_arrays(solve: StoredSolve, backend: TheBackend) -> dict[str, dict[str, Any]]:
    """The arrays of a result, with their axes, shapes and units. A solve without spectra has none.

    curl $URL/v1/solves/$ID/arrays
    """
    with backend.catalog.reading(solve) as manifest:
        return _described(backend, manifest)


def _described(backend: Backend, manifest: Manifest) -> dict[str, dict[str, Any]]:
    arrays = json.loads(backend.store.read(manifest, f"{DATASET}zarr.json"))["consolidated_metadata"]["metadata"]
    return {
        name: {"dims": it["dimension_names"], "shape": it["shape"], **it["attributes"]}
        for name, it in arrays.items()
        if name != "spin"
    }


def _missing(name: str, arrays: dict[str, Any], result: dict[str, Any]) -> ApiError:
    """Where another request has the array, the message names it."""
    quantity = Solution.quantities.get(name.removesuffix("_re").removesuffix("_im"))
    try:
        if not arrays:
            require("stored arrays", SPECTRA, result)
        if quantity and result["kind"] == "uniform":
            require(name, quantity.needs, result)
    except ValueError as error:
        return ApiError(422, "invalid_request", str(error))
    return ApiError(404, "not_found", f"There is no such array. The arrays are: {', '.join(arrays)}.")


@router.get(
    "/{name}",
    response_class=StreamingResponse,
    responses={200: {"content": {media_type: {} for _, media_type in FORMATS.values()}}},
)
def get_array(
    name: Annotated[str, Path(examples=["dos"])],
    query: Annotated[ArrayQuery, Query()],
    solve: StoredSolve,
    backend: TheBackend,
) -> StreamingResponse:
    """One array, or a part of it chosen by coordinates or by `slice`, streamed.

    curl "$URL/v1/solves/$ID/arrays/spectral?format=csv&spin=up&p_max=0.5&omega_min=-5&omega_max=5"
    """
    with backend.catalog.reading(solve) as manifest:
        if name not in (arrays := _described(backend, manifest)):
            raise _missing(name, arrays, solve.result or {})
        dims = arrays[name]["dims"]
        coords = {dim: np.array(SPINS) if dim == "spin" else backend.store.array(manifest, dim) for dim in dims}
        whole = LabelledArray(name, backend.store.array(manifest, name), coords)
    try:
        part = whole.select(query)
    except ValueError as error:
        raise ApiError(422, "invalid_request", str(error)) from error
    write, media_type = FORMATS[query.format]
    headers = {"Content-Disposition": f'attachment; filename="{name}-{solve.id[:8]}.{query.format}"'}
    return StreamingResponse(write(part), headers=headers, media_type=media_type)
