"""About the server itself."""

from typing import Annotated, Any

from fastapi import APIRouter, Depends, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from lwcore import SOLVER_VERSION, __version__
from service.access import ANYONE
from service.dependencies import Caller, backend_of
from service.errors import ApiError, documented
from service.schemas.responses import Health, Identity
from service.shared import SharedBackend

TheServer = Annotated[SharedBackend, Depends(backend_of)]

router = APIRouter(tags=["server"])
open_router = APIRouter(tags=["server"])


@open_router.get("/health", responses=documented(403, 503))
async def health(backend: TheServer) -> Health:
    """200 once a solve can be taken. Needs no key.

    curl $URL/health
    """
    workers, queued, unfit = await backend.health.vitals()
    if backend.require_worker and not workers:
        reasons = " ".join(f"{name} is handed nothing: {reason}." for name, reason in unfit.items())
        advice = reasons or "The first start compiles the solver; else see the worker's log."
        raise ApiError(503, "starting", f"No worker is ready yet. {advice}")
    return Health(
        status="ok" if workers else "no_workers",
        workers=workers,
        queued=queued,
        unfit_workers=unfit,
        version=__version__,
        solver_version=SOLVER_VERSION,
    )


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def metrics(request: Request) -> Response:
    """For Prometheus.

    curl $URL/metrics
    """
    return Response(generate_latest(request.app.state.metrics), media_type=CONTENT_TYPE_LATEST)


@router.get("/v1/me")
async def identify(caller: Caller) -> Identity:
    """Who the server takes you for.

    curl $URL/v1/me -H "Authorization: Bearer $LWSPECTRA_API_KEY"
    """
    return Identity(name=caller.name, admin=caller.admin, keys_required=caller is not ANYONE)


@router.get("/v1/critical-line")
async def critical_line(backend: TheServer) -> dict[str, list[dict[str, Any]]]:
    """The pairing instability of the balanced gas in Luttinger-Ward theory. The first call takes some seconds.

    curl $URL/v1/critical-line
    """
    return {"points": await backend.critical_line.points()}
