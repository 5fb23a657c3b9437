"""The page at / and its files. They hold no data, so they need no key."""

import json
from dataclasses import asdict

from fastapi import APIRouter, Request, Response
from fastapi.staticfiles import StaticFiles

from lwclient.fitting import FITTED_FIELDS, declared
from service.limits import MAX_BODY_BYTES
from service.routes.vocabulary import VOCABULARY

POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "connect-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly writes its own styles
    "img-src 'self' data: blob:",  # and paints a map into an image
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
HEADERS = {
    "Content-Security-Policy": "; ".join(POLICY),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",  # kept, but checked by its ETag, so that an upgrade never mixes old and new modules
}
PAGE_FILES = StaticFiles(packages=[("service.web", "static")])
PLOTLY_FILES = StaticFiles(packages=[("plotly", "package_data")])
PLOTLY = "plotly.min.js"
FITTING = {
    "options": [asdict(it) | {"type": it.type.__name__} for it in declared.OPTIONS],
    "free": declared.FREE,
    "hold": declared.HELD,
    "fields": FITTED_FIELDS,
    "most_bytes": MAX_BODY_BYTES,
}
# What /v1/vocabulary answers and what a fit takes, as a module: the page builds its forms before it has a key.
PARTS = VOCABULARY | {"fitting": FITTING}
MODULE = "".join(f"export const {name} = {json.dumps(part)};\n" for name, part in PARTS.items()).encode()

router = APIRouter(include_in_schema=False)


@router.api_route("/", methods=["GET", "HEAD"])
async def page(request: Request) -> Response:
    return await page_file("index.html", request)


@router.api_route("/static/vocabulary.js", methods=["GET", "HEAD"])
async def vocabulary() -> Response:
    return Response(MODULE, headers=HEADERS, media_type="text/javascript")


@router.api_route("/static/{name}", methods=["GET", "HEAD"])
async def page_file(name: str, request: Request) -> Response:
    response = await (PLOTLY_FILES if name == PLOTLY else PAGE_FILES).get_response(name, request.scope)
    response.headers.update(HEADERS)
    return response
