"""The fit of a file of data."""

import httpx
from fastapi import APIRouter, Request, Response

from service.dependencies import TheBackend, TheClaim
from service.errors import ApiError, documented
from service.fitting.child import Asking
from service.schemas.fits import FitRequest

router = APIRouter(tags=["fits"])


@router.post("/v1/fits", responses=documented(409, 429))
async def fit(body: FitRequest, request: Request, claim: TheClaim, backend: TheBackend) -> Response:
    r"""Find the gas that describes an rf spectrum, a density profile or a Green's function, as `lwspectra fit` does.

    The answer comes when the fit has ended. Its solves are queued under your key, and it stops when you leave.

        curl $URL/v1/fits -d "{\"data\": \"$(base64 < rf.csv | tr -d '\n')\", \"atom\": \"6Li\", \"EF_kHz\": 12, \
          \"inv_kFa\": 0, \"free\": [\"amplitude\"]}"
    """
    key = {name: value for name, value in request.headers.raw if name == b"authorization"}
    own_routes = httpx.ASGITransport(request.app, raise_app_exceptions=False)

    async def reply(asking: Asking) -> tuple[int, bytes]:
        if backend.closing:
            raise ApiError(503, "stopping", "The server is stopping. Send the fit again; its solves are kept.")
        asked = httpx.Request(asking.method, f"http://localhost{asking.target}", headers=key, content=asking.body)
        answer = await own_routes.handle_async_request(asked)
        return answer.status_code, await answer.aread()

    found = await request.app.state.fits.run(claim, reply, body.data, body.options)
    return Response(found, media_type="application/json")
