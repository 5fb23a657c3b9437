"""A quench through the queue, the store, the client, the command line and the page."""

import re

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import Tab, chromium, needs_browser
from api_tests.harness import until
from lwclient import InvalidRequestError
from lwclient.readers import read_sweep_table

# The ideal gas at beta mu = 5, switched to unitarity. The contacts, over k_F^4, are from a separate dense solver.
T_OVER_TF = 0.193406
TIMES, CONTACT, FINAL = [0.25, 1, 2], np.array([0.770884, 2.26556, 2.34291]) * T_OVER_TF**2, [0.5171, 0.0861]
REQUEST = {"T_over_TF": T_OVER_TF, "inv_kFa": 0, "quench": {"t_max_EF": 2}, "accuracy": "draft"}
CLOSE = 3e-3


@pytest.fixture(scope="module")
def switched(client):
    return client.solve(**REQUEST)


def test_a_quench_is_stored_and_evaluated_at_any_time(switched):
    result = switched.result
    assert (result["kind"], result["certificate"]["met"], result["beta_mu"]) == ("quench", True, approx([5, 5]))
    assert [result["equilibrium"][name] for name in ("T_over_TF", "contact_over_kF4")] == approx(FINAL, rel=1e-3)
    assert switched.evaluate("contact", t=TIMES, units="fermi") == approx(CONTACT, rel=CLOSE)
    far = switched.evaluate("occupation", p=50, t=TIMES, units="fermi")
    assert far * 50**4 == approx(CONTACT, rel=2 * CLOSE)

    data = switched.dataset("fermi")
    assert data.contact.interp(t=TIMES[:2]).values == approx(CONTACT[:2], rel=CLOSE)
    assert data.occupation.isel(t=0).values[0] == approx(1 / (np.exp(data.p.values**2 / T_OVER_TF - 5) + 1), 1e-3)
    assert (data.kinetic_energy + data.interaction_energy).values == approx(0.686039, rel=1e-5)


def test_what_a_quench_lacks_is_refused_with_the_request_that_has_it(client, switched, unitary):
    for ask, reason in [
        (lambda: switched.evaluate("contact", t=2.1, units="fermi"), "larger t_max"),
        (lambda: switched.evaluate("spectral", p=0, omega=0), '"quench"'),
        (lambda: switched.prior(p=0), '"quench"'),
        (lambda: client.get(unitary["id"]).evaluate("contact", t=1), '"quench"'),
        (lambda: client.submit(beta_mu=5, inv_a=0, quench={"t_max": 4}), "to 3.09"),
        (lambda: client.submit(beta_mu=[1, 0], inv_a=0, quench={"t_max": 1}), "balanced"),
        (lambda: client.submit(**REQUEST, theory="virial"), "takes no theory"),
    ]:
        with pytest.raises(InvalidRequestError, match=re.escape(reason)):
            ask()


def test_a_quench_is_no_seed_for_the_gas_that_it_starts_from(client, switched):
    assert client.solve(beta_mu=2.4, inv_a=0.01, spectra=False).result["warm_start"] != switched.id


def test_a_long_quench_shows_its_progress_and_stops_when_it_is_cancelled(server):
    solve_id = server.submit({"beta_mu": 0, "inv_a": 0, "quench": {"t_max": 15}})
    until(lambda: (server.get(solve_id)["progress"] or {}).get("stage") == "coarse time step")
    server.cancel(solve_id)
    assert server.get(solve_id, wait=20)["status"] == "cancelled"


def test_lab_units_count_microseconds_and_micrometres(client):
    """For lithium 6 at E_F/h = 10 kHz, hbar/E_F = 15.9155 us and k_F = 3.4499/um."""
    T_nK, t = T_OVER_TF * 479.924, 15.9155 * np.array(TIMES[:2])
    solve = client.solve(atom="6Li", EF_kHz=10, T_nK=T_nK, inv_kFa=0, quench={"t_max_us": 16}, accuracy="draft")
    assert solve.evaluate("contact", t=t) == approx(CONTACT[:2] * 3.4499**4, rel=CLOSE)
    assert solve.evaluate("kinetic_energy", t=1) == approx(6.86039, rel=1e-4)


def test_a_sweeps_table_holds_the_final_state_and_asks_the_same_again(client, switched):
    table = f"T/TF,1/kFa,quench_t_max_EF,accuracy\n{T_OVER_TF},0,2,draft\n".encode()
    sweep = client.sweep([row.request for row in read_sweep_table(table)])
    (row,) = sweep.table()
    assert [row["id"], row["final_T_over_TF"]] == [switched.id, approx(FINAL[0], rel=1e-3)]
    assert [client.submit(**it.request).id for it in read_sweep_table(sweep.csv().encode())] == [switched.id]


def test_the_command_line_solves_and_draws_a_quench(switched, run, tmp_path):
    flags = ("--T-over-TF", str(T_OVER_TF), "--inv-kFa", "0", "--quench-t-max-EF", "2", "--accuracy", "draft")
    assert re.search(rf"{switched.id}.*0\.517", run("solve", *flags).out, re.DOTALL)
    assert run("plot", switched.id, "-o", "quench.svg").code == 0
    assert all(text in (tmp_path / "quench.svg").read_text() for text in ("C(t)/k_F^4", "= 0.517", "p^4"))


@needs_browser
def test_the_page_solves_a_quench_and_plots_its_contact(server, switched):
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open()["#extras summary"].click()
        tab.enter("by density", temperature=T_OVER_TF, inv_kFa=0, quench_t_max_EF=2)
        expect(tab.drawn()["#contact"]).to_be_visible()
        assert tab.view()["solve"] == switched.id
        assert np.interp(TIMES, *tab.curve("contact")) == approx(CONTACT, rel=CLOSE)
