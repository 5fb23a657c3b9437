"""A trapped cloud through the queue, the store, the client and the page."""

# ruff: noqa: RUF001

import math
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx

import lwcore
from api_tests.browser import Tab, chromium, needs_browser
from lwclient import InvalidRequestError, RoundTrapWarning
from lwcore import Lab
from worker.blobs.folder import Folder
from worker.store import Manifest, Store

TRAP = {"atom": "6Li", "atom_number": 2e5, "trap_x_Hz": 100, "trap_y_Hz": 200, "trap_z_Hz": 400}
E_F = 0.2 * 6e5 ** (1 / 3)  # in kHz
THERMAL = {"trap": "harmonic", "inv_kFa": 0, "accuracy": "draft", "spectra": False}


@pytest.fixture(scope="module")
def cloud(client):
    return client.solve(T_nK=400, a_a0=math.inf, accuracy="draft", **TRAP)


def test_the_profiles_in_micrometres_hold_the_atoms_that_were_asked_for(cloud):
    curves = cloud.dataset().sel(spin="up")
    assert (curves.r.attrs["units"], curves.column_density.attrs["units"]) == ("um", "1/um^2")
    assert float((4 * np.pi * curves.r**2 * curves.density).integrate("r")) == approx(1e5, rel=5e-3)
    assert float((2 * np.pi * curves.r * curves.column_density).integrate("r")) == approx(1e5, rel=5e-3)
    assert cloud.result["lab"]["EF_kHz"] == approx(E_F)


def test_its_rf_spectrum_is_that_of_one_atom_through_any_pulse(cloud):
    edges = np.sinh(np.linspace(-14, 14, 57))
    for pulse in ({}, {"pulse": "blackman", "duration": 500}):
        assert cloud.evaluate("rf_per_atom", omega_edges=edges, **pulse) @ np.diff(edges) == approx(1, abs=0.02)


def test_a_gaussian_line_is_a_gaussian_pulse(cloud):
    omega = np.linspace(-10, 30, 9)
    pulsed = cloud.evaluate("rf_ejection", omega=omega, pulse="gaussian", duration=100)
    assert cloud.evaluate("rf_ejection", omega=omega, width=6.24 / 2.3548) == approx(pulsed, rel=2e-3)


def test_what_a_kind_lacks_is_refused_with_the_request_that_has_it(client, cloud, unitary):
    for call in (lambda: cloud.evaluate("spectral", p=1, omega=0), lambda: cloud.prior("alps", p_over_kF=1)):
        with pytest.raises(InvalidRequestError, match=r'a trapped cloud has no .* without "trap"'):
            call()
    with pytest.raises(InvalidRequestError, match='"trap": "harmonic"'):
        client.get(unitary["id"]).evaluate("density", r=0)


@pytest.mark.parametrize(
    ("request_", "words"),
    [
        ({"beta_mu": 1, "inv_a": 0, "trap": "harmonic"}, "named by its T_over_TF"),
        ({"T_over_TF": 1, "susceptibilities": True, **THERMAL}, "a trapped cloud has no susceptibilities"),
        ({"T_over_TF": 1, "quench": {"t_max": 1}, **THERMAL}, "a quench takes no trap"),
        ({"T_nK": 100, "atom": "6Li", "n_per_um3": 1, **THERMAL}, "not by a density"),
        ({"T_nK": 100, "inv_kFa": 0, **TRAP, "trap_z_Hz": None}, "go together"),
        ({"T_nK": 100, "inv_kFa": 0, **TRAP, "trap": "none"}, "atom_number is that of a trapped cloud"),
    ],
)
def test_a_cloud_that_makes_no_sense_is_refused_at_once(client, request_, words):
    with pytest.raises(InvalidRequestError, match=words):
        client.submit(**request_)


def test_a_sweep_tabulates_clouds_beside_uniform_gases_which_they_do_not_seed(client):
    sweep = client.sweep([THERMAL, THERMAL | {"trap": "none"}], T_over_TF=37.0)
    trapped, uniform = sweep.table()
    assert trapped["energy_over_NEF"] == approx(3 * 37, rel=2e-3) and uniform["energy_over_NEF"] is None
    assert uniform["warm_start"] != trapped["id"]
    assert client.sweep(sweep.csv().encode()).record["solves"] == sweep.record["solves"]
    listed = [solve.id for solve in client.solves(kind="cloud")]
    assert trapped["id"] in listed and uniform["id"] not in listed


def test_the_command_line_prints_and_draws_it(run, cloud):
    assert "E/(N E_F)" in run("wait", cloud.id).out
    assert run("plot", cloud.id, "-o", "cloud.png").code == run("fetch", cloud.id, "-o", "cloud.csv").code == 0
    assert Path("cloud.csv").read_text().startswith("spin,r,density\n")


@needs_browser
def test_the_page_takes_a_trap_and_draws_the_profile(server, cloud):
    with chromium() as browser, Tab(browser, server.url) as tab:
        tab.open(solve=cloud.id, units="lab").drawn()
        expect(tab["#gas [name=trap_z_Hz]"]).to_have_value("400")
        r, density = tab.curve("profile")
        assert np.trapezoid(4 * np.pi * r**2 * density, r) == approx(1e5, rel=5e-3)
        assert tab.labels("profile") == {"r (μm)", "n(r) (μm−3)"}
        expect(tab["#fermion-map"]).to_be_hidden()
        tab.enter("in lab units", T_nK=2000, phase="normal")
        expect(tab["#status-title"]).to_contain_text("In a trap, 6Li, T = 2000 nK")


def test_its_profiles_run_along_the_real_axes_and_say_when_they_do_not(run, cloud):
    x = np.linspace(0, 400, 201)
    assert 2 * np.trapezoid(cloud.evaluate("axial_density", r=x, axis="x"), x) == approx(1e5, rel=5e-3)
    with pytest.warns(RoundTrapWarning, match="round trap of the mean frequency"):
        mean = cloud.evaluate("column_density", r=20)
    seen = run("evaluate", cloud.id, "column_density", "--r", "40", "--axis", "x", "--line-of-sight", "z")
    assert float(seen.out.split(",")[-1]) == approx(mean / 2, rel=1e-5) and "round" not in seen.err
    assert "round trap" in run("evaluate", cloud.id, "density", "--r", "0").err
    assert "round trap" in cloud.dataset().attrs["note"]


def test_a_cloud_that_was_stored_without_its_scales_takes_its_axes_from_its_result(tmp_path):
    lab = Lab(inv_kFa=0, **TRAP)
    plain = lwcore.cloud(replace(lab.gas(4000)), "draft", spectra=False)  # a copy of a gas has no scales
    store, result = Store(Folder(tmp_path)), plain.summary() | {"lab": lab.numbers(4000, plain.summary())}
    files = store.write_files(SimpleNamespace(id="old", request={}, attempt="1"), plain, result)
    opened = store.state(Manifest("old", {}, result, "", 0, 0, 0, "", "1", files)).solution()
    assert plain.lab is None and opened.density(0.2, axis="z") == approx(plain.density(0.4))
