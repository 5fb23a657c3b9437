"""Who may ask. This stands before all routes, so that none can forget it and no stranger's body is read."""

from urllib.parse import urlsplit

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Receive, Scope, Send

from service.errors import ApiError
from service.keys import Key, KeyFile
from service.launch.address import is_loopback
from worker.settings import SetupError

DATA_PATHS = ("/v1/", "/metrics")
ANYONE = Key(name="", admin=True)  # the one user of a server without keys


class Access:
    def __init__(self, app: ASGIApp, keys: KeyFile, may_be_open: bool) -> None:
        self.app, self.keys, self.may_be_open = app, keys, may_be_open

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            try:
                scope.setdefault("state", {})["caller"] = self._caller(scope["path"], Headers(scope=scope))
            except ApiError as error:
                return await error.response()(scope, receive, send)
        return await self.app(scope, receive, send)

    def _caller(self, path: str, headers: Headers) -> Key | None:
        try:
            if self.keys.read():
                self.may_be_open = False  # for good: losing the file must not open the server
            if self.may_be_open:
                _refuse_other_sites(headers)
                return ANYONE
            return self._holder(headers) if path.startswith(DATA_PATHS) else None
        except SetupError as error:
            raise ApiError(
                503, "keys_unreadable", "The server cannot read its keys.json: see to its owner and mode."
            ) from error

    def _holder(self, headers: Headers) -> Key:
        scheme, _, secret = headers.get("authorization", "").partition(" ")
        if scheme.lower() == "bearer" and (key := self.keys.find(secret.strip())):
            return key
        fault = "That key is unknown or revoked" if secret else "This server needs a key"
        cure = "Send `Authorization: Bearer KEY`; whoever runs the server makes one with `lwspectra keys add NAME`."
        raise ApiError(401, "unauthorized", f"{fault}. {cure}", headers={"WWW-Authenticate": "Bearer"})


def _refuse_other_sites(headers: Headers) -> None:
    """Any page in the user's browser can reach loopback: directly (Origin) or under a name of its own (Host)."""
    host, origin = headers.get("host", ""), headers.get("origin")
    try:
        local = "@" not in host and is_loopback(urlsplit(f"//{host}").hostname or "")
    except ValueError:
        local = False
    if not local:
        message = "A server without keys answers only to a Host of localhost or a loopback address."
        raise ApiError(403, "forbidden", f"{message} To use another name, add a key: `lwspectra keys add NAME`.")
    if origin is not None and origin.lower() not in (f"http://{host.lower()}", f"https://{host.lower()}"):
        raise ApiError(403, "forbidden", "A server without keys refuses requests with another site's Origin.")
