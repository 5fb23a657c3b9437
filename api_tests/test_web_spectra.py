"""What the page draws, held against closed forms in both sets of units, and what can be taken away from it."""

# ruff: noqa: RUF001

import json
import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect
from pytest import approx
from scipy.special import expit

from api_tests.browser import Tab, chromium, needs_browser
from api_tests.harness import environment

pytestmark = needs_browser

# At beta mu = -7 the unitary gas is ideal but for terms of order z = 1e-3, and its k_F = 0.107 is far from 1.
MU = -7
DENSITY = 2 * np.exp(MU) / (4 * np.pi) ** 1.5
K_F = (3 * np.pi**2 * DENSITY) ** (1 / 3)
# Of beta mu = 1 at unitarity, from a separate imaginary-time solver.
T_OVER_TF, CONTACT_OVER_KF4 = 0.319933, 0.088119


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture(scope="module")
def tab(browser, server):
    with Tab(browser, server.url) as tab:
        yield tab


@pytest.fixture(scope="module")
def dilute(tab, server):
    return server.solve(beta_mu=MU, inv_a=0)["id"]


@pytest.mark.parametrize(("units", "k"), [("thermal", 1), ("fermi", K_F)])
def test_a_dilute_gas_is_drawn_as_its_closed_forms(tab, dilute, units, k):
    """With hbar = 2m = 1 the forms are the same in any units; only T and mu take other values."""
    T, mu, p = 1 / k**2, MU / k**2, 1.2 / k
    tab.open(solve=dilute, units=units, p=p, q=p, rf_min=-2 * T, rf_max=4 * T).drawn()

    omega, spectral = tab.curve("fermion-cut")
    assert np.trapezoid(spectral, omega) == approx(1, abs=3e-3)
    assert omega[spectral.argmax()] == approx(p**2 - mu, abs=0.02 * T)
    momenta, omega, spectral = tab.traces("fermion-map")[0]
    assert np.trapezoid(spectral, omega, axis=0) == approx(1, abs=3e-3)
    assert omega[spectral.argmax(axis=0)] == approx(momenta**2 - mu, abs=0.06 * T)

    omega, dos = tab.curve("dos")
    band = omega + mu > T
    assert dos[band] == approx(np.sqrt(omega[band] + mu) / (4 * np.pi**2), rel=5e-3)

    def vacuum_pairs(q, omega):
        energy = omega + 2 * mu - q**2 / 2
        return np.where(energy > T, 8 * np.sqrt(2 / abs(energy)) / np.tanh(omega / (2 * T)), np.nan)

    omega, pairs = tab.curve("pair-cut")
    assert np.nanmax(abs(pairs / vacuum_pairs(p, omega) - 1)) < 0.01
    momenta, omega, pairs = tab.traces("pair-map")[0]
    assert np.nanmax(abs(pairs / vacuum_pairs(momenta, omega[:, None]) - 1)) < 0.01

    omega, rf = tab.curve("rf")
    assert np.trapezoid(rf, omega) == approx(DENSITY / 2 / k**3, rel=0.01)

    E, K = ("T", "kT") if units == "thermal" else ("EF", "kF")
    assert tab.labels("fermion-map") == {f"p/{K}", f"ω/{E}", f"A(p, ω) {E}"}
    assert tab.labels("pair-map") == {f"q/{K}", f"ω/{E}", f"Ap coth(ω/2T) {K}3/{E}"}
    assert tab.labels("dos") == {f"ω/{E}", f"g(ω) {E}/{K}3"}
    assert tab.labels("rf") == {f"ω/{E}", f"I(ω) {E}/{K}3"}
    numbers = {symbol: value for symbol, [value] in tab.numbers().items()}
    assert numbers == approx(
        {
            "T/TF": K_F**-2,
            f"1/{K}a": 0,
            f"μ/{E}": mu,
            f"n/{K}3": DENSITY / k**3,
            f"C/{K}4": np.exp(2 * MU) * T**2 / np.pi,  # 16 pi z^2/lambda^4
            f"P/n{E}": T,
            f"E/N{E}": 1.5 * T,
            "S/N": 2.5 - MU,
            f"Gp−1(0, 0) {E}/{K}3": -np.sqrt(-mu) / (8 * np.pi),
        },
        rel=5e-3,
    )


