"""A gas in a lab's numbers, and its results in kHz, nK and micrometres."""

import io
import math

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from lwclient import InvalidRequestError
from lwclient.readers import read_table
from lwcore import Lab

H, K_B, U, A0 = 6.62607015e-34, 1.380649e-23, 1.660539e-27, 5.291772e-11  # SI
HBAR, LITHIUM = H / (2 * math.pi), 6.015123 * U
GAS = {"atom": "6Li", "T_nK": 200, "EF_kHz": 12, "a_a0": -8000, "accuracy": "draft"}
K_F = math.sqrt(2 * LITHIUM * H * 12e3) / HBAR  # in 1/m


@pytest.fixture(scope="module")
def solve(client):
    return client.solve(**GAS)


def test_a_density_gives_the_fermi_energy_of_both_spins():
    k_F = (3 * math.pi**2 * 0.5e18) ** (1 / 3)
    assert Lab("40K", a_a0=1e3, n_per_um3=0.5).fermi_energy == approx(
        (HBAR * k_F) ** 2 / (2 * 39.964 * U) / H / 1e3, rel=1e-5
    )
    flat = Lab(mass_u=6.015123, Eb_kHz=3, n_per_um2=2, dimension=2)
    assert flat.fermi_energy == approx(HBAR**2 * math.pi * 2e12 / LITHIUM / H / 1e3, rel=1e-5)
    a_2D = HBAR / math.sqrt(LITHIUM * H * 3e3)
    assert flat.coupling == approx(1 / (math.sqrt(2 * math.pi * 2e12) * a_2D), rel=1e-5)


def test_a_trap_gives_the_fermi_energy_and_the_radii_of_its_atom_number():
    scales = Lab("6Li", a_a0=math.inf, atom_number=2e5, trap_x_Hz=20, trap_y_Hz=500, trap_z_Hz=800).scales(100)
    E_F = HBAR * 2 * math.pi * 200 * 6e5 ** (1 / 3)
    assert scales["TF_nK"] == approx(E_F / K_B * 1e9)
    assert scales["radii_um"][0] == approx(math.sqrt(2 * E_F / LITHIUM) / (2 * math.pi * 20) * 1e6, rel=1e-5)
    flat = Lab("6Li", Eb_kHz=1, atom_number=1e4, trap_x_Hz=10, trap_y_Hz=40, dimension=2)
    assert flat.fermi_energy == approx(0.02 * 100)


def test_a_gas_in_lab_units_is_the_gas_of_its_dimensionless_numbers(solve):
    result, lab = solve.result, solve.result["lab"]
    assert result["T_over_TF"] == approx(K_B * 200e-9 / (H * 12e3), rel=1e-3)
    assert result["inv_kFa"] == approx(-1 / (K_F * 8000 * A0), rel=1e-3)
    assert lab["n_per_um3"] == approx(K_F**3 / (3 * math.pi**2) / 1e18, rel=2e-3)
    assert lab["mu_kHz"][0] == approx(12 * result["mu_over_EF"][0], rel=1e-3)
    assert lab["fermi_time_us"] == approx(HBAR / (H * 12e3) * 1e6)


def test_its_curves_come_in_khz_micrometres_and_microseconds(solve):
    edges = np.linspace(-12, 36, 25)
    fermi = solve.evaluate("rf_ejection", omega_edges=edges / 12, units="fermi")
    assert solve.evaluate("rf_ejection", omega_edges=edges) == approx(fermi * (K_F / 1e6) ** 3 / 12, rel=3e-3)
    assert solve.evaluate("occupation", p=K_F / 1e6) == approx(
        solve.evaluate("occupation", p=1, units="fermi"), rel=1e-3
    )
    assert solve.dataset().dos.attrs["units"] == "1/um^3/kHz"


def test_a_square_pulse_has_its_first_zero_at_one_over_its_length(client):
    dilute = client.solve(**GAS | {"T_nK": 2000, "EF_kHz": 0.1, "a_a0": -1000})
    line = dilute.evaluate("rf_per_atom", omega=[0, 5, 10], pulse="square", duration=100)  # kHz, and microseconds
    assert line == approx([0.1, 0.1 * (2 / math.pi) ** 2, 0], abs=2e-4)


