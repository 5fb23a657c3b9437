"""Nothing accepted is lost: real processes are killed, the broker is emptied, and files are damaged."""

import sys
import time

import psutil
import pytest
from celery import Celery

from api_tests.harness import LEASE, is_alive, kill, lasting_request, new_request, slow_request, until
from worker.jobs import Jobs
from worker.presence import beats


@pytest.fixture
def server(fragile):
    return fragile.ready()


def solver_of(server):
    return until(lambda: [it for it in server.part("worker").children() if is_alive(it)])[0]


def ends_well(server, solve_id):
    """Polls for the end, and for a first sight of the dataset at which any part of it is missing."""
    zarr = f"/v1/solves/{solve_id}/zarr"

    def visible():
        answer = server.http.get(zarr)
        assert answer.status_code in (200, 409, 503), answer.text
        return answer.json().get("keys")

    keys = until(visible, seconds=90)
    assert {server.http.get(f"{zarr}/{key}").status_code for key in keys} == {200}
    assert len(server.files(solve_id, "*/dataset.zarr")) == 1
    return server.get(solve_id)


@pytest.mark.parametrize(("victim", "attempts"), [("worker", 2), ("api", 1), ("broker", 1), ("everything", 2)])
def test_every_accepted_solve_ends_after_kill_9(server, victim, attempts):
    running = server.submit(lasting_request())
    sweep = server.sweep(points=[new_request(), new_request()])
    server.running(running)
    if victim == "everything":
        supervisor, *others = server.program.family()
        kill(supervisor)
        if sys.platform == "linux":  # which sends SIGKILL to the others itself
            until(lambda: not any(map(is_alive, others)))
        kill(*others)
        server.program.start()
    else:
        kill(server.part(victim))
    assert ends_well(server, running)["attempts"] == attempts
    assert server.ended_sweep(sweep)["status"] == "succeeded"


def test_a_solve_that_kills_its_worker_each_time_fails_after_three_attempts(server):
    solve_id = server.submit(slow_request())
    for attempt in (1, 2, 3):
        server.running(solve_id, attempt)
        kill(solver_of(server))
    solve = server.get(solve_id, wait=60)
    assert (solve["status"], solve["error"]["code"], solve["attempts"]) == ("failed", "worker_lost", 3)
    assert "3 attempts" in solve["error"]["message"]


def test_a_healthy_solve_outlasts_its_lease_and_a_clean_stop_costs_it_no_attempt(server):
    solve_id = server.submit(slow_request())
    started = server.running(solve_id)["started"]
    time.sleep(1.5 * LEASE)
    assert server.running(solve_id)["started"] == started
    assert server.program.stop() == 0
    server.program.start()
    assert server.ready().running(solve_id, attempt=1)["started"] > started
    server.cancel(solve_id)


def test_an_emptied_broker_loses_no_result_no_seed_and_no_deletion(server):
    sweep = server.ended_sweep(server.sweep(points=[new_request(inv_a=-1), new_request(inv_a=-1)]))
    kept, deleted = map(server.get, sweep["solves"])
    server.http.delete(deleted["links"]["self"])

    def stored():
        return [(it["id"], it["result"]) for it in server.http.get("/v1/solves?status=succeeded").json()["items"]]

    before = stored()
    server.broker().flushall()
    assert server.http.post("/v1/solves", json=kept["request"]).status_code == 200
    assert stored() == before
    assert server.http.get(deleted["links"]["zarr"] + "/dos/c/0/0").status_code == 410
    rows = server.http.get(sweep["links"]["table"]).json()["rows"]
    assert [(row["contact"], row["error_code"]) for row in rows] == [
        (kept["result"]["contact"], None),
        (None, "deleted"),
    ]
    assert server.solve(**new_request(inv_a=-1))["result"]["warm_start"] == kept["id"]


