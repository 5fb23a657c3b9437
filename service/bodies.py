"""Limits on a request's body, applied before it is parsed for a route."""

import asyncio
import gc
import json
from collections import Counter
from typing import Any

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from lwclient.readers import workbook
from service.errors import ApiError
from service.limits import MAX_BODY_BYTES, MAX_JSON_CONTAINERS, MAX_JSON_KEYS, MAX_JSON_VALUES, MAX_NESTING
from service.turns import Claim, Turns

XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
TABLE_TYPES = ("text/csv", "text/tab-separated-values", XLSX)
STEPS = bytes.maketrans(b"[{]}", b"\x01\x01\xff\xff")  # in the depth of nesting, as signed bytes
NOT_BRACKETS = bytes(code for code in range(256) if code not in b"[{]}")
QUICK_BYTES = 2**14  # a smaller body is checked faster than a thread is woken
LARGE_BYTES = 2**18


def is_table(headers: Headers, body: bytes) -> bool:
    declared = headers.get("content-type", "").partition(";")[0].strip().lower()
    return declared in TABLE_TYPES or body.startswith(workbook.SIGNATURE)


class BodyLimits:
    """Whatever is not declared a table is taken for JSON, so that a plain `curl -d` works."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app
        self._turns = Turns(1)  # checks hold the GIL, so two at once would be no quicker

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or scope["method"] != "POST":
            return await self.app(scope, receive, send)
        try:
            body = await _read(Headers(scope=scope), receive)
        except ApiError as error:
            return await error.response()(scope, receive, send)
        if body is None:
            return None
        try:
            return await self._pass_on(body, scope, receive, send)
        finally:
            if len(body) > LARGE_BYTES:  # a refusal's traceback holds all that was parsed, in a cycle of references
                asyncio.get_running_loop().call_soon(gc.collect)

    async def _pass_on(self, body: bytes, scope: Scope, receive: Receive, send: Send) -> None:
        headers = MutableHeaders(scope=scope)
        try:
            if body and not is_table(headers, body):
                await self._check(body)
                headers["content-type"] = "application/json"
        except ApiError as error:
            return await error.response()(scope, receive, send)
        unread: list[Message] = [{"type": "http.request", "body": body}]

        async def replay() -> Message:
            return unread.pop() if unread else await receive()

        return await self.app(scope, replay, send)

    async def _check(self, body: bytes) -> None:
        if len(body) < QUICK_BYTES:
            return _check_json(body)
        async with self._turns.take(Claim("", len(body))):
            return await run_in_threadpool(_check_json, body)


async def _read(headers: Headers, receive: Receive) -> bytes | None:
    """None if the client left before the end."""
    body = bytearray()
    while max(len(body), int(headers.get("content-length", 0))) <= MAX_BODY_BYTES:
        message = await receive()
        if message["type"] == "http.disconnect":
            return None
        body += message.get("body", b"")
        if not message.get("more_body") and len(body) <= MAX_BODY_BYTES:
            return bytes(body)
    raise ApiError(413, "too_large", f"The body passes the limit of {MAX_BODY_BYTES} bytes. Split the request.")


def _check_json(body: bytes) -> None:
    try:
        text = body.decode(json.detect_encoding(body))
        _check_size(text)
        json.loads(text, object_pairs_hook=_refuse_repeats)
    except ValueError as error:
        hint = "A sweep's table needs `Content-Type: text/csv`."
        raise ApiError(422, "invalid_request", f"The body is not valid JSON: {error}. {hint}") from error


def _check_size(text: str) -> None:
    """From the punctuation outside of strings, for parsing could take thirty times the body's size."""
    codes = np.frombuffer(text.encode().replace(b"\\\\", b"").replace(b'\\"', b""), np.uint8)
    marks = codes[~np.logical_xor.accumulate(codes == ord('"'))].tobytes()
    brackets = np.frombuffer(marks.translate(STEPS, NOT_BRACKETS), np.int8)
    counts = (
        (brackets.cumsum(dtype=np.int32).max(initial=0), MAX_NESTING, "levels of nesting"),
        (np.count_nonzero(brackets > 0), MAX_JSON_CONTAINERS, "lists and objects"),
        (marks.count(b",") + 1, MAX_JSON_VALUES, "values"),
    )
    for count, limit, things in counts:
        if count > limit:
            raise _past(limit, things)


def _past(limit: int, things: str) -> ApiError:
    return ApiError(
        422, "invalid_request", f"The body passes the limit of {limit} {things}. /docs gives those of each field."
    )


def _refuse_repeats(pairs: list[tuple[str, Any]]) -> None:
    """Parsers keep the last of two values for one key, which would answer a question that was not asked."""
    if len(pairs) > MAX_JSON_KEYS:
        raise _past(MAX_JSON_KEYS, "keys in one object")
    if len(dict(pairs)) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        raise ApiError(422, "invalid_request", f"The key {name[:100]!r} is given more than once.")
