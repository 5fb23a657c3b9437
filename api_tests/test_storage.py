"""A server in its second year: finding solves, seeing what takes the space, and freeing it."""

import json
import time

import httpx
import pytest

from api_tests.harness import lwspectra, new_request, slow_request, until
from benchmarks.service_listing import FILTERS, fill
from lwclient import Client
from service.schemas.queries import ListQuery
from worker import upkeep
from worker.jobs import Jobs


def as_(server, name):
    headers = {"Authorization": f"Bearer {server.keys[name]}"}
    return httpx.Client(base_url=server.url, headers=headers, timeout=60, trust_env=False)


def quick():
    return new_request(spectra=False)


def test_only_an_admin_sees_and_prunes_and_a_dry_run_deletes_nothing(guarded):
    kept = guarded.solve(**quick())
    with as_(guarded, "bob") as bob, as_(guarded, "root") as root:
        bobs = guarded.get(bob.post("/v1/solves", json=quick()).json()["id"], wait=60)
        choice = {"owner": "bob", "kind": "uniform"}
        assert bob.get("/v1/storage").status_code == bob.post("/v1/storage/prune", json=choice).status_code == 403
        for bad in ({}, {"dry_run": False}, {"older_than_days": -1}, {"owners": "bob"}, {"owner": "bob", "dry_run": 0}):
            assert root.post("/v1/storage/prune", json=bad).status_code == 422
        shown = root.get("/v1/storage").json()
        assert {sum(it["bytes"] for it in shares) for shares in shown["by"].values()} == {shown["bytes"]}
        for spared in ({"older_than_days": 1}, {"solver_version": "0"}):
            assert root.post("/v1/storage/prune", json=choice | spared | {"dry_run": False}).json()["solves"] == 0

    options = ("--owner", "bob", "--kind", "uniform", "--url", guarded.url, "--api-key", guarded.keys["root"], "--json")
    dry = json.loads(lwspectra("prune", *options).stdout)
    assert dry["bytes"] >= sum(it.stat().st_size for it in guarded.files(bobs["id"], "**/*.*")) > 0
    assert guarded.get(bobs["id"])["status"] == "succeeded"
    assert json.loads(lwspectra("prune", *options, "--yes").stdout) == dry | {"dry_run": False}
    assert guarded.get(bobs["id"])["error"]["code"] == "deleted"
    assert guarded.get(kept["id"]) == kept


@pytest.mark.parametrize("is_local", [False, True])
def test_deleting_a_sweep_spares_what_others_asked_for(server, tmp_path, is_local):
    with Client.local(tmp_path) if is_local else Client(server.url) as client:
        earlier, shared, own = quick(), quick(), quick()
        client.solve(**earlier)
        sweep, _ = client.sweep([earlier, shared, own]), client.sweep([shared])
        path, send = sweep.record["links"]["self"], client._connection.json
        assert send("DELETE", path, dry_run=True)["solves"] == 1
        assert send("DELETE", path)["solves"] == 1
        listed = {it.id for it in client.solves(kind="uniform", phase="normal")}
        assert [key in listed for key in sweep.record["solves"]] == [True, True, False]
        with pytest.raises(Exception, match="no sweep"):
            client.get_sweep(sweep.id)
        assert send("GET", "/v1/storage")["by"]["kind"][0]["bytes"] > 0


def test_cancelled_points_expire_and_their_sweep_still_says_that_they_were_cancelled(guarded):
    blocking, jobs = guarded.submit(slow_request()), Jobs(guarded.broker_url)
    guarded.running(blocking)
    points = [quick(), quick()]
    sweep = guarded.sweep(points=points)
    with as_(guarded, "bob") as bob:
        assert bob.delete(sweep["links"]["self"]).status_code == 403
    guarded.http.post(sweep["links"]["cancel"])
    guarded.cancel(blocking)
    upkeep.expire_cancelled(jobs, 3600)
    assert jobs.statuses(sweep["solves"]) == ["cancelled"] * 2
    time.sleep(0.02)
    upkeep.expire_cancelled(jobs, 0.01)
    assert (jobs.counts()["cancelled"], jobs.statuses(sweep["solves"])) == (0, [None] * 2)
    after = guarded.http.post(sweep["links"]["resume"]).json()
    assert (after["status"], after["lost"]) == ("cancelled", 0)
    assert {it["error_code"] for it in guarded.http.get(sweep["links"]["table"]).json()["rows"]} == {"cancelled"}
    assert guarded.ended_sweep(guarded.sweep(points=points))["status"] == "succeeded"


def test_every_filter_gives_what_a_look_at_each_record_gives(fragile):
    server = fragile.ready()
    jobs, model = Jobs(server.broker_url), server.solve(**quick())
    try:
        ids = fill(server, model["id"], 400)
        for solve_id in ids[::3]:  # as an earlier release left them
            jobs.redis.hdel(f"lwspectra:solve:{solve_id}", "facts")
            jobs.redis.hdel("lwspectra:results", solve_id)
        solves = jobs.get_many(ids)
        with Client(server.url) as client:
            for query in FILTERS:
                wanted = ListQuery.model_validate(query | {"status": query.get("status", [])}).filter()
                found = [it.id for it in client.solves(**query) if it.id in ids]
                assert sorted(found) == sorted(it.id for it in solves if wanted.admits(it)), query
            quenches = sum("quench" in it.request for it in solves)
            assert sum(it.id in ids for it in client.solves(kind="quench")) == quenches > 0
        upkeep.mend_indexes(jobs)
        assert all(jobs.redis.hget(f"lwspectra:solve:{solve_id}", "facts") for solve_id in ids)
    finally:
        jobs.redis.flushall()
        until(lambda: server.http.get("/v1/solves").status_code == 200)