def flip_a_byte(path):
    data = bytearray(path.read_bytes())
    data[len(data) // 2] ^= 1
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("pattern", "damage", "route"),
    [
        ("*/dataset.zarr/spectral/c/0/0/0", flip_a_byte, "/zarr/spectral/c/0/0/0"),
        ("*/dataset.zarr/dos/c/0/0", lambda path: path.unlink(), "/zarr/dos/c/0/0"),
        ("*/state.npz", lambda path: path.write_bytes(b""), "/arrays/dos"),
        ("solve.json", flip_a_byte, "/zarr/zarr.json"),
    ],
)
def test_a_damaged_result_is_not_served_and_can_be_solved_again(server, pattern, damage, route):
    request = new_request()
    solve = server.solve(**request)
    path = solve["links"]["self"] + route
    assert server.http.get(path).status_code == 200
    damage(*server.files(solve["id"], pattern))
    answer = server.http.get(path)
    assert (answer.status_code, answer.json()["error"]["code"]) == (410, "damaged")
    assert server.get(solve["id"])["status"] == "failed"
    assert server.solve(**request)["result"]["contact"] == pytest.approx(solve["result"]["contact"], rel=3e-4)
    assert server.http.get(path).status_code == 200


def test_a_damaged_result_is_no_seed(server):
    far, near = (server.solve(beta_mu=mu, inv_a=-2) for mu in (0.0, 0.2))
    flip_a_byte(*server.files(near["id"], "*/state.npz"))
    assert server.solve(beta_mu=0.25, inv_a=-2)["result"]["warm_start"] == far["id"]
    assert server.get(near["id"])["error"]["code"] == "damaged"


@pytest.mark.skipif(sys.platform != "linux", reason="limits the size of another process's files")
def test_a_write_that_fails_gives_a_clear_failure_and_leaves_nothing(server):
    solver, request = solver_of(server), new_request()
    limits = solver.rlimit(psutil.RLIMIT_FSIZE)
    solver.rlimit(psutil.RLIMIT_FSIZE, (20_000, limits[1]))
    failed = server.solve(**request)
    solver.rlimit(psutil.RLIMIT_FSIZE, limits)
    assert failed["error"]["code"] == "store_unavailable"
    assert "cannot write to the store" in failed["error"]["message"]
    assert not server.files(failed["id"], "*")
    assert server.solve(**request)["status"] == "succeeded"


def test_the_worker_refuses_a_message_that_is_not_json(server):
    socket = server.broker().config_get("unixsocket")["unixsocket"]
    with Celery(broker=f"redis+socket://{socket}", set_as_current=False) as app:
        (worker,) = beats(Jobs(server.broker_url).redis)
        app.send_task("lwspectra.solve", ["0" * 32], queue=worker.name, serializer="pickle")
    until(lambda: "Refusing to deserialize" in server.program.log.read_text())
    assert server.solve(**new_request())["status"] == "succeeded"


def test_sigterm_to_every_process_costs_no_attempt_and_zeros_in_the_brokers_file_no_solve(server):
    done, solve_id = server.solve(**new_request(spectra=False)), server.submit(slow_request())
    started = server.running(solve_id)["started"]
    for process in reversed(server.program.family()):
        process.terminate()
    assert server.program.process.wait(30) == 0
    (journal,) = (server.data / "broker").glob("appendonlydir/*.incr.aof")
    with journal.open("ab") as file:
        file.write(b"*1\r\n$5\r\nMULTI\r\n*2\r\n$3\r\nDEL\r\n$9\r\nlw" + bytes(4096))
    server.program.start()
    assert server.ready().running(solve_id, attempt=1)["started"] > started
    assert [it.name for it in (server.data / "broker").glob("damaged-*/*")] == [journal.name]
    server.cancel(solve_id)

    broker = server.part("broker")
    broker.suspend()
    (base,) = journal.parent.glob("*.base.*")
    base.write_bytes(bytes(base.stat().st_size))
    kill(broker)
    until(lambda: done["id"] in server.http.get("/v1/solves").text)
    assert list((server.data / "broker").glob("damaged-*/appendonlydir"))


def test_an_evicted_record_stops_no_sweep_and_loses_no_result(server):
    done = server.ended_sweep(server.sweep(points=[new_request(spectra=False)]))
    blocking = server.submit(slow_request())
    server.running(blocking)
    first, later = (server.sweep(points=[new_request(spectra=False) for _ in range(2)]) for _ in range(2))
    server.broker().delete(*(f"lwspectra:solve:{key}" for key in (first["solves"][0], *done["solves"])))
    server.cancel(blocking)
    assert server.ended_sweep(later)["status"] == server.ended_sweep(done)["status"] == "succeeded"
    assert server.http.post(first["links"]["resume"]).status_code == 200
    assert server.ended_sweep(first)["status"] == "succeeded"
