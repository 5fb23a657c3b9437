"""Sweeps: their forms, their order, their table, and their place in the queue."""

import csv
import io
import itertools
import random
import re

import pandas as pd
import pytest

from api_tests.harness import new_request, slow_request, until
from service.table import COLUMNS, as_csv
from worker.seeds import in_walking_order


def test_a_shuffled_sweep_starts_warm_on_both_workers_and_outlasts_a_failed_point(server):
    mus = [0.3, 0.0, 0.7, 9.0, 0.1, 0.6, 0.2, 0.5, 0.4, 0.0]
    sweep = server.sweep(base={"inv_a": -0.5, "accuracy": "draft"}, vary={"beta_mu": mus})
    ended = server.ended_sweep(sweep)
    assert (ended["status"], ended["counts"]["succeeded"], ended["counts"]["failed"]) == ("failed", 9, 1)

    rows = list(csv.DictReader(io.StringIO(server.http.get(sweep["links"]["table"] + "?format=csv").text)))
    assert [(row["id"], float(row["beta_mu_up"])) for row in rows] == list(zip(sweep["solves"], mus, strict=True))
    assert rows[3]["error_code"] == "superfluid"
    assert float(rows[0]["contact"]) == server.get(rows[0]["id"])["result"]["contact"]

    mu_of = dict(zip(sweep["solves"], mus, strict=True))
    steps = {row["id"]: abs(mu_of[row["id"]] - mu_of.get(row["warm_start"], 99)) for row in rows}
    assert sum(step < 0.11 for step in steps.values()) >= 6  # of eight; each worker's first has no neighbour yet
    started = re.findall(r"\[(\d+)\] solve (\w+) started", server.program.log.read_text())
    assert len({process for process, solve_id in started if solve_id in mu_of}) >= 2


def test_a_grid_is_walked_in_single_steps():
    grid = [(mu, coupling) for mu in range(5) for coupling in range(4)]
    random.Random(0).shuffle(grid)
    requests = {(m, c): {"beta_mu": 0.2 * m, "inv_a": -0.5 * c, "theory": "luttinger_ward"} for m, c in grid}
    requests[0, 0]["beta_mu"] = -0.01
    order = list(in_walking_order(requests))
    assert sorted(order) == sorted(grid)
    assert all(abs(a[0] - b[0]) + abs(a[1] - b[1]) == 1 for a, b in itertools.pairwise(order))


def test_a_list_a_grid_and_a_table_are_the_same_sweep(server):
    base = {"theory": "t_matrix", "accuracy": "draft"}
    grid = server.sweep(base=base, vary={"inv_a": [0, -1], "beta_mu": [-5, -4.5]})
    assert server.ended_sweep(grid)["status"] == "succeeded"
    pairs = [(0, -5), (0, -4.5), (-1, -5), (-1, -4.5)]
    listed = server.sweep(points=[{**base, "inv_a": inv_a, "beta_mu": mu} for inv_a, mu in pairs])
    text = "inv_a;beta_mu;theory;accuracy\r\n" + "".join(
        f"{a};{mu};t_matrix;draft\r\n".replace(".", ",") for a, mu in pairs
    )
    table = server.http.post("/v1/sweeps", content=text.encode("utf-16"), headers={"Content-Type": "text/csv"})
    assert table.status_code == 200
    assert grid["solves"] == listed["solves"] == table.json()["solves"]
    rows = server.http.get(grid["links"]["table"]).json()["rows"]
    assert [(row["inv_a"], row["beta_mu_down"]) for row in rows] == pairs
    known_as_words = {"id", "status", "theory", "accuracy", "warm_start"}  # to a client of the first release
    assert {name for name, value in rows[0].items() if isinstance(value, str)} <= known_as_words
    assert server.http.get(grid["links"]["table"] + "?all_columns=true").json()["rows"][0]["named_by"] == "beta_mu"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"json": {"points": [{"beta_mu": -9.25, "inv_a": 0}, {"beta_mu": 50, "inv_a": 0}]}}, "points[1]: beta_mu"),
        ({"json": {"base": {"inv_a": 0}, "vary": {"beta_mu": [-9.25, True]}}}, "point 2 of the grid: beta_mu"),
        ({"json": {"base": {"inv_a": 0}, "vary": {"mu": [1]}}}, "vary.mu: unknown"),
        ({"json": {"points": [{"beta_mu": -9.25, "inv_a": 0}], "carried": {"a": []}}}, "0 texts for 1 points"),
        ({"json": {"points": []}}, "from 1 to"),
        ({"json": {"base": {"beta_mu": -9.25, "inv_a": 0}}}, "points, or base and vary"),
        ({"content": "beta_mu,inv_a\n-9.25,0\n\n50,0\n", "headers": {"Content-Type": "text/csv"}}, "line 4, column 1"),
        ({"content": "beta_mu,inv_a\n-9.25,zero\n", "headers": {"Content-Type": "text/csv"}}, "zero"),
    ],
)
def test_a_sweep_with_a_bad_point_is_refused_whole(server, arguments, words):
    answer = server.http.post("/v1/sweeps", **arguments)
    assert answer.status_code == 422
    assert words in answer.json()["error"]["message"]
    assert server.http.get("/v1/solves?beta_mu_min=-9.3&beta_mu_max=-9.2").json()["items"] == []