def test_a_hot_gas_gets_axes_that_show_its_rf_line(tab, dilute):
    omega, rf = tab.open(solve=dilute).drawn().curve("rf")
    assert np.ptp(omega[rf > rf.max() / 2]) > 0.02 * np.ptp(omega)
    assert np.trapezoid(rf, omega) > 0.8 / (6 * np.pi**2)


def test_a_polarized_gas_shows_its_polaron(tab, server):
    """Close to T = 0 this theory puts it near -0.69 E_F of the majority."""
    tab.open(solve=server.solve(beta_mu=[10, -20], inv_a=0)["id"]).drawn()
    expect(tab["#polaron tr"].filter(has_text="majority").locator("td")).to_contain_text(
        re.compile(r"−0\.6[6-9]|−0\.7[01]")
    )


def test_an_instrumental_width_makes_a_sharp_rf_line_a_gaussian_of_that_width(tab, dilute):
    tab.open(solve=dilute, pair="pair_spectral", fermion="photoemission").drawn()
    tab.set("rf_width", 20)
    omega, rf = tab.drawn().curve("rf")
    gaussian = np.exp(-((omega / 20) ** 2) / 2) / (20 * np.sqrt(2 * np.pi)) / (6 * np.pi**2)
    assert rf == approx(gaussian, abs=0.01 * gaussian.max())

    omega, photoemission = tab.curve("fermion-cut")
    assert np.trapezoid(photoemission, omega) == approx(expit(MU - K_F**2), rel=0.01)
    omega, pairs = tab.curve("pair-cut")
    assert pairs[-1] == approx(8 * np.sqrt(2 / (omega[-1] + 2 * MU / K_F**2)), rel=0.01)


def test_a_square_pulse_makes_a_sharp_rf_line_a_squared_sinc_in_any_units(tab, dilute):
    tab.open(solve=dilute, units="thermal").drawn()["[data-view=pulse]"].select_option("square")
    expect(tab["[data-view=duration]"]).not_to_have_value("")
    tab.set("duration", 2)
    for label, k in (("thermal units", 1), ("Fermi units", K_F)):
        tab.page.get_by_role("radio", name=label).check()
        (omega, rf), duration = tab.drawn().curve("rf"), 2 * k**2
        expected = DENSITY / 2 / k**3 * duration / (2 * np.pi) * np.sinc(omega * duration / (2 * np.pi)) ** 2
        assert rf == approx(expected, abs=0.01 * expected.max()) and omega[0] < -2 * np.pi / duration
    expect(tab["#call"]).to_contain_text('pulse="square", duration=0.0')
    view = tab.view()
    assert (view["pulse"], float(view["duration"])) == ("square", approx(2 * K_F**2, rel=2e-3))
    tab["[data-view=pulse]"].select_option("none")
    assert tab.drawn().curve("rf")[1].max() > 10 * expected.max()


def test_the_floor_of_a_map_is_dotted_and_leaves_the_spectrum_in_sight(tab, server):
    solve = server.solve(T_over_TF=1, inv_kFa=0)
    tab.open(solve=solve["id"], units="thermal").drawn()
    (q, omega, _), (x, y, _) = tab.traces("pair-map")
    dots = tab["#pair-map .scatterlayer .point"]
    area, dot = tab["#pair-map .nsewdrag"].bounding_box(), dots.first.bounding_box()
    across, up = np.diff(np.unique(x)).min() / np.ptp(q), np.diff(np.unique(y)).min() / np.ptp(omega)
    assert dots.count() > 20 and tab["#pair-map .hm"].count() == 1
    assert np.pi / 4 * dot["width"] ** 2 < 0.25 * across * area["width"] * up * area["height"]
    expect(tab["#notes .note"].first).to_be_visible()


