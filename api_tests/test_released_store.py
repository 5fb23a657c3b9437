"""A data folder of each earlier release gives the answers that it gave there; data/record_release.py made both."""

import hashlib
import io
import json
import tarfile
from pathlib import Path

import numpy as np
import pytest
import xarray as xr

from api_tests.harness import Server
from lwclient import Client
from lwcore import SOLVER_VERSION


def unpacked(release, data):
    with tarfile.open(Path(__file__).parent / "data" / f"release_{release}.tar.xz") as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)
        archive.extractall(data)
    return json.loads((data / "answers.json").read_text())


@pytest.fixture(scope="module")
def upgraded(tmp_path_factory):
    recorded = unpacked("0.1.0", data := tmp_path_factory.mktemp("released") / "data")
    server = Server(data, "--workers", 1)
    server.recorded = recorded
    yield server.ready()
    server.program.stop()


def assert_holds(today, then, **tolerance):
    """A later release may add fields, but must keep those that were there."""
    if isinstance(then, dict):
        for name in then:
            assert_holds(today[name], then[name], **tolerance)
    elif tolerance:
        np.testing.assert_allclose(today, then, **tolerance)
    else:
        assert today == then


def digest(values):
    return hashlib.sha256(values.tobytes()).hexdigest()


@pytest.mark.parametrize("broker", ["as it was", "emptied"])
def test_the_listing_the_sweep_and_its_table_are_as_they_were(upgraded, broker):
    if broker == "emptied":
        upgraded.broker().flushall()
    sweep, http = upgraded.recorded["sweep"], upgraded.http
    listing = http.get("/v1/solves", params={"solver_version": "1"}).json()["items"]
    for today, then in zip(
        sorted(listing, key=lambda it: it["id"]),
        sorted(upgraded.recorded["listing"], key=lambda it: it["id"]),
        strict=True,
    ):
        assert_holds(today, {name: then[name] for name in ("id", "status", "request", "result", "links")})
    assert_holds(http.get(sweep["links"]["self"]).json(), sweep)
    for today, then in zip(http.get(sweep["links"]["table"]).json()["rows"], upgraded.recorded["table"], strict=True):
        request = next((it["request"] for it in listing if it["id"] == then["id"]), {})
        asked = {name: value for name, value in request.items() if name in then}  # stands in a row as it was asked
        assert_holds(today, {name: value for name, value in then.items() if name != "error_message"} | asked)
    assert http.get(f"/v1/solves/{sweep['solves'][-1]}").status_code == 410


def test_zarr_and_arrays_give_the_very_numbers(upgraded):
    for solve_id, answers in upgraded.recorded["solves"].items():
        dataset = xr.open_zarr(f"{upgraded.url}/v1/solves/{solve_id}/zarr", chunks=None)
        for name, expected in answers["arrays"].items():
            array = np.load(io.BytesIO(upgraded.http.get(f"/v1/solves/{solve_id}/arrays/{name}").content))
            assert digest(dataset[name].values) == digest(array) == expected, name


@pytest.mark.parametrize(("route", "field"), [("evaluate", "values"), ("prior", "model")])
def test_evaluations_and_priors_give_the_same_numbers(upgraded, route, field):
    for solve_id, answers in upgraded.recorded["solves"].items():
        for body, expected in answers[route]:
            answer = upgraded.http.post(f"/v1/solves/{solve_id}/{route}", json=body).json()
            # Rounding differs between processors, and a peak's flat top magnifies that. An integral over momentum
            # may be taken on other nodes, and is then the same to the quadrature's own accuracy.
            rtol = 1e-4 if body.get("quantity", body.get("channel")) in ("dos", "pair_dos", "rf_ejection") else 1e-5
            assert_holds(answer[field], expected, rtol=rtol, atol=1e-12, err_msg=f"{solve_id} {body}")


def test_a_gas_that_is_solved_anew_is_told_from_the_old_one_by_its_solver_version(upgraded):
    (old,) = [it for it in upgraded.recorded["listing"] if it["request"]["theory"] == "luttinger_ward"]
    new = upgraded.solve(**old["request"])
    assert new["result"]["contact"] == pytest.approx(old["result"]["contact"], rel=3e-3)

    def listed(**query):
        items = upgraded.http.get("/v1/solves", params={"theory": "luttinger_ward", **query}).json()["items"]
        return {it["id"]: it["solver_version"] for it in items}

    assert listed() == {old["id"]: "1", new["id"]: SOLVER_VERSION}
    assert listed(solver_version=SOLVER_VERSION) == {new["id"]: SOLVER_VERSION}
    assert listed(solver_version="0") == {}


@pytest.mark.parametrize("back_end", ["server", "local"])
def test_every_kind_that_release_0_2_stored_keeps_its_id_its_numbers_and_its_answers(back_end, tmp_path, start_server):
    recorded = unpacked("0.2.0", data := tmp_path / "data")
    with Client.local(data) if back_end == "local" else Client(start_server("--workers", 1, data=data).url) as client:
        assert {it.id for it in client.solves()} == recorded["solves"].keys() and len(recorded["solves"]) == 5
        for then in recorded["listing"]:
            solve, answers = client.submit(**then["request"]), recorded["solves"][then["id"]]
            cautions = {name: then["result"]["certificate"].pop(name, []) for name in ("warnings", "notes")}
            assert_holds(solve.record, {name: then[name] for name in ("id", "status", "request", "result")})
            assert set(cautions["warnings"]) <= set(solve.result["certificate"]["warnings"])
            assert {name: digest(solve.array(name, "thermal")) for name in answers["arrays"]} == answers["arrays"]
            for body, expected in answers["evaluate"]:
                assert_holds(solve.evaluate(**body, units="thermal"), expected, rtol=1e-5, err_msg=str(body))
        for today, then in zip(client.get_sweep(recorded["sweep"]["id"]).table(), recorded["table"], strict=True):
            assert [name for name in today if name in then] == list(then)
            assert_holds(today, {name: it for name, it in then.items() if name != "error_message"})
