"""A superfluid through the queue, the store, the priors and the page."""

# ruff: noqa: RUF001

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

from api_tests.browser import Tab, chromium, needs_browser
from lwclient import InvalidRequestError, SolveFailedError, SuperfluidError

GAS = {"T_over_TF": 0.1, "inv_kFa": 0, "accuracy": "draft"}


@pytest.fixture(scope="module")
def solve(client):
    return client.solve(phase="any", **GAS)


def test_it_is_solved_only_when_asked_for_by_name(client, solve):
    with pytest.raises(SuperfluidError, match='"phase"'):
        client.solve(**GAS)
    with pytest.raises(SolveFailedError) as caught:
        client.solve(**GAS | {"T_over_TF": 0.5, "phase": "superfluid", "spectra": False})
    assert caught.value.code == "not_superfluid"
    with pytest.raises(InvalidRequestError, match="luttinger_ward only"):
        client.submit(phase="superfluid", theory="t_matrix", **GAS)
    assert solve.result["phase"] == "superfluid" and solve.result["certificate"]["met"]
    assert solve.id in [each.id for each in client.solves(phase="superfluid")]


def test_the_stored_anomalous_spectrum_has_the_gap_for_its_first_moment(solve):
    spectrum = solve.dataset("fermi").anomalous_spectral.sel(p=1, method="nearest")
    assert float((spectrum * spectrum.omega).integrate("omega")) == approx(solve.result["gap_over_EF"], rel=0.02)


def test_a_goldstone_mode_that_has_merged_with_the_continuum_comes_as_nan(solve):
    slow, merged = solve.evaluate("goldstone_mode", p=[0.2, 2.5], units="fermi")["energy"]
    assert 0.1 < slow < 0.2 and np.isnan(merged)


def test_a_sweep_through_tc_tabulates_the_phase_and_stacks_the_spectra(client, solve):
    sweep = client.sweep([GAS | {"T_over_TF": 0.17}, GAS], phase="any")
    normal, superfluid = sweep.table()
    assert (normal["phase_found"], normal["gap"], superfluid["phase_found"]) == ("normal", None, "superfluid")
    assert superfluid["least_quasiparticle_energy"] == approx(superfluid["gap"], rel=0.2)
    assert normal["warm_start"] != solve.id
    dos = sweep.dataset(arrays=["dos"]).dos.sel(spin="up", omega=0).values
    assert dos[1] < 0.1 * dos[0]


@pytest.mark.filterwarnings("ignore:the mesh does not resolve")
@pytest.mark.parametrize(("channel", "data"), [("fermion", "green_tau"), ("pair", "pair_green_tau")])
def test_its_priors_give_its_propagators_in_imaginary_time(solve, channel, data):
    prior = solve.prior("triqs", channel=channel, p_over_kF=0.5, units="fermi", beta=10)
    kernel = np.exp(-2.5 * prior.omega - np.logaddexp(0, -10 * prior.omega))
    green = solve.evaluate(data, p=0.5, tau=2.5, units="fermi")
    assert -np.trapezoid(prior.model * kernel, prior.omega) == approx(green, rel=0.02)


def test_the_prior_of_pairs_at_rest_is_refused_with_the_reason(solve):
    with pytest.raises(InvalidRequestError, match="Goldstone"):
        solve.prior("triqs", channel="pair", p_over_kF=0)


def test_the_command_line_tells_the_gap_and_the_theorys_faults_and_draws_it(run, solve):
    printed = run("wait", solve.id).out
    assert "gap/E_F" in printed and "dP/dmu" in printed
    assert (
        run("plot", solve.id, "--kind", "lines").code == run("plot", solve.id, "--quantity", "goldstone_mode").code == 0
    )


@needs_browser
def test_a_click_below_tc_gives_the_bogoliubov_branches(server):
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open()["#gas [name=accuracy]"].select_option("draft")
        expect(tab["#diagram .nsewdrag"]).to_be_attached()
        tab.page.mouse.click(*tab.place("diagram", -0.3, np.log10(0.075)))
        expect(tab["#status-title"]).to_contain_text("1/kFa = −0.")
        expect(tab["#status-text"]).to_contain_text("Superfluid")
        omega, spectral = tab.drawn().curve("fermion-cut")
        [gap] = tab.numbers()["Δ/EF"]
        assert spectral[abs(omega) < gap / 2].max() < 0.05 * min(spectral[omega < 0].max(), spectral[omega > 0].max())
        expect(tab["#results .plot .notice"]).to_have_count(0)
        expect(tab["#certificates .note"].first).to_contain_text("dP/dmu")
        tab["[data-view=fermion]"].select_option("anomalous_spectral")
        assert "|A12(p, ω)| EF" in tab.drawn().labels("fermion-map")


def test_a_polarized_superfluid_is_stored_served_and_drawn_with_both_spins(client):
    solve = client.solve(beta_mu=[7, 1], inv_a=0, phase="any", accuracy="draft")
    up, down = solve.result["densities"]
    assert solve.result["phase"] == "superfluid" and solve.result["certificate"]["met"] and up > down
    line = solve.dataset().spectral.sel(p=2)
    assert line.integrate("omega").values == pytest.approx([1, 1], abs=2e-2)
    occupied = (line / (np.exp(line.omega) + 1)).integrate("omega").values
    assert occupied == pytest.approx([solve.evaluate("occupation", p=2, spin=it) for it in ("up", "down")], abs=2e-2)
    assert "spin down" in solve.plot("dos", spin="down").get_suptitle()