def test_two_solves_lie_over_each_other_each_in_its_own_fermi_units(tab, server, unitary):
    polarized = server.solve(beta_mu=[2, -1], inv_a=0)
    tab.open(solve=unitary["id"], omega_min=-12, omega_max=6).drawn()
    tab.button("Keep for comparison").click()
    tab.enter("by chemical potential", beta_mu=2, beta_mu_down=-1, coupling=0)
    tab.drawn(solves=2)["[data-view=spin]"].select_option("down")
    tab.drawn(solves=2)

    numbers = tab.numbers()
    assert numbers["T/TF"][1] == approx(T_OVER_TF, rel=1e-3)
    assert numbers["C/kF4"][1] == approx(CONTACT_OVER_KF4, rel=3e-3)
    for index, polarization in enumerate([polarized["result"]["polarization"], 0]):
        omega, dos = tab.curve("dos", index)
        minority = np.trapezoid(dos * expit(-omega / numbers["T/TF"][index]), omega)
        tail = numbers["C/kF4"][index] / (2 * np.pi**2 * np.sqrt(12))  # C/p^4, whose weight lies at omega = -p^2
        assert minority + tail == approx((1 - polarization) / (6 * np.pi**2), rel=0.03)
    assert tab["#fermion-map .contourlevel path"].count() > 0

    tab.button("Swap the two").click()
    assert tab.drawn(solves=2).numbers()["T/TF"] == numbers["T/TF"][::-1]
    tab.button("End the comparison").click()
    assert len(tab.drawn().traces("dos")) == 1


def test_the_cut_and_the_zoom_stay_with_the_gas_across_units_and_travel_in_the_link(browser, tab, server, unitary):
    tab.open(solve=unitary["id"]).drawn()
    mouse = tab.page.mouse
    for plot, start, end in [("fermion-map", (1.6, 0), (0.5, 1)), ("dos", (-2, 0.02), (2, 0.02))]:
        mouse.move(*tab.place(plot, *start))
        mouse.down()
        mouse.move(*tab.place(plot, *end), steps=3)
        mouse.up()
    expect(tab["[data-view=omega_max]"]).not_to_have_value("")
    omega, spectral = tab.drawn().curve("fermion-cut")
    assert float(tab["[data-view=p]"].input_value()) == approx(0.5, abs=0.011)
    assert tab["#fermion-map .cut-marker"].bounding_box()["x"] == approx(tab.place("fermion-map", 0.5, 0)[0], abs=4)
    assert omega[[0, -1]] == approx([-2, 2], abs=0.06)

    tab.page.get_by_label("thermal units").check()
    thermal = tab.drawn().curve("fermion-cut")
    assert thermal[0] == approx(omega / T_OVER_TF, rel=1e-3, abs=1e-4)
    assert thermal[1] == approx(spectral * T_OVER_TF, rel=1e-3)

    with Tab(browser, server.url) as colleague:
        colleague.page.goto(tab.copied("Copy link"))
        assert np.array_equal(colleague.drawn().curve("fermion-cut"), thermal)


def test_a_range_that_cannot_be_drawn_is_explained_and_can_be_reset(tab, unitary):
    tab.open(solve=unitary["id"], omega_min=3, omega_max=1, units="nonsense", q="NaN")
    expect(tab["#dos"]).to_contain_text("must rise")
    tab.button("Reset the ranges").click()
    assert tab.drawn().labels("dos") == {"ω/EF", "g(ω) EF/kF3"}


def test_downloads_hold_what_is_drawn_and_what_is_stored(tab, server, unitary):
    tab.open(solve=unitary["id"]).drawn()
    cut = tab.downloaded_table("fermion cut")
    assert list(cut) == ["solve", "p/k_F", "omega/E_F", "spectral*E_F"]
    assert np.array_equal([cut["omega/E_F"], cut["spectral*E_F"]], tab.curve("fermion-cut"))
    table, (q, omega, pairs) = tab.downloaded_table("pair map"), tab.traces("pair-map")[0]
    row = (table["q/k_F"] == q[7]) & (table["omega/E_F"] == omega[90])
    assert list(table["pair_keldysh*k_F^3/E_F"][row]) == [pairs[90, 7]]

    tab["#array [name=array]"].select_option("dos")
    tab["#array [name=format]"].select_option("npy")
    assert (
        tab.download("Download array")[1].read_bytes() == server.http.get(f"{unitary['links']['arrays']}/dos").content
    )
    assert json.loads(tab.download("Numbers and certificate, as JSON")[1].read_text())["result"] == unitary["result"]


