"""The process of one fit. It reads the user's file, so its time and memory are limited, and it holds no socket.

Pickles come in on standard input: the file and its options, then the answer to each `Asking`. Those that go out have
their length in front; the last is the fit as JSON, or the error that ended it.
"""

import itertools
import os
import pickle
import resource
import struct
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import httpx
import orjson

from lwclient.connection import Connection
from lwclient.errors import InvalidRequestError, LwspectraError
from lwclient.readers import FileFormatError
from lwclient.solve import Solve

MAX_SOLVES = 300  # a free coupling takes about 40, and twice that beside T_c
MAX_SECONDS = 120  # of processor time, in which the solves do not count; a fit takes a few
MAX_BYTES = 3 * 2**30  # of address space, of which the libraries take a tenth
RETRY_SECONDS = 10.0  # while the broker or the store is away
NICENESS = 5  # as of a heavy evaluation
LENGTH = struct.Struct("!Q")


class Asking(NamedTuple):
    method: str
    target: str
    body: bytes


def fitted(ask: Callable[[Asking], tuple[int, bytes]], data: bytes, options: dict[str, Any]) -> bytes:
    from lwclient.fitting.fit import fit

    def answer(request: httpx.Request) -> httpx.Response:
        status, body = ask(Asking(request.method, request.url.raw_path.decode(), request.read()))
        return httpx.Response(status, content=body)

    connection, count = Connection("localhost", None, RETRY_SECONDS, httpx.MockTransport(answer)), itertools.count(1)

    def submit(**request: Any) -> Solve:
        if next(count) > MAX_SOLVES:
            raise too_much(f"{MAX_SOLVES} solves")
        return Solve(connection, connection.json("POST", Solve.route, request), progress=False)

    try:
        found = fit(submit, data, **options)
        return orjson.dumps(found.summary() | {"drawn": found.drawn()}, option=orjson.OPT_SERIALIZE_NUMPY)
    except FileFormatError as error:
        raise InvalidRequestError(str(error), "invalid_file") from None
    except MemoryError:
        raise too_much(f"{MAX_BYTES // 2**30} GiB of memory") from None


def too_much(limit: str) -> InvalidRequestError:
    return InvalidRequestError(f"This fit passes the limit of {limit}. `lwspectra fit` has none.", "fit_too_large")


def main() -> None:
    os.nice(NICENESS)
    limits = {resource.RLIMIT_CPU: MAX_SECONDS, resource.RLIMIT_AS: MAX_BYTES, resource.RLIMIT_CORE: 0}
    for kind, most in limits.items():
        with suppress(ValueError):  # the limit is lower already
            resource.setrlimit(kind, (most, resource.getrlimit(kind)[1]))
    outgoing = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # whatever a library prints goes to the log
    warnings.simplefilter("ignore")  # the fit holds its own

    def send(message: object) -> None:
        outgoing.write(LENGTH.pack(len(data := pickle.dumps(message))) + data)
        outgoing.flush()

    def ask(asking: Asking) -> tuple[int, bytes]:
        send(asking)
        return pickle.load(sys.stdin.buffer)

    with suppress(EOFError, BrokenPipeError):  # the API is gone
        try:
            send(fitted(ask, *pickle.load(sys.stdin.buffer)))
        except LwspectraError as error:
            send(error)
