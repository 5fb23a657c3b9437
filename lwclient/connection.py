"""HTTP with retries. Every request of the API may be repeated: the same question is solved once."""

import json
import time
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

import httpx

from lwclient.errors import BY_STATUS, InvalidRequestError, LwspectraError, ServerError, UnreachableError
from lwclient.proxies import ProxyChoosingTransport, proxy_note
from lwcore.model.install import require_posix, require_the_whole

PASSING_STATUSES = (502, 503, 504)  # a proxy without its server, or a server without its broker
FIRST_CONTACT_SECONDS = 1.0  # a server that never answered is more likely absent than restarting
NO_CONNECTION = (httpx.ConnectError, httpx.ConnectTimeout, httpx.ProxyError)
FIRST_PAUSE, LONGEST_PAUSE = 0.1, 3.0
TIMEOUT = httpx.Timeout(300, connect=5)  # reading must outlast the largest evaluation


class Connection:
    folder: Path | None = None  # of the results, if the work is done on this machine

    def __init__(
        self, url: str, api_key: str | None, retry_seconds: float, transport: httpx.BaseTransport | None = None
    ) -> None:
        self.url = (url if "://" in url else f"http://{url}").rstrip("/")
        try:
            address = httpx.URL(self.url)
        except httpx.InvalidURL as error:
            raise InvalidRequestError(f"{url!r} is not a server's address: {error}") from None
        if address.scheme not in ("http", "https") or not address.host:
            raise InvalidRequestError(f"{url!r} is not a server's address, such as http://127.0.0.1:8000")
        key = (api_key or "").strip()
        if not (key.isascii() and key.isprintable()):
            raise InvalidRequestError("the API key holds characters that no key has; copy it again")
        self._http = httpx.Client(
            base_url=self.url,
            headers={"Authorization": f"Bearer {key}"} if key else {},
            timeout=TIMEOUT,
            follow_redirects=True,
            transport=transport or ProxyChoosingTransport(),
            trust_env=False,
        )
        self._retry_seconds = retry_seconds
        self._has_answered = False

    def close(self) -> None:
        self._http.close()

    def address(self, path: str) -> str:
        return self.url + path

    def json(self, method: str, path: str, body: Any = None, **query: Any) -> Any:
        response = self.request(method, path, body, **query)
        try:
            return response.json()
        except ValueError:
            raise ServerError(f"what answers at {self.url} is not an lwspectra server.{self._proxy_note()}") from None

    def request(self, method: str, path: str, body: Any = None, **query: Any) -> httpx.Response:
        """The successful response, or the typed exception for the server's error."""
        request = self._http.build_request(
            method,
            path,
            params={name: value for name, value in query.items() if value is not None},
            content=None if body is None else _encode(body),
            headers=None if body is None else {"Content-Type": "application/json"},
        )
        response = self._send(request)
        if response.is_error:
            raise self._error(response)
        return response

    def _send(self, request: httpx.Request) -> httpx.Response:
        pause, waited = FIRST_PAUSE, 0.0
        while True:
            try:
                response = self._http.send(request)
            except httpx.RequestError as error:
                absent = not self._has_answered and isinstance(error, NO_CONNECTION)
                if isinstance(error, httpx.TimeoutException):
                    waited += (TIMEOUT.connect if isinstance(error, httpx.ConnectTimeout) else TIMEOUT.read) or 0
                if waited >= min(self._retry_seconds, FIRST_CONTACT_SECONDS if absent else self._retry_seconds):
                    raise self._unreachable(error) from error
            else:
                is_passing = response.status_code in PASSING_STATUSES
                self._has_answered |= not (is_passing and self._proxy_note() and "json" not in _kind_of(response))
                patience = self._retry_seconds if self._has_answered else FIRST_CONTACT_SECONDS
                if not is_passing or waited >= min(patience, self._retry_seconds):
                    return response
                with suppress(ValueError):
                    pause = max(pause, min(float(response.headers.get("Retry-After", 0)), LONGEST_PAUSE))
            time.sleep(pause)
            waited += pause
            pause = min(2 * pause, LONGEST_PAUSE)

    def _unreachable(self, error: httpx.RequestError) -> UnreachableError:
        cause = str(error) or type(error).__name__
        if self._has_answered:
            message = f"the server at {self.url} has stopped answering ({cause}). Accepted jobs go on once it is back."
        else:
            message = (
                f"no server answers at {self.url} ({cause}). "
                "Start one with `lwspectra serve`, or set LWSPECTRA_URL to the address of a running one."
            )
        return UnreachableError(message + self._proxy_note(), "unreachable")

    def _proxy_note(self) -> str:
        return f" {proxy_note(self._http.base_url)}".rstrip()

    def _error(self, response: httpx.Response) -> LwspectraError:
        kind = BY_STATUS.get(response.status_code, ServerError)
        try:
            details = dict(response.json()["error"])
            return kind(details.pop("message"), details.pop("code"), details)
        except (ValueError, KeyError, TypeError):
            status = f"{response.status_code} {response.reason_phrase}"
            kind = ServerError if response.status_code == 404 else kind
            return kind(
                f"{self.url} answered {status}, and not in the words of an lwspectra server.{self._proxy_note()}"
            )


class LocalConnection(Connection):
    def __init__(self, folder: Path) -> None:
        require_the_whole("working without a server")
        require_posix("working without a server")
        # The one place where the client reaches up: its other back end is the server's own routes.
        transport = import_module("service.local.transport").LocalTransport(folder)
        super().__init__("http://localhost", None, 0.0, transport)
        self.folder, self.url = folder, folder.as_uri()

    def address(self, path: str) -> str:
        return f"{self.url}/store{path.removeprefix('/v1')}" + ".json" * path.startswith("/v1/sweeps")


def _kind_of(response: httpx.Response) -> str:
    return response.headers.get("Content-Type", "")


def _encode(body: Any) -> bytes:
    """JSON, with numpy arrays and scalars as lists and numbers. NaN goes along, so that the server names its field."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        if hasattr(value, "to_numpy"):
            return value.to_numpy().tolist()
        if isinstance(value, range):
            return list(value)
        raise InvalidRequestError(f"a {type(value).__name__} cannot be sent; use numbers, text, lists or arrays")

    return json.dumps(body, default=plain).encode()
