"""POST /v1/fits: the client's fit, run by the server under the caller's key."""

import base64
import json
import socket
from contextlib import ExitStack

import numpy as np
import pytest
from pytest import approx

from api_tests.harness import Api, is_alive, slow_request, until
from lwclient import InvalidRequestError
from service.fitting import child

TIMES, T_OVER_TF = np.linspace(0, 4, 17), 0.53
GAS = {"inv_kFa": -0.24, "accuracy": "draft"}
OPTIONS = {"beta": 4, "p_over_kF": [1], "T_over_TF": 0.5, **GAS}


def encoded(content):
    return base64.b64encode(content).decode()


@pytest.fixture(scope="module")
def green(guarded):
    """As a spreadsheet on Windows saves it."""
    solve = guarded.solve(T_over_TF=T_OVER_TF, spectra=False, **GAS)
    asked = {"quantity": "green_tau", "p": [solve["result"]["k_F"]], "tau": (TIMES / 4).tolist()}
    (values,) = guarded.http.post(solve["links"]["evaluate"], json=asked).json()["values"]
    noisy = np.random.default_rng(0).normal(values, 1e-3)
    rows = "".join(f"{tau}\t{-value}\t0.001\r\n" for tau, value in zip(TIMES, noisy, strict=True))
    return f"tau\tG\terror\r\n{rows}".encode("utf-16")


def test_it_finds_the_temperature_with_solves_of_the_callers_own(guarded, green):
    body, bob = {"data": encoded(green), **OPTIONS}, Api(guarded.url, guarded.keys["bob"])
    assert Api(guarded.url).http.post("/v1/fits", json=body).status_code == 401
    found = bob.http.post("/v1/fits", json=body).json()
    temperature, (curve,) = found["parameters"]["T_over_TF"], found["drawn"]["curves"]
    assert temperature["value"] == approx(T_OVER_TF, abs=3 * temperature["error"]) and found["describes_data"]
    assert curve["x"] == approx(TIMES) and np.std(curve["residuals"]) == approx(1, abs=0.5)
    assert bob.get(found["id"])["owner"] == "bob"


def test_a_key_has_two_fits_which_hold_up_nobody_and_end_when_it_leaves(guarded, green):
    body = {"data": encoded(green), **OPTIONS, "inv_kFa": -0.77}
    stored, api = guarded.solve(T_over_TF=T_OVER_TF, spectra=False, **GAS), guarded.part("api")
    text, blocker = json.dumps(body), guarded.submit(slow_request())  # which keeps the one worker from the fits' solves
    head = f"POST /v1/fits HTTP/1.1\r\nHost: localhost\r\nAuthorization: Bearer {guarded.keys['alice']}\r\n"

    def fits():
        return [it for it in api.children() if is_alive(it) and child.__name__ in " ".join(it.cmdline())]

    def queued():
        return guarded.http.get("/v1/solves?status=queued").json()["items"]

    try:
        guarded.running(blocker)
        with ExitStack() as senders:
            for _ in range(2):
                sender = senders.enter_context(socket.create_connection(("127.0.0.1", guarded.http.base_url.port)))
                sender.sendall(f"{head}Content-Length: {len(text)}\r\n\r\n{text}".encode())
            processes = until(lambda: len(fits()) == 2 and queued() and fits())
            third = guarded.http.post("/v1/fits", json=body)
            assert (third.status_code, third.json()["error"]["code"]) == (429, "too_many_fits")
            asked = {"quantity": "occupation", "p": [0]}
            assert guarded.http.post(stored["links"]["evaluate"], json=asked).status_code == 200
        until(lambda: not any(map(is_alive, processes)))
    finally:
        for solve in queued():
            guarded.cancel(solve["id"])
        guarded.cancel(blocker)


@pytest.mark.parametrize(
    ("changes", "code", "words"),
    [
        ({"data": "tau,G"}, "invalid_request", "base64"),
        ({"data": ""}, "invalid_request", "the file is empty"),
        ({"free": ["everything"]}, "invalid_request", "free.0"),
        ({"data": encoded(bytes(range(256)) * 4)}, "invalid_file", "not text"),
    ],
)
def test_what_cannot_be_fitted_is_refused_in_the_one_shape(guarded, green, changes, code, words):
    answer = guarded.http.post("/v1/fits", json={"data": encoded(green), **OPTIONS, **changes})
    error = answer.json()["error"]
    assert (answer.status_code, error["code"]) == (422, code) and words in error["message"]


def test_a_fit_that_asks_for_too_many_solves_is_ended(guarded, green, monkeypatch):
    def ask(asking):
        answer = guarded.http.request(asking.method, asking.target, content=asking.body)
        return answer.status_code, answer.content

    monkeypatch.setattr(child, "MAX_SOLVES", 2)
    with pytest.raises(InvalidRequestError, match="limit of 2 solves"):
        child.fitted(ask, green, OPTIONS)
