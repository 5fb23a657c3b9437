"""The zarr store over HTTP, with ETags and byte ranges."""

import re
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.datastructures import Headers

from service.dependencies import SolveId, StoredSolve, TheBackend, succeeded
from service.errors import ApiError, documented
from worker.store import DATASET

router = APIRouter(prefix="/v1/solves/{solve_id}/zarr", tags=["results"], responses=documented(404, 409, 410))

# A result never changes, but it can be deleted: a cache asks again after an hour, and a shared one keeps nothing.
CACHE_CONTROL = "private, max-age=3600"
ONE_RANGE = re.compile(r"bytes=(\d{0,18})-(\d{0,18})")
BYTES: dict[str, Any] = {"content": {"application/octet-stream": {}, "application/json": {}}}


@router.get("")
def list_zarr_keys(solve: StoredSolve, backend: TheBackend) -> dict[str, list[str]]:
    """The keys of the zarr store. In Python, `xarray.open_zarr` takes this very URL.

    curl $URL/v1/solves/$ID/zarr
    """
    with backend.catalog.reading(solve) as manifest:
        return {"keys": [key.removeprefix(DATASET) for key in manifest.files if key.startswith(DATASET)]}


@router.get("/{key:path}", response_class=Response, responses={200: BYTES, 206: BYTES, 304: {}, **documented(416)})
def get_zarr_key(solve_id: SolveId, key: str, request: Request, backend: TheBackend) -> Response:
    """One file of the zarr store. Honours `If-None-Match`, `Range` and `If-Range`.

    curl $URL/v1/solves/$ID/zarr/zarr.json
    """
    # Opening the dataset checks all of it; after that, each chunk is held against its own checksum.
    found = backend.catalog.find(solve_id)
    if found and (key == "zarr.json" or found.status != "succeeded"):
        found = backend.catalog.verified(found)
    solve = succeeded(found)
    with backend.catalog.reading(solve) as manifest:
        if DATASET + key not in manifest.files:
            raise ApiError(404, "not_found", f"The dataset has no such key. GET /v1/solves/{solve_id}/zarr lists them.")
        etag = f'"{manifest.files[DATASET + key][:32]}"'
        headers = {"ETag": etag, "Cache-Control": CACHE_CONTROL, "Accept-Ranges": "bytes"}
        if any(
            tag.strip().removeprefix("W/") in (etag, "*") for tag in request.headers.get("if-none-match", "").split(",")
        ):
            return Response(status_code=304, headers=headers)
        data = backend.store.read(manifest, DATASET + key)
    media_type = "application/json" if key.endswith(".json") else "application/octet-stream"
    if (part := _asked_range(request.headers, etag, len(data))) is None:
        return Response(data, 200, headers, media_type)
    headers["Content-Range"] = f"bytes {part.start}-{part.stop - 1}/{len(data)}"
    return Response(data[part.start : part.stop], 206, headers, media_type)


def _asked_range(headers: Headers, etag: str, size: int) -> range | None:
    """None for the whole file, which RFC 9110 allows for a header that is malformed or names several ranges."""
    match = ONE_RANGE.fullmatch(headers.get("range", ""))
    if not match or not any(match.groups()) or headers.get("if-range", etag) != etag:
        return None
    first, last = match.groups()
    if first:
        part = range(int(first), min(int(last) + 1, size) if last else size)
    else:
        part = range(max(size - int(last), 0), size)
    if not part:
        raise ApiError(416, "bad_range", f"The file has {size} bytes.", headers={"Content-Range": f"bytes */{size}"})
    return part
