"""POST -> queue -> solver -> store -> GET, against real processes.

Expected figures are those of an independent imaginary-time solution of the same equations, good to 2e-5.
"""

import json
import math
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from api_tests.harness import lasting_request, new_request, slow_request


def test_the_unitary_gas_just_above_tc_has_the_reference_density_and_contact(server):
    solve = server.solve(beta_mu=2.5, inv_a=0, accuracy="standard")
    result = solve["result"]
    assert result["T_over_TF"] == pytest.approx(0.1601318, rel=2e-4)
    assert result["contact"] == pytest.approx(3.547194, rel=3e-4)
    assert result["certificate"]["met"]
    assert (solve["status"], solve["error"], solve["attempts"]) == ("succeeded", None, 1)
    assert sum(path.stat().st_size for path in server.files(solve["id"], "**/*") if path.is_file()) < 5.5e6


def test_a_new_request_gets_202_and_a_stored_one_200(server):
    request = new_request()
    first = server.http.post("/v1/solves", json=request)
    assert first.status_code == 202
    ended = server.http.get(first.headers["Location"], params={"wait": 60}).json()
    again = server.http.post("/v1/solves", json=request)
    assert (again.status_code, again.json()) == (200, ended)
    assert f"solve {ended['id']} succeeded" in server.program.log.read_text()


def test_requests_at_the_same_moment_are_solved_once(server):
    with ThreadPoolExecutor(8) as pool:
        (solve_id,) = set(pool.map(server.submit, [new_request()] * 8))
    assert server.get(solve_id, wait=60)["status"] == "succeeded"
    assert server.program.log.read_text().count(f"solve {solve_id} started") == 1


def test_a_near_seed_is_recorded_saves_iterations_and_leaves_the_answer(server):
    request = {"beta_mu": 4.0, "inv_a": -3.3, "accuracy": "standard"}  # no other test comes near this coupling
    cold = server.solve(**request)
    assert cold["result"]["warm_start"] is None
    near = server.solve(**request | {"beta_mu": 3.9})
    server.solve(beta_mu=3.0, inv_a=-3.3)
    server.solve(beta_mu=4.0, inv_a=-3.32)  # nearer, but of another coupling
    server.http.delete(cold["links"]["self"])
    warm = server.solve(**request)["result"]
    assert warm["warm_start"] == near["id"]
    assert warm["iterations"] < cold["result"]["iterations"]
    for name in ("densities", "contact"):
        assert warm[name] == pytest.approx(cold["result"][name], rel=3e-5)  # a tenth of the limit of `standard`
    assert server.solve(beta_mu=3.9, inv_a=-3.27)["result"]["warm_start"] == near["id"]


def test_solves_with_and_without_spectra_seed_each_other_but_spectra_prefer_spectra(server):
    def seed_of(beta_mu, spectra):  # no other test comes near this coupling
        solve = server.solve(beta_mu=beta_mu, inv_a=-8.5, spectra=spectra)
        return solve["id"], solve["result"]["warm_start"]

    thermal, _ = seed_of(11.0, spectra=False)
    whole, seed = seed_of(11.1, spectra=True)
    assert seed == thermal
    nearer, seed = seed_of(11.5, spectra=False)
    assert seed == whole
    assert seed_of(11.6, spectra=True)[1] == whole
    assert seed_of(11.49, spectra=False)[1] == nearer


def test_the_corners_of_the_range_are_listed_and_serve_as_seeds(server):
    for mus, inv_a in (([-39.9, -59.9], 6), ([29.9, -59.9], -9)):
        first, second = (server.solve(beta_mu=[mus[0] + step, mus[1]], inv_a=inv_a, spectra=False) for step in (0, 0.1))
        assert second["result"]["warm_start"] == first["id"]
        query = {"inv_a_min": inv_a, "inv_a_max": inv_a, "beta_mu_min": mus[0] - 0.05, "beta_mu_max": mus[0] + 0.05}
        assert [it["id"] for it in server.http.get("/v1/solves", params=query).json()["items"]] == [first["id"]]


def test_a_request_by_density_finds_the_reference_chemical_potential(server):
    result = server.solve(T_over_TF=0.25, inv_kFa=0)["result"]
    assert result["beta_mu"] == pytest.approx([1.46707, 1.46707], abs=0.01)
    assert result["contact_over_kF4"] == pytest.approx(0.088687, rel=3e-3)


def test_a_request_by_t_over_tc_reports_tc(server):
    result = server.solve(T_over_Tc=1.5, inv_kFa=0)["result"]
    assert result["Tc_over_TF"] == pytest.approx(0.15049, rel=3e-3)
    assert result["T_over_TF"] == pytest.approx(1.5 * 0.15049, rel=3e-3)


@pytest.mark.parametrize(
    ("gas", "name", "value"),
    [({"beta_mu": 4, "inv_a": 0}, "beta_mu_c", 2.6578), ({"T_over_TF": 0.1, "inv_kFa": 0}, "Tc_over_TF", 0.15049)],
)
def test_a_superfluid_point_fails_with_the_critical_value(server, gas, name, value):
    solve = server.solve(**gas)
    assert (solve["status"], solve["result"], solve["error"]["code"]) == ("failed", None, "superfluid")
    assert solve["error"][name] == pytest.approx(value, rel=3e-3)
    assert server.http.get(solve["links"]["zarr"] + "/zarr.json").status_code == 409


