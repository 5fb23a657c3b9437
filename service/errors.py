"""Every refusal has one shape: {"error": {"code", "message"}}, with "fields" where the request was invalid."""

import json
import logging
from collections.abc import Mapping, Sequence
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from redis import RedisError
from starlette.exceptions import HTTPException

from service.schemas.responses import ErrorBody
from worker.blobs import StoreError
from worker.jobs import QueueFullError, UnansweredError
from worker.store import DamagedError, DeletedError, UnreadableError

log = logging.getLogger(__name__)

RETRY_AFTER = {429: "30", 503: "2"}  # seconds
MAX_FAULTS = 10  # to report of one request
MAX_FAULT_LENGTH = 400  # characters; a message quotes the user's value, which may be huge
MEANINGS = {
    401: "The key is missing or wrong",
    403: "Not allowed",
    404: "No such thing",
    409: "The solve is not in a state for this",
    410: "The result was deleted or is damaged",
    413: "The body is too large",
    416: "The range lies outside the file",
    422: "The request is invalid",
    429: "Too many queued solves",
    503: "The broker or the store is unavailable",
}


class ApiError(Exception):
    def __init__(
        self,
        status: int,
        code: str,
        message: str,
        fields: Sequence[Mapping[str, str]] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        super().__init__(message)
        self.status, self.code, self.fields, self.headers = status, code, fields, dict(headers or {})

    def __reduce__(self) -> tuple[Any, ...]:
        return ApiError, (self.status, self.code, str(self), self.fields, self.headers)

    def body(self) -> str:
        fields = {"fields": self.fields} if self.fields else {}
        return json.dumps({"error": {"code": self.code, "message": str(self), **fields}})

    def response(self) -> Response:
        retry = {"Retry-After": RETRY_AFTER[self.status]} if self.status in RETRY_AFTER else {}
        return Response(self.body(), self.status, self.headers | retry, "application/json")


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """For a route's `responses`."""
    return {status: {"model": ErrorBody, "description": MEANINGS[status]} for status in statuses}


def invalid(faults: Sequence[Any], place: str = "", prefix: str = "") -> ApiError:
    """A 422 from pydantic's errors. In a larger request, `place` says where in words, and `prefix` as a path."""
    fields, sentences = [], []
    for fault in faults[:MAX_FAULTS]:
        path = [str(part) for part in fault["loc"]]
        field = ".".join(path[1:] if path[1:] and path[0] in ("body", "query", "path") else path)[:MAX_FAULT_LENGTH]
        message = fault["msg"].removeprefix("Value error, ")[:MAX_FAULT_LENGTH]
        if fault["type"] == "extra_forbidden":
            message = "unknown key; /docs lists the known ones"
        fields.append({"field": f"{prefix}.{field}".strip("."), "message": message})
        names_itself = field in ("", "body") or message.partition(" ")[0] in path
        sentences.append(message if names_itself else f"{field}: {message}")
    more = f" (and {len(faults) - MAX_FAULTS} more)" if len(faults) > MAX_FAULTS else ""
    return ApiError(422, "invalid_request", (f"{place}: " if place else "") + "; ".join(sentences) + more, fields)


def deleted() -> ApiError:
    return ApiError(410, "deleted", "This solve was deleted. Submit its request again to have it solved anew.")


def unreadable(code: str, message: str) -> ApiError:
    """A result of a later format is not gone: it waits for an upgrade."""
    return ApiError(410 if code == DamagedError.code else 409, code, message)


def translate(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case RequestValidationError():
            return invalid(error.errors())
        case HTTPException():
            code = {404: "not_found", 405: "method_not_allowed"}.get(error.status_code, "bad_request")
            return ApiError(error.status_code, code, f"{error.detail}. /docs lists the routes.", headers=error.headers)
        case QueueFullError():
            return ApiError(429, "queue_full", f"Nothing was queued: {error}. Wait for some to end, or cancel them.")
        case DeletedError():
            return deleted()
        case UnreadableError():
            return unreadable(**error.record())
        case StoreError():
            log.warning("the store is unavailable: %s", error)
            return ApiError(503, "store_unavailable", f"The store is unavailable: {error}.")
        case UnansweredError():
            message = "The broker fell silent, and has taken either all of the request or none. Send it again."
            return ApiError(503, "broker_unreachable", message)
        case RedisError():
            return ApiError(503, "broker_unreachable", "The broker is down, unreachable or out of space. Try again.")
    return ApiError(500, "internal", "The server met an error of its own. Its log has the details.")


def install_handlers(app: FastAPI) -> None:
    async def answer(_: Request, error: Exception) -> Response:
        return translate(error).response()

    expected = (ApiError, RequestValidationError, HTTPException, QueueFullError, DeletedError, UnreadableError)
    for kind in (*expected, StoreError, RedisError, Exception):
        app.add_exception_handler(kind, answer)
