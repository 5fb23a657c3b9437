"""A request is taken whole or not at all, and what a broker forgets, the client asks for again."""

import subprocess
import time

import pytest

from api_tests.harness import COMMAND, environment, new_request, slow_request, until
from lwclient import Client
from lwclient.errors import NotFoundError, ResubmittedWarning
from service.limits import MAX_SWEEP_POINTS
from worker.jobs import Jobs, UnansweredError, single_lane


@pytest.fixture
def server(fragile):
    return fragile.ready()


def test_the_largest_sweep_is_taken_whole_by_a_broker_that_stalls_on_it(server):
    blocking = server.submit(slow_request())
    server.running(blocking)
    server.broker().client_pause(6000, all=False)  # writes wait longer than a single request would
    mus = [-5 - n / MAX_SWEEP_POINTS for n in range(MAX_SWEEP_POINTS)]
    sweep = server.sweep(base={"inv_a": -2.9}, vary={"beta_mu": mus})
    assert sweep["counts"]["queued"] == MAX_SWEEP_POINTS
    assert server.http.post(sweep["links"]["cancel"]).json()["counts"]["cancelled"] == MAX_SWEEP_POINTS
    server.broker().flushall()


def test_a_request_that_was_refused_is_not_carried_out_when_the_broker_wakes(server, monkeypatch):
    monkeypatch.setattr("worker.jobs.BROKER_TIMEOUT", 0.2)
    jobs, broker = Jobs(server.broker_url + "?socket_timeout=0.2"), server.part("broker")
    tell_time = jobs.redis.time
    jobs.offer([])  # the broker now knows the script
    monkeypatch.setattr(jobs.redis, "time", lambda: (tell_time(), broker.suspend())[0])
    try:
        with pytest.raises(UnansweredError):
            jobs.submit({"f" * 32: new_request()}, "", single_lane(""), 10)
    finally:
        broker.resume()
    time.sleep(0.2)
    assert server.http.get("/v1/solves/" + "f" * 32).status_code == 404


def test_a_broker_that_takes_no_writes_is_unhealthy_and_a_refused_sweep_leaves_nothing(server):
    sweeps = set((server.data / "store").glob("sweeps/*"))
    server.http.get("/v1/solves")
    server.broker().config_set("maxmemory", 1)
    try:
        answers = server.http.get("/health"), server.http.post("/v1/sweeps", json={"points": [new_request()]})
    finally:
        server.broker().config_set("maxmemory", 0)
    assert [answer.status_code for answer in answers] == [503, 503]
    assert set((server.data / "store").glob("sweeps/*")) == sweeps
    assert server.http.get("/health").json()["queued"] == 0


def test_the_client_submits_again_what_an_emptied_broker_lost_and_says_so(server):
    server.running(server.submit(slow_request()))
    client = Client(server.url)
    solve, sweep = client.submit(**new_request()), client.submit_sweep([new_request(), new_request()])
    fetched = client.get_sweep(sweep.id)  # this one was never told the requests
    server.broker().flushall()
    for job in (solve, fetched):
        with pytest.warns(ResubmittedWarning, match=job.id):
            assert job.wait(60).status == "succeeded"
    with pytest.raises(NotFoundError):
        client.get("0" * 31 + "a")


def test_the_command_line_says_so_too(server):
    blocking = server.submit(slow_request())
    server.running(blocking)
    command = [*COMMAND, "solve", "--beta-mu=-2.345", "--inv-a=0", "--accuracy=draft", "--url", server.url]
    with subprocess.Popen(command, env=environment(), stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        until(lambda: server.http.get("/health").json()["queued"])
        server.broker().flushall()
        errors = run.communicate(timeout=60)[1]
    assert (run.returncode, "submitted again" in errors) == (0, True), errors