def test_single_requests_go_before_a_sweep_and_survive_its_cancelling(guarded):
    points = [slow_request() for _ in range(5)]
    sweep = guarded.sweep(points=points)
    (blocking,) = until(lambda: guarded.http.get("/v1/solves?status=running").json()["items"])
    shared = next(point for point, key in zip(points, sweep["solves"], strict=True) if key != blocking["id"])
    bob = {"Authorization": f"Bearer {guarded.keys['bob']}"}
    single, promoted = (guarded.http.post("/v1/solves", json=it, headers=bob).json() for it in (new_request(), shared))

    guarded.cancel(blocking["id"])
    assert guarded.get(single["id"], wait=60)["status"] == "succeeded"
    guarded.running(promoted["id"])
    assert guarded.http.post(sweep["links"]["cancel"], headers=bob).status_code == 403
    counts = guarded.http.post(sweep["links"]["cancel"]).json()["counts"]
    assert (counts["cancelled"], counts["running"]) == (4, 1)
    guarded.cancel(promoted["id"])
    assert guarded.ended_sweep(sweep)["status"] == "cancelled"


def test_many_sweeps_earn_a_key_no_more_turns_than_one(guarded):
    blocking = guarded.submit(slow_request())
    guarded.running(blocking)
    alices = [guarded.sweep(points=[new_request(spectra=False)]) for _ in range(6)]
    bob = {"Authorization": f"Bearer {guarded.keys['bob']}"}
    points = [new_request(spectra=False) for _ in range(2)]
    bobs = guarded.http.post("/v1/sweeps", json={"points": points}, headers=bob).json()
    guarded.cancel(blocking)
    solves = [guarded.get(key, wait=60) for sweep in (*alices, bobs) for key in sweep["solves"]]
    assert [it["owner"] for it in sorted(solves, key=lambda it: it["started"])][-3:] == ["alice"] * 3


def test_cancelling_a_sweep_hands_shared_points_to_the_other_sweep(guarded):
    blocking = guarded.submit(slow_request())
    guarded.running(blocking)
    own, shared, unwanted = new_request(), new_request(), new_request()
    bob = {"Authorization": f"Bearer {guarded.keys['bob']}"}
    first = guarded.sweep(points=[own, shared, unwanted])
    second, third = (guarded.http.post("/v1/sweeps", json={"points": [it]}, headers=bob) for it in (shared, unwanted))

    assert guarded.http.post(third.json()["links"]["cancel"], headers=bob).json()["status"] == "queued"
    guarded.http.post(first["links"]["cancel"])
    points = [guarded.get(solve_id) for solve_id in first["solves"]]
    guarded.cancel(blocking)
    assert [point["status"] for point in points] == ["cancelled", "queued", "cancelled"]
    assert points[1]["owner"] == "bob"
    assert guarded.ended_sweep(second.json())["status"] == "succeeded"


def test_text_in_a_table_is_no_formula_but_a_negative_number_stays_a_number():
    row = dict.fromkeys(COLUMNS) | {"inv_a": -1.5, "error_message": "=1+1"}
    (read,) = csv.DictReader(io.StringIO(as_csv([row])))
    assert (read["inv_a"], read["error_message"]) == ("-1.5", "'=1+1")


def test_a_table_of_results_sent_back_names_the_same_solves_and_keeps_the_users_text(server):
    notes = ["=1+1", 'run #3, "cold"\nsecond line', "'-x", "-0.5"]
    frame = pd.DataFrame(
        [
            {"T/TF": 10 / 3, "1/kFa": -0.1, "polarization": 0.2, "mixing": 0.5},
            {"beta_mu_up": -5, "beta_mu_down": -6, "beta_eb": 1, "max_iterations": 1000, "d_omega": 0.5},
            {"T/Tc": 0.5, "1/kFa": 0},  # superfluid, so it has no result
            {"beta_mu": -7, "inv_a": 0, "tolerance": 1e-3},
        ]
    ).assign(accuracy="draft", **{"@note": notes, "id": list("abcd")})
    frame.to_excel(book := io.BytesIO())
    first = server.ended_sweep(server.http.post("/v1/sweeps", content=book.getvalue()).json())
    assert first["carried"] == ["index", "@note", "your_id"] and first["counts"]["succeeded"] == 3
    rows = server.http.get(first["links"]["table"]).json()["rows"]
    assert [row["@note"] for row in rows] == notes and rows[0]["T_over_TF"] == 3.33333333333

    text = server.http.get(first["links"]["table"] + "?format=csv").text
    assert [row["'@note"] for row in csv.DictReader(io.StringIO(text))] == ["'=1+1", notes[1], "''-x", "-0.5"]
    resaved = pd.read_csv(io.StringIO(text)).to_csv(sep=";", decimal=",", index=False)
    for again in (text, resaved):
        second = server.http.post("/v1/sweeps", content=again, headers={"Content-Type": "text/csv"}).json()
        assert (second["id"], second["solves"]) == (first["id"], first["solves"])


@pytest.mark.parametrize(
    ("body", "words"),
    [("beta_mu,inv_a\n" + "0,0\n" * 10**6, "limit of 5000"), ("beta_mu,inv_a\nx,0" + "\r" * 150_000, "'x'")],
    ids=["a million rows", "carriage returns"],
)
def test_a_huge_table_is_refused_by_its_cause(server, body, words):
    answer = server.http.post("/v1/sweeps", content=body, headers={"Content-Type": "text/csv"})
    assert answer.status_code == 422 and words in answer.json()["error"]["message"]