def test_the_theories_agree_in_a_dilute_gas(server):
    results = [
        server.solve(beta_mu=-6, inv_a=0, theory=it)["result"] for it in ("virial", "t_matrix", "luttinger_ward")
    ]
    ideal = math.exp(-6) / (4 * math.pi) ** 1.5  # z / lambda^3
    assert [result["densities"][0] for result in results] == pytest.approx([ideal] * 3, rel=0.01)


def test_too_few_iterations_fail_and_the_request_can_be_submitted_again(server):
    request = {"beta_mu": 1.7, "inv_a": -0.9, "accuracy": "draft", "max_iterations": 1, "tolerance": 1e-9}
    solve = server.solve(**request)
    assert (solve["status"], solve["error"]["code"]) == ("failed", "not_converged")
    assert server.http.post("/v1/solves", json=request).status_code == 202
    assert server.get(solve["id"], wait=60)["created"] > solve["finished"]


def test_events_show_progress_and_close_at_the_end(server):
    solve_id = server.submit(lasting_request())
    with server.http.stream("GET", f"/v1/solves/{solve_id}/events") as stream:
        assert stream.headers["content-type"].startswith("text/event-stream")
        events = [json.loads(line[5:]) for line in stream.iter_lines() if line.startswith("data:")]
    assert events[-1]["status"] == "succeeded"
    assert any(event["status"] == "running" and (event["progress"] or {}).get("residual") for event in events)


def test_wait_gives_up_after_its_time_and_cancel_frees_the_worker(guarded):
    request = slow_request()
    solve_id = guarded.submit(request)
    guarded.running(solve_id)
    began = time.monotonic()
    assert guarded.get(solve_id, wait=0.3)["status"] == "running"
    assert time.monotonic() - began >= 0.3
    behind = guarded.submit(new_request())
    assert guarded.cancel(solve_id).json()["status"] == "cancelled"
    assert guarded.get(behind, wait=60)["status"] == "succeeded"  # there is only one worker
    assert not guarded.files(solve_id, "**/*.json")
    assert guarded.cancel(behind).json()["error"]["code"] == "already_ended"

    assert guarded.http.post("/v1/solves", json=request).status_code == 202
    guarded.running(solve_id)
    assert guarded.http.delete(f"/v1/solves/{solve_id}").status_code == 204
    assert guarded.get(solve_id)["error"]["code"] == "deleted"


def test_readers_of_a_deleted_solve_get_410_until_it_is_solved_again(server):
    request = new_request()
    links = server.solve(**request)["links"]
    assert server.http.delete(links["self"]).status_code == 204
    for path in (links["self"], links["events"], links["zarr"] + "/dos/c/0/0", links["arrays"] + "/dos"):
        assert server.http.get(path).status_code == 410
    assert server.http.post(links["evaluate"], json={"quantity": "dos", "omega": [0]}).status_code == 410
    assert [path.name for path in server.files(links["self"][-32:], "*")] == ["solve.json"]
    assert server.solve(**request)["status"] == "succeeded"
    assert server.http.get(links["zarr"] + "/dos/c/0/0").status_code == 200


def test_the_list_filters_and_pages(server):
    mus = [-3.4, -3.1, -3.3, -3.2]
    ids = [server.solve(beta_mu=mu, inv_a=-1.75, theory="t_matrix")["id"] for mu in mus]

    def listed(**query):
        page = server.http.get("/v1/solves", params=query).json()
        return [item["id"] for item in page["items"]] + (
            listed(**query | {"cursor": page["next"]}) if page["next"] else []
        )

    coupling = {"inv_a_min": -1.75, "inv_a_max": -1.75}
    assert listed(limit=3)[:4] == ids[::-1]
    assert listed(limit=3) == listed(limit=1000)
    assert sorted(listed(**coupling, limit=1)) == sorted(ids)
    assert set(listed(**coupling, beta_mu_min=-3.3, beta_mu_max=-3.15, status="succeeded")) == set(ids[2:])
    assert listed(beta_mu_min=-3.45, beta_mu_max=-3.05, theory="t_matrix") == [ids[0], ids[2], ids[3], ids[1]]
    assert listed(**coupling, status=["failed", "queued"]) == listed(**coupling, T_over_TF_max=1) == []
    assert server.http.get("/v1/solves", params={"beta_mu_mim": 0}).status_code == 422


def test_the_critical_line_passes_through_the_reference_point(server):
    points = server.http.get("/v1/critical-line").json()["points"]
    (unitarity,) = [point for point in points if point["inv_a"] == 0]
    assert (unitarity["beta_mu_c"], unitarity["Tc_over_TF"]) == pytest.approx((2.6578, 0.15049), rel=2e-3)


def test_metrics_count_solves_workers_and_requests(server, unitary):
    lines = dict(line.rsplit(" ", 1) for line in server.http.get("/metrics").text.splitlines() if line[0] != "#")
    assert float(lines["lwspectra_workers"]) == 2
    stored = server.http.get("/v1/solves", params={"status": "succeeded", "limit": 1000}).json()["items"]
    assert float(lines['lwspectra_solves{status="succeeded"}']) == len(stored)
    assert float(lines['lwspectra_http_request_seconds_count{route="submit_solve",status="202"}']) >= 1
