"""What is refused, with what words, and which spellings are one question."""

import pytest

from api_tests.harness import new_request
from service.schemas.solves import SolveRequest


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ({"beta_mu": -3.5, "beta_eb": 8}, {"inv_a": 2.0, "beta_mu": [-3.5, -3.5]}),
        ({"beta_mu": -2, "beta_eb": 1}, {"beta_mu": -2, "inv_a": 0.5**0.5}),
        ({"beta_mu": 0.1 + 0.2, "beta_eb": 0}, {"beta_mu": 0.3, "inv_a": -0.0, "grid": {}, "mixing": None}),
        ({"beta_mu": 0.1 + 0.2 - 0.3, "inv_a": 0}, {"beta_mu": 0, "inv_a": 0, "accuracy": "standard"}),
        ({"T_over_TF": 1, "inv_kFa": 0}, {"T_over_TF": 1, "inv_kFa": 0, "polarization": 0, "theory": "luttinger_ward"}),
    ],
)
def test_spellings_of_one_question_have_one_normal_form(one, other):
    assert repr(SolveRequest(**one).normalised()) == repr(SolveRequest(**other).normalised())


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ('{"beta_mu": 31, "inv_a": 0}', ["beta_mu", "-40 to 30"]),
        ('{"beta_mu": [1, -61], "inv_a": 0}', ["beta_mu", "-60 to 30"]),
        ('{"beta_mu": [-50, -51], "inv_a": 0}', ["beta_mu", "-40 to 30"]),
        ('{"beta_mu": [1, 1, 1], "inv_a": 0}', ["beta_mu", "[up, down]"]),
        ('{"beta_mu": NaN, "inv_a": 0}', ["beta_mu", "-40 to 30"]),
        ('{"beta_mu": 1, "inv_a": 1e999}', ["inv_a", "-9 to 6"]),
        ('{"beta_mu": 1, "inv_a": 1' + "0" * 400 + "}", ["inv_a", "-9 to 6"]),
        ('{"beta_mu": true, "inv_a": 0}', ["beta_mu"]),
        ('{"beta_mu": "1", "inv_a": 0}', ["beta_mu"]),
        ('{"beta_mu": 1, "beta_eb": -1}', ["beta_eb", "0 to 72"]),
        ('{"beta_mu": 1}', ["inv_a", "beta_eb"]),
        ('{"beta_mu": 1, "inv_a": 2, "beta_eb": 8}', ["inv_a", "beta_eb"]),
        ('{"beta_mu": 1, "inv_kFa": 0}', ["inv_kFa", "beta_mu"]),
        ('{"beta_mu": 1, "inv_a": 0, "polarization": 0.5}', ["polarization", "beta_mu"]),
        ('{"beta_mu": 1, "T_over_TF": 1, "inv_a": 0}', ["beta_mu and T_over_TF"]),
        ('{"T_over_TF": 0.25, "inv_kFa": 4}', ["inv_kFa", "-4.5 to 3"]),
        ('{"beta_mu": 1, "inv_a": 0, "betamu": 1}', ["betamu", "unknown"]),
        ('{"beta_mu": 1, "inv_a": 0, "\\ud800": 1}', []),
        ('{"beta_mu": 1, "inv_a": 0, "beta_mu": 2}', ["beta_mu", "more than once"]),
        ('{"beta_mu": 1, "inv_a": 0, "accuracy": "best"}', ["accuracy", "draft"]),
        ('{"beta_mu": 1, "inv_a": 0, "grid": {"d_omega": 1e-6}}', ["d_omega", " to "]),
        ('{"beta_mu": 1, "inv_a": 0, "max_iterations": 2.5}', ["max_iterations", "integer"]),
        ('{"beta_mu": 1, "inv_a": 0, "mixing": 0}', ["mixing", " to 1"]),
        ("{}", ["beta_mu", "T_over_TF"]),
        ("beta_mu=1", ["JSON"]),
        ("[" * 100_000, ["limit of 16", "nesting"]),
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_bad_request_gets_422_naming_the_field_and_the_range(server, body, words):
    answer = server.http.post("/v1/solves", content=body, headers={"Content-Type": "application/json"})
    error = answer.json()["error"]
    assert (answer.status_code, error["code"]) == (422, "invalid_request")
    assert all(word in error["message"] for word in words), error


def test_a_plain_curl_without_a_content_type_works(server, unitary):
    body = '{"beta_mu": 1.0, "beta_eb": 0, "accuracy": "draft"}'
    answer = server.http.post("/v1/solves", content=body, headers={"Content-Type": "application/x-www-form-urlencoded"})
    assert (answer.status_code, answer.json()["id"]) == (200, unitary["id"])


@pytest.mark.parametrize("body", [b" " * 5 * 2**20, iter([b" " * 2**20] * 5)], ids=["declared", "chunked"])
def test_a_large_body_gets_413_naming_the_limit(server, body):
    answer = server.http.post("/v1/sweeps", content=body)
    assert answer.status_code == 413
    assert str(4 * 2**20) in answer.json()["error"]["message"]


def test_a_grid_too_large_to_spell_out_is_refused_by_its_count(server):
    values = [0.001 * n for n in range(1000)]
    answer = server.http.post("/v1/sweeps", json={"vary": {"beta_mu": values, "inv_a": values, "mixing": values}})
    assert answer.status_code == 422
    assert "5000 points, not 1000000000" in answer.text


def test_more_queued_solves_than_a_key_may_have_get_429_and_none_is_queued(guarded):
    answer = guarded.http.post("/v1/sweeps", json={"points": [new_request() for _ in range(51)]})
    assert (answer.status_code, answer.json()["error"]["code"]) == (429, "queue_full")
    assert "limit of 50" in answer.text
    assert int(answer.headers["Retry-After"]) > 0
    assert guarded.http.get("/health").json()["queued"] == 0


@pytest.mark.parametrize("path", ["/v1/solves/" + "0" * 32, "/v1/solves/%00", "/v1/sweeps/%2e%2e", "/v1/nothing"])
def test_what_does_not_exist_gets_404(server, path):
    answer = server.http.get(path)
    assert (answer.status_code, answer.json()["error"]["code"]) == (404, "not_found")
