"""The FastAPI application: its routes, and what every request passes on the way to them."""

from fastapi import Depends, FastAPI
from fastapi.security import HTTPBearer

from lwcore import __version__
from service import web
from service.access import Access
from service.bodies import BodyLimits
from service.errors import documented, install_handlers
from service.fitting.running import Fits
from service.keys import KeyFile
from service.metrics import RequestTimer, new_registry
from service.routes import docs, fits, server
from service.routes.work import WORK_ROUTERS
from service.senders import HeadAsGet, WhileWanted
from service.shared import SharedBackend

DATA_ROUTERS = [*WORK_ROUTERS, fits.router, server.router]
OPEN_ROUTERS = [server.open_router, docs.router, web.router]

DESCRIPTION = """
Luttinger-Ward spectra of the strongly interacting Fermi gas.
Units are hbar = k_B = T = 2m = 1, and frequencies count from the chemical potential.

In the examples, `$URL` is this server, `$ID` the id of a solve and `$SWEEP` that of a sweep.
If the server has keys, add `-H "Authorization: Bearer $LWSPECTRA_API_KEY"`.
"""


def create_app(backend: SharedBackend, keys: KeyFile, on_loopback: bool) -> FastAPI:
    app = FastAPI(
        title="lwspectra",
        version=__version__,
        description=DESCRIPTION,
        docs_url=None,
        redoc_url=None,
        lifespan=lambda _: backend.running(),
    )
    app.state.backend = backend
    app.state.fits = Fits()
    app.state.metrics = new_registry(backend.broker)
    install_handlers(app)

    bearer = Depends(HTTPBearer(auto_error=False))  # tells /docs of the key; Access is what checks it
    for router in DATA_ROUTERS:
        app.include_router(router, dependencies=[bearer], responses=documented(401, 403, 413, 422, 503))
    for router in OPEN_ROUTERS:
        app.include_router(router)

    # The last one added is the first that a request meets.
    app.add_middleware(BodyLimits)
    app.add_middleware(WhileWanted)
    app.add_middleware(Access, keys=keys, may_be_open=on_loopback)
    app.add_middleware(RequestTimer, registry=app.state.metrics)
    app.add_middleware(HeadAsGet)
    return app
