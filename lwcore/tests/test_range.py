"""The corners of the range, and what is said of a gas beyond them."""

import pickle

import numpy as np
import pytest
from scipy.special import erf

from lwcore import Gas, GasAboveTc, GasAtDensity, OutOfRangeError, SuperfluidError, TheoryWarning, solve


def test_a_cold_weakly_coupled_gas_has_one_quasiparticle_across_its_fermi_surface(solved):
    solution = solved(25.0, -9.0)
    p = solution.k_F * np.linspace(0.9, 1.3, 9)
    assert solution.certificate["met"]
    assert solution.cell_average("spectral", p, [-1e4, 1e4])[:, 0] * 2e4 == pytest.approx(1, abs=2e-3)
    # The Hartree shift of a Fermi liquid, (4/3 pi) k_F a E_F, to the order k_F a = 0.6.
    on_shell = [solution.self_energy(k, k**2 - solution.k_F**2)[0, 0] for k in p]
    assert on_shell == pytest.approx([-4 / (3 * np.pi) * solution.k_F**3 / 9] * 9, rel=0.45)


@pytest.mark.parametrize(("beta_mu", "inv_a"), [(-26.4, 3.0), ((-40.0, -60.0), -9.0)], ids=str)
def test_the_most_dilute_gases_have_the_virial_self_energy_at_high_momenta_too(solved, beta_mu, inv_a):
    solution, virial, p = solved(beta_mu, inv_a), solved(beta_mu, inv_a, theory="virial"), [0, 2, 5, 6]
    omega = np.arange(-40, 50, 0.37) - solution.gas.mus[1]
    got, want = (each.self_energy(p, omega, "down") for each in (solution, virial))
    assert (abs(got - want).max(axis=1) < 1e-2 * abs(want).max(axis=1)).all()


def test_the_unitary_gas_at_the_lowest_mu_scatters_as_the_closed_form_says(solved):
    p = np.array([1.0, 3.0])
    got = [solved(-40.0).self_energy(k, k**2 + 40)[0, 0] for k in p]
    assert got == pytest.approx(2 * np.exp(-40) / np.sqrt(np.pi) * -1j * erf(p) / p, rel=1e-2, abs=0)


def test_a_polaron_at_four_hundredths_of_the_majoritys_fermi_temperature(solved):
    solution = solved((25.0, -22.0))
    assert solution.certificate["met"]
    assert -0.72 < solution.polaron()["energy"] / 25 < -0.6  # Chevy's variational -0.607, which this theory lies below
    tables = solution.tables()
    assert tables.spectral[0].sum(axis=1) * 0.25 == pytest.approx(1, abs=5e-3)


@pytest.mark.parametrize(("mus", "inv_a"), [((24.0, 4.0), -1.0), ((20.0, -4.0), 0.34)], ids=str)
def test_a_cold_polarized_gas_near_its_instability_obeys_dp_dmu_equal_n(mus, inv_a):
    step = 0.02
    middle, lower, lowest = (solve(Gas((mus[0], mus[1] - k * step), inv_a), "fine", spectra=False) for k in (1, 0, 2))
    slope = (lower.thermodynamics.pressure - lowest.thermodynamics.pressure) / (2 * step)
    assert slope == pytest.approx(middle.densities[1], rel=2e-3)


@pytest.mark.parametrize("gas", [GasAtDensity(0.3, 2), GasAtDensity(0.05, -2), GasAtDensity(0.06, 0, 0.9)], ids=str)
def test_the_corners_of_what_labs_reach_are_found_by_density(gas):
    result = solve(gas, spectra=False).summary()
    got = result["T_over_TF"], result["inv_kFa"], result["polarization"]
    assert got == pytest.approx((gas.T_over_TF, gas.inv_kFa, gas.polarization), rel=1e-4)


@pytest.mark.parametrize(
    ("gas", "error", "words"),
    [
        (
            GasAtDensity(0.03, 0, 0.9),
            OutOfRangeError,
            "T_over_TF = 0.03 with inv_kFa = 0 and polarization = 0.9 is too cold",
        ),
        (GasAtDensity(0.06, 1.3, 0.95), OutOfRangeError, "T_over_TF = 0.06 .* lower the polarization"),
        (GasAtDensity(9e11), OutOfRangeError, "lower T_over_TF"),
        (GasAtDensity(0.02), SuperfluidError, "T_over_TF = 0.02 with inv_kFa = 0 is not above T_c/T_F = 0.150"),
        (GasAboveTc(1.1, 0, 0.5), OutOfRangeError, "no T_c was found at inv_kFa = 0 and polarization 0.5"),
        (GasAboveTc(0.5, 1), SuperfluidError, "T_over_Tc = 0.5 with inv_kFa = 1 is not above"),
        (Gas((30, 0)), SuperfluidError, "the mean of 30 and 0"),
        (Gas(0, 6), SuperfluidError, "beta_eb = 72"),
    ],
    ids=lambda value: "" if isinstance(value, type | str) else str(value),
)
def test_a_refusal_speaks_of_what_was_asked_and_takes_few_sweeps(gas, error, words):
    sweeps = []
    with pytest.raises(error, match=words):
        solve(gas, progress=lambda *step: sweeps.append(step))
    assert len(sweeps) < 80


def test_a_gas_that_the_first_release_pickled_still_loads():
    old = b"ccopy_reg\n_reconstructor\n(clwcore.gas\nGas\nc__builtin__\nobject\nNtR(dVbeta_mu\nF2.5\nsVinv_a\nF0.0\nsb."
    assert pickle.loads(old) == Gas(2.5)


def test_the_middle_of_a_deep_molecular_gap_has_a_floor_that_covers_its_error(solved):
    solution, edges = solved(-24.8, 5.0), np.arange(-60, 60, 0.02)
    kernel = 0.02 / (2 * np.cosh((edges[1:] + edges[:-1]) / 4))
    want, got = solution.cell_average("spectral", [2], edges) @ kernel, -solution.green_tau(2, 0.5)[0]
    assert 1e-3 * want < abs(got - want) < solution.green_tau_floor(2, 0.5)[0]


def test_the_virial_theory_warns_of_a_degenerate_majority():
    with pytest.warns(TheoryWarning, match="first order in the fugacity"):
        solve(Gas((2, -8)), theory="virial", spectra=False)


def test_a_solution_can_be_sent_to_another_process(solved):
    for solution in (solved(1.0), solved(-3.0, theory="virial")):
        assert pickle.loads(pickle.dumps(solution)).dos([4.0]) == solution.dos([4.0])