def test_the_command_line_prints_the_conversion_and_takes_an_infinite_length(run):
    printed = run("solve", "--atom", "6Li", "--T-nK", "200", "--EF-kHz", "12", "--a-a0", "inf", "--no-spectra").out
    assert "E_F = h x 12 kHz = k_B x 575.91 nK" in printed
    assert "1/(k_F a)" in printed and "mu/h (kHz)" in printed


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"atom": None}, "exactly one of atom, mass_u"),
        ({"n_per_um3": 1}, "not EF_kHz and n_per_um3"),
        ({"a_a0": 0}, "ideal gas"),
        ({"a_a0": None}, "a_a0 and inv_kFa"),
        ({"dimension": 2}, "a_a0 needs dimension 3"),
        ({"T_nK": 0.2}, "T_F = 575.9 nK"),
        ({"T_over_TF": 0.3}, "not T_over_TF and T_nK"),
        ({"T_nK": None, "T_over_Tc": 2}, "does not go with T_over_Tc"),
        ({"a_a0": None, "B_G": 800}, "needs the mixture"),
        ({"a_a0": None, "B_G": 543, "mixture": "1-2"}, "from 560 to 1200"),
        ({"B_G": 800, "mixture": "1-2"}, "exactly one of B_G, a_a0"),
        ({"EF_kHz": None, "atom_number": 1e5, "volume_um3": 1e5, "trap": "harmonic"}, "not by a density, a box"),
        ({"volume_um3": 1e5}, "for a box, atom_number and volume_um3"),
    ],
)
def test_an_incomplete_or_contradictory_gas_is_refused(client, changes, words):
    with pytest.raises(InvalidRequestError, match=words):
        client.submit(**GAS | changes)


def test_a_box_at_a_field_and_a_given_T_over_TF_is_a_uniform_gas_in_lab_units(client):
    box = {"atom": "6Li", "atom_number": 2e5, "volume_um3": 4e5, "B_G": 900, "mixture": "1-2"}
    solved = client.solve(T_over_TF=0.5, accuracy="draft", spectra=False, **box)
    k_F = (3 * math.pi**2 * 0.5e18) ** (1 / 3)
    assert (solved.result["kind"], solved.units) == ("uniform", "lab")
    assert solved.result["lab"]["a_a0"] == approx(-7739.0, rel=1e-3)  # Zuern et al., PRL 110, 135301 (2013)
    assert solved.result["inv_kFa"] == approx(-1 / (k_F * 7739.0 * A0), rel=2e-3)
    assert solved.result["lab"]["T_nK"] == approx(0.5e9 * (HBAR * k_F) ** 2 / (2 * LITHIUM * K_B), rel=1e-5)


def test_a_plane_on_resonance_takes_its_binding_energy_from_its_confinement(client):
    plane = GAS | {"dimension": 2, "a_a0": math.inf, "trap_z_Hz": 60e3, "T_nK": 400, "spectra": False}
    assert client.solve(**plane).result["lab"]["Eb_kHz"] == approx(0.244 * 60, rel=2e-3)


def test_lab_units_are_refused_for_a_gas_without_them(client, unitary):
    with pytest.raises(InvalidRequestError, match="T_nK"):
        client.get(unitary["id"]).evaluate("occupation", p=1, units="lab")


def test_a_table_in_lab_units_comes_back_in_them_and_can_be_sent_again(client):
    table = "T (nK),E_F (kHz),a (a0),B (G)\n200,12,-8000,950\n300,12,inf,832\n"
    sweep = client.sweep(table.encode(), atom="6Li", accuracy="draft", spectra=False, susceptibilities=True)
    rows = pd.read_csv(io.StringIO(sweep.csv()))
    assert list(rows.inv_kFa) == approx([-1 / (K_F * 8000 * A0), 0], rel=1e-3)
    assert list(rows.lab_TF_nK) == approx([H * 12e3 / K_B * 1e9] * 2)
    direct = sweep[1].evaluate("susceptibilities", units="fermi")
    assert rows.compressibility_over_kappa0[1] == approx(direct["compressibility"] * 2 * math.pi**2, rel=1e-6)
    again = client.sweep(sweep.csv().encode())
    assert (again.record["solves"], again.carried) == (sweep.record["solves"], ["B (G)"])
    assert float(sweep.dataset("lab").density_up[0]) == approx(rows.lab_n_per_um3[0] / 2, rel=2e-3)


def test_a_table_knows_the_usual_spellings_of_atoms_and_densities():
    rows = read_table("atom;T [nK];n (cm^-3);a/a0\nLi-6;90;2e12;-∞\n⁴⁰K;90;2e12;900\n".encode()).rows
    assert [row.request for row in rows] == [
        {"atom": "6Li", "T_nK": 90, "n_per_cm3": 2e12, "inv_kFa": 0},
        {"atom": "40K", "T_nK": 90, "n_per_cm3": 2e12, "a_a0": 900},
    ]


def test_beside_another_temperature_lab_columns_are_the_users_own(client):
    sweep = client.sweep(b"T/TF,1/kFa,T (nK),E_F (kHz),N\n0.5,0,288,12,1e5\n", accuracy="draft", spectra=False)
    assert sweep.carried == client.sweep(sweep.csv().encode()).carried == ["T (nK)", "E_F (kHz)", "N"]
    assert "lab_TF_nK" not in sweep.table()[0]
