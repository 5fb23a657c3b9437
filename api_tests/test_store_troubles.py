"""Good data is never condemned for good, and one bad file is its own solve's trouble alone."""

import json
import shutil
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
import redis

from api_tests.harness import Server, new_request, slow_request, until
from worker.blobs import Folder
from worker.store import Store

LIGHT = {"quantity": "occupation", "p": [0]}


@pytest.fixture
def server(fragile):
    return fragile.ready()


def refusal(answer):
    return answer.status_code, answer.json()["error"]["code"]


@contextmanager
def moved_away(path, empty_folder=False):
    away = path.rename(path.parents[0] / f"{path.name}.away")
    if empty_folder:
        path.mkdir()
    try:
        yield
    finally:
        if empty_folder:
            path.rmdir()  # fails if anything was written there
        away.rename(path)


@pytest.mark.parametrize("empty_folder", [True, False])
def test_a_store_that_is_away_is_503_and_costs_no_result_and_no_solve(server, empty_folder):
    sweep = server.ended_sweep(server.sweep(points=[new_request()]))
    links = server.get(sweep["solves"][0])["links"]
    blocking = server.submit(slow_request())
    server.running(blocking)
    queued = server.submit(new_request())
    with moved_away(server.data / "store", empty_folder):
        server.cancel(blocking)
        paths = ("/health", links["self"], links["zarr"] + "/dos/c/0/0", links["arrays"], sweep["links"]["self"])
        answers = [
            *map(server.http.get, paths),
            server.http.post(links["evaluate"], json=LIGHT),
            server.http.post("/v1/solves", json=new_request()),
            server.http.post("/v1/sweeps", json={"points": [new_request()]}),
            server.http.delete(links["self"]),
        ]
        assert set(map(refusal, answers)) == {(503, "store_unavailable")}
        until(lambda: "lwspectra_workers 0" in server.http.get("/metrics").text)
    assert server.http.get(links["zarr"] + "/dos/c/0/0").status_code == 200
    assert server.get(queued, wait=60)["status"] == "succeeded"


@pytest.mark.parametrize("route", ["", "/zarr/dos/c/0/0"])
def test_a_result_whose_files_come_back_is_served_again(server, route):
    solve = server.solve(**new_request())
    with moved_away(server.data / "store" / "solves" / solve["id"]):
        assert server.get(solve["id"])["error"]["code"] == "damaged"
    assert server.http.get(solve["links"]["self"] + route).status_code == 200
    assert server.get(solve["id"])["result"] == solve["result"]
    assert solve["id"] in server.http.get("/v1/solves?status=succeeded&limit=1").text


def test_a_sweep_that_is_submitted_again_solves_a_point_whose_files_are_gone(server):
    points = [new_request(), new_request()]
    sweep = server.ended_sweep(server.sweep(points=points))
    kept = server.get(sweep["solves"][0])
    shutil.rmtree(server.data / "store" / "solves" / sweep["solves"][1])
    assert server.http.post("/v1/sweeps", json={"points": points}).status_code == 202
    assert server.ended_sweep(sweep)["status"] == "succeeded"
    assert server.http.get(f"/v1/solves/{sweep['solves'][1]}/arrays/dos").status_code == 200
    assert server.get(kept["id"]) == kept


def test_bad_manifests_affect_only_their_own_solves(server):
    solve, store = server.solve(**new_request()), Store(Folder(server.data / "store"))
    key = f"solves/{solve['id']}/solve.json"
    whole = store.read_document(key)
    odd = [{}, {"format_version": "two"}, whole | {"result": None}, whole | {"request": {"dimension": 7}}]
    for n, document in enumerate(odd):
        store.write_document(f"solves/{n:032}/solve.json", document | {"id": f"{n:032}"})
    store.blobs.write(f"solves/{9:032}/solve.json", b"[" * 100_000)
    store.write_document(key, whole | {"format_version": 3})
    later = store.blobs.read(key)

    assert refusal(server.http.get(solve["links"]["zarr"])) == (409, "later_format")
    server.broker().flushall()
    assert server.http.get("/v1/solves").status_code == 200
    assert refusal(server.http.post("/v1/solves", json=solve["request"])) == (409, "later_format")
    sweep = server.ended_sweep(server.sweep(points=[solve["request"], new_request()]))
    rows = server.http.get(sweep["links"]["table"]).json()["rows"]
    assert [row["error_code"] for row in rows] == ["later_format", None]
    assert store.blobs.read(key) == later

    store.write_document(key, whole)  # as after the upgrade
    assert server.get(solve["id"])["result"] == solve["result"]


def can_mount():
    command = ["unshare", "--map-root-user", "--mount", "mount", "-t", "tmpfs", "none", "/tmp"]
    return sys.platform == "linux" and shutil.which("unshare") and not subprocess.run(command).returncode


@pytest.mark.skipif(not can_mount(), reason="needs a small disk of its own, in a mount namespace")
def test_on_a_full_disk_deleting_makes_room_even_once_the_broker_has_stopped(tmp_path):
    (data := tmp_path / "data").mkdir()
    mounting = [
        "unshare",
        "--map-root-user",
        "--mount",
        "sh",
        "-c",
        'mount -t tmpfs -o size=20m none "$0" && exec "$@"',
    ]
    server = Server(data, "--workers", 1, prefix=[*mounting, data])
    try:
        first, second = (server.ready().solve(**new_request()) for _ in range(2))
        filler = Path(f"/proc/{server.program.process.pid}/root{data}/filler")
        for solve, is_broker_hit in ((first, False), (second, True)):
            with pytest.raises(OSError, match="No space"), filler.open("ab", buffering=0) as file:
                while True:
                    file.write(bytes(4096))
            assert "disk is full" in server.http.get("/health").text
            if is_broker_hit:  # Valkey ends when it cannot record a write
                with pytest.raises(redis.ConnectionError):
                    server.broker().set("more than a page", bytes(10_000))
            assert server.http.delete(solve["links"]["self"]).status_code == 204
            (left,) = (filler.parent / "store" / "solves" / solve["id"]).iterdir()
            assert json.loads(left.read_text())["deleted"]
        until(lambda: server.http.get("/v1/solves").json().get("items") == [])
        filler.unlink()
        assert server.ready().solve(**new_request())["status"] == "succeeded"
    finally:
        server.program.stop()