def test_a_prior_comes_in_the_users_unit_and_the_copied_calls_give_the_same(tab, unitary, tmp_path):
    tab.open(solve=unitary["id"]).drawn()
    tab["#prior [name=format]"].select_option("acflow")
    for name, value in {"beta": 10, "min": -0.1, "max": 0.1, "points": 401}.items():
        tab[f"#prior [name={name}]"].fill(str(value))
    tab.download("Download prior")
    expect(tab["#prior-outcome .notice"]).to_contain_text("window")

    tab["#prior [name=min]"].fill("-8")
    tab["#prior [name=max]"].fill("30")
    name, path = tab.download("Download prior")
    omega, model = np.loadtxt(path, unpack=True)
    assert (name, omega[0], len(omega)) == ("model.inp", -8, 401)
    assert np.trapezoid(model, omega) == approx(1, abs=0.02)
    assert json.loads(tab.download("Download its provenance")[1].read_text())["p_over_kF"] == approx(1)

    tab.page.get_by_label("with the prior").check()
    python = tab.copied("Copy") + "np.save('cut', cut)"
    tab.page.get_by_label("curl").check()
    for command in ([sys.executable, "-c", python], ["sh", "-ec", tab.copied("Copy")]):
        subprocess.run(command, cwd=tmp_path, env=environment(), check=True, timeout=120)
        assert np.array_equal(np.loadtxt(tmp_path / name), np.loadtxt(path))
        (tmp_path / name).unlink()
    assert np.load(tmp_path / "cut.npy") == approx(tab.curve("fermion-cut")[1], rel=1e-6)


def test_the_plots_mark_the_error_floor_and_the_end_of_the_window(tab, server, unitary):
    tab.open(solve=unitary["id"], units="thermal", pair_omega_min=-30, pair_omega_max=200).drawn()
    (omega, pairs, _), (_, floor, _) = tab.traces("pair-cut")
    body = {"quantity": "pair_keldysh_floor", "p": [0], "omega": omega.tolist()}
    (stated,) = server.http.post(unitary["links"]["evaluate"], json=body).json()["values"]
    assert 0 < floor.max() < 0.1 * pairs.max() and floor == approx(stated)
    end = unitary["result"]["trust"]["pair"]["omega_max"]
    for plot, edge in (("pair-cut", "x0"), ("pair-map", "y0")):
        veils = tab[f"#{plot}"].evaluate("plot => plot.layout.shapes.filter(({name}) => name === 'tails')")
        assert [veil[edge] for veil in veils] == approx([end])
    expect(tab["#certificates"]).to_contain_text("Pairs: window")


def test_a_solve_without_spectra_shows_what_it_has_and_offers_the_rest(tab, server):
    tab.page.get_by_label("spectra", exact=True).uncheck()
    tab.enter("by chemical potential", beta_mu=MU, beta_mu_down="", coupling=0, theory="luttinger_ward")
    expect(tab["#status-text"]).to_contain_text("no spectra")
    tab.open(solve=tab.view()["solve"], units="thermal", green_p=1).drawn()
    p, occupation = tab.curve("occupation")
    assert occupation[p < 2] == approx(np.exp(MU - p[p < 2] ** 2), rel=0.01)
    tau, green = tab.curve("green")
    assert green == approx(-np.exp((MU - 1) * tau), rel=0.01)
    for part in ("#fermion-map", "#rf", "#prior", "#array"):
        expect(tab[part]).to_be_hidden()
    tab.button("Solve with spectra").click()
    expect(tab["#fermion-map .nsewdrag"]).to_be_visible()


def test_the_prior_form_offers_the_servers_channels_and_a_lattices_units(tab, unitary):
    tab.open(solve=unitary["id"]).drawn()
    tab["#prior [name=channel]"].select_option("self_energy")
    tab["#prior [name=data_units]"].select_option("lattice")
    tab["#prior [name=filling]"].fill("0.02")
    tab.download("Download prior")
    expect(tab["#prior-outcome"]).to_contain_text("The window supports τ from")
    provenance = json.loads(tab.download("Download its provenance")[1].read_text())
    assert (provenance["channel"], provenance["fermi_momentum"]) == (
        "self_energy",
        approx((0.06 * np.pi**2) ** (1 / 3)),
    )
