"""Transport through the queue, the store, a sweep's table, the plots and the page."""

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import Tab, chromium, needs_browser
from lwclient import InvalidRequestError

GAS = {"beta_mu": 0, "inv_a": 0, "accuracy": "draft"}


@pytest.fixture(scope="module")
def solve(client):
    return client.solve(transport=True, **GAS)


def test_the_stored_spin_conductivity_holds_its_sum_rule_beside_the_spectra(solve):
    """(2/pi) int sigma_s = n/m, which in Fermi units is 2/(3 pi^2)."""
    stored = solve.dataset("fermi")
    assert float(stored.spin_conductivity.integrate("transport_omega")) == approx(1 / (3 * np.pi), rel=0.03)
    assert stored.spin_conductivity.attrs["units"] == "k_F" and "spectral" in stored
    assert solve.evaluate("shear_viscosity", omega=0) == approx(solve.result["transport"]["shear_viscosity"])


def test_a_sweep_tabulates_the_dc_values_of_the_points_that_ask_for_them(client, solve):
    sweep = client.sweep([{"transport": True}, {}], **GAS)
    asked, plain = sweep.table()
    assert asked["eta_over_s"] == approx(asked["eta_over_n"] / asked["entropy_per_particle"]) == approx(0.63, abs=0.04)
    assert plain["eta_over_s"] is None
    assert client.sweep(sweep.csv().encode()).record["solves"] == sweep.record["solves"]
    table = sweep.dataset("fermi", arrays=["dos"])
    assert float(table.dc_shear_viscosity[0]) == approx(asked["eta_over_n"] / (3 * np.pi**2), rel=1e-3)


def test_what_has_none_is_refused_with_the_reason(client, unitary):
    with pytest.raises(InvalidRequestError, match='"transport": true'):
        client.get(unitary["id"]).evaluate("shear_viscosity", omega=0)
    with pytest.raises(InvalidRequestError, match="balanced gas only"):
        client.submit(**GAS | {"beta_mu": [0, -1]}, transport=True)


def test_the_command_line_prints_and_draws_it(run, solve):
    assert "eta_over_s" in run("wait", solve.id).out
    for words in (
        ["--kind", "transport"],
        ["--quantity", "contact_step_response"],
        ["--quantity", "shear_viscosity_tau"],
    ):
        assert run("plot", solve.id, *words).code == 0


@needs_browser
def test_the_page_shows_the_numbers_and_the_curves(server, solve):
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open(solve=solve.id, transport="spin_conductivity").drawn()
        expect(tab["#gas [name=transport]"]).to_be_checked()
        omega, sigma = tab.curve("transport")
        assert np.trapezoid(sigma, omega) == approx(1 / (3 * np.pi), rel=0.04)
        assert tab.numbers()["η/s"] == approx([solve.result["transport"]["eta_over_s"]], rel=1e-3)
