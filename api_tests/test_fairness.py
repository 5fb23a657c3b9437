"""One user cannot stall the others."""

import asyncio
import json
import socket
import time
from contextlib import ExitStack
from urllib.parse import urlsplit

import psutil
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from api_tests.harness import kill, new_request, slow_request, until
from service import bodies
from service.computing.pool import KEPT_IDLE
from service.errors import ApiError
from service.turns import Claim, Turns

LIGHT = {"quantity": "occupation", "p": [0]}
HEAVY = {"quantity": "peaks", "p": [n / 1000 for n in range(5000)]}


def send_only(server, path, content):
    """A connection whose request has been sent, and whose answer nobody reads."""
    address, body = urlsplit(server.url), json.dumps(content)
    connection = socket.create_connection((address.hostname, address.port))
    connection.sendall(f"POST {path} HTTP/1.1\r\nHost: localhost\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())
    return connection


def helpers(server):
    (forker,) = server.part("api").children()
    return forker.children()


def heavy_helpers(server):
    try:
        return [it for it in helpers(server) if it.nice() > server.part("api").nice()]
    except psutil.NoSuchProcess:
        return heavy_helpers(server)


@pytest.fixture(scope="module")
def virial(server):
    server.http.get("/v1/critical-line")  # a page of another test may have started it, and it outlasts its sender
    return server.solve(beta_mu=-3, inv_a=0.5, theory="virial")["links"]["evaluate"]


def test_light_work_passes_heavy_work_which_stops_when_its_sender_leaves(server, virial):
    with ExitStack() as stack:
        heavy = [stack.enter_context(send_only(server, virial, HEAVY)) for _ in range(5)]
        until(lambda: len(heavy_helpers(server)) >= 2)
        assert server.http.post(virial, json=LIGHT).status_code == server.http.get("/health").status_code == 200
        for connection in heavy:
            with pytest.raises(BlockingIOError):  # not one of them has been answered
                connection.recv(1, socket.MSG_DONTWAIT)
    until(lambda: not heavy_helpers(server) and len(helpers(server)) <= KEPT_IDLE, seconds=5)
    time.sleep(0.2)
    assert {it.status() for it in helpers(server)} <= {psutil.STATUS_SLEEPING}


def test_a_helper_that_dies_fails_its_own_request_alone(server, virial):
    with send_only(server, virial, HEAVY) as connection:
        until(lambda: heavy_helpers(server))
        kill(*helpers(server))
        assert connection.recv(100).startswith(b"HTTP/1.1 500")
    assert server.http.post(virial, json=LIGHT).status_code == 200


def test_a_turn_goes_to_who_holds_fewest_then_to_the_smallest_and_never_to_one_who_left():
    async def order():
        turns, served = Turns(2), []

        async def use(claim):
            async with turns.take(claim):
                served.append(claim)

        async with turns.take(Claim("ada", 0)):
            async with turns.take(Claim("ada", 0)):
                claims = [Claim("ada", 9), Claim("bob", 0), Claim("ada", 1), Claim("bob", 99)]
                tasks = [asyncio.create_task(use(claim)) for claim in claims]
                await asyncio.sleep(0)
                tasks[1].cancel()
                await asyncio.sleep(0)
            await asyncio.wait(tasks)
        return served

    assert asyncio.run(order()) == [("bob", 99), ("ada", 1), ("ada", 9)]


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{"points": [' + "{}," * 1_000_000 + "not even JSON", "50000 lists and objects"),
        ('{"omega": [' + "0," * 2_000_000 + "not even JSON", "400000 values"),
        (json.dumps(dict.fromkeys(range(100_000), 0)), "1000 keys"),
    ],
    ids=["objects", "values", "keys"],
)
def test_a_body_past_a_limit_is_refused_before_it_is_parsed(server, body, words):
    answer = server.http.post("/v1/sweeps", content=body)
    assert (answer.status_code, words in answer.text) == (422, True)


TEXTS = st.text('"\\[]{},a\né', max_size=6)
DOCUMENTS = st.recursive(
    TEXTS | st.integers(), lambda part: st.lists(part) | st.dictionaries(TEXTS, part), max_leaves=8
)


def depth(value):
    parts = value.values() if isinstance(value, dict) else value
    return 1 + max(map(depth, parts), default=0) if isinstance(value, list | dict) else 0


@settings(derandomize=True, database=None, deadline=None)
@given(DOCUMENTS)
def test_punctuation_inside_strings_is_not_counted(document):
    def nested(levels):
        return "[" * levels + json.dumps(document) + "]" * levels

    room = bodies.MAX_NESTING - depth(document)
    bodies._check_size(nested(room))
    with pytest.raises(ApiError, match="nesting"):
        bodies._check_size(nested(room + 1))


def test_head_is_answered_wherever_get_is(server, unitary):
    for path in ("/health", "/metrics", "/docs", "/v1/solves", unitary["links"]["events"], "/v1/nothing"):
        head, get = server.http.head(path), server.http.get(path)
        assert (head.status_code, head.content) == (get.status_code, b"")
        assert head.headers["content-type"] == get.headers["content-type"]


def test_a_light_solve_starts_while_long_ones_have_every_process(server):
    sweep = server.sweep(points=[slow_request() for _ in range(3)])
    try:
        until(lambda: server.http.get(sweep["links"]["self"]).json()["counts"]["running"] == 2)
        assert server.solve(**new_request())["status"] == "succeeded"
        counts = server.http.get(sweep["links"]["self"]).json()["counts"]
        assert (counts["running"], counts["queued"], server.workers()) == (2, 1, 2)
    finally:
        server.http.post(sweep["links"]["cancel"])
    until(lambda: len(server.part("worker").children()) == 2)
