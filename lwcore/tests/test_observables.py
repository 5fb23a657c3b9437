"""Each observable against a sum rule or a known limit."""

import numpy as np
import pytest
from scipy.special import expit

from lwcore.numerics.quadrature import panel_rule

GASES = pytest.mark.parametrize(("beta_mu", "inv_a"), [(2.5, 0.0), (-4.0, 2.0), ((4.0, -6.0), 0.0)], ids=str)


@GASES
def test_the_momentum_distribution_integrates_to_the_density(solved, beta_mu, inv_a):
    solution = solved(beta_mu, inv_a)
    p, weights = panel_rule(np.append(np.arange(0, 6, 0.5), np.geomspace(6, 5000, 14)), 6)
    total = (weights * p**2 @ solution.occupation(p, "down") + solution.contact / 5000) / (2 * np.pi**2)
    assert total == pytest.approx(solution.densities[1], rel=1e-4)


@GASES
def test_photoemission_integrates_to_the_momentum_distribution(solved, beta_mu, inv_a):
    solution, p = solved(beta_mu, inv_a), [0, 1, 2.5]
    omega, weights = panel_rule(np.arange(-150, 30, 0.1), 4)
    assert solution.photoemission(p, omega, "down") @ weights == pytest.approx(solution.occupation(p, "down"), rel=2e-3)


@GASES
def test_the_real_axis_densities_of_states_give_density_and_contact(solved, beta_mu, inv_a):
    solution = solved(beta_mu, inv_a)
    x, weights = panel_rule(np.arange(-12, 4.3, 0.1), 4)
    omega, weights = np.sinh(x), weights * np.cosh(x)
    far = 2 * solution.dos(np.sinh(-12), "down")[0] * np.sinh(12)  # the rest falls as (-omega)^(-3/2)
    assert weights * expit(-omega) @ solution.dos(omega, "down") + far == pytest.approx(solution.densities[1], rel=3e-3)
    assert weights / np.expm1(omega) @ solution.pair_dos(omega) / 4 == pytest.approx(solution.contact, rel=2e-3)


def test_the_density_of_states_is_smooth_where_the_grid_hands_over_to_the_tail(solved):
    omega = np.arange(20, 90, 2.0)
    ratio = solved(2.5).dos(omega) / (np.sqrt(omega + 2.5) / (4 * np.pi**2))
    assert abs(np.diff(ratio, 2)).max() < 2e-3
    assert ratio[-1] == pytest.approx(1, abs=0.01)


@GASES
def test_rf_ejection_integrates_to_the_density_and_has_the_contact_tail(solved, beta_mu, inv_a):
    solution, far = solved(beta_mu, inv_a), np.sinh(10)
    x, weights = panel_rule(np.arange(-5, 10.01, 0.1), 4)
    tail = solution.rf_ejection(far, "down")[0]
    assert tail == pytest.approx(solution.contact * far**-1.5 / (4 * np.pi**2 * np.sqrt(0.5)), rel=1e-2)
    total = weights * np.cosh(x) @ solution.rf_ejection(np.sinh(x), "down") + 2 * far * tail
    assert total == pytest.approx(solution.densities[1], rel=3e-3)


def test_a_dilute_gas_shows_only_the_instrumental_line(solved):
    solution, omega = solved(-12.0), np.array([-0.7, 0, 0.2, 1])
    line = np.exp(-((omega / 0.4) ** 2) / 2) / (0.4 * np.sqrt(2 * np.pi))
    assert solution.rf_ejection(omega, width=0.4) / solution.densities[0] == pytest.approx(line, rel=3e-3)
    assert solution.rf_injection([0, 2], omega, width=0.4) == pytest.approx(np.array([line, line]), rel=3e-3)


def test_rf_injection_integrates_to_the_empty_share(solved):
    solution = solved(1.0)
    x, weights = panel_rule(np.arange(-5, 12, 0.1), 4)
    total = solution.rf_injection([0, 1.5], np.sinh(x)) @ (weights * np.cosh(x))
    assert total == pytest.approx(1 - solution.occupation([0, 1.5]), rel=1e-3)


@pytest.mark.parametrize("beta_mu", [-12.0, -5.0])
def test_the_peak_of_a_dilute_gas_is_the_free_one_with_the_virial_width(solved, beta_mu):
    peaks = solved(beta_mu).peaks([3.0, 4.0])
    assert peaks["position"] == pytest.approx(np.array([9, 16]) - beta_mu, abs=1e-3)
    assert peaks["width"] == pytest.approx(4 * np.exp(beta_mu) / np.sqrt(np.pi) / np.array([3, 4]), rel=2e-2)
    assert peaks["weight"] == pytest.approx(1, abs=5e-3)


def test_a_weakly_coupled_polaron_follows_perturbation_theory(solved):
    solution = solved((2.0, -20.0), -4.0)
    polaron, mean_field = solution.polaron(), 8 * np.pi * solution.densities[0] / -4
    assert polaron["spin"] == "down"
    assert polaron["energy"] == pytest.approx(mean_field, rel=0.15)
    assert 0.9 < polaron["residue"] < 1 < polaron["effective_mass"] < 1.1


def test_the_unitary_polaron_is_near_its_ground_state_values(solved):
    # At T = 0 the self-consistent theory has E = -0.66 E_F; diagrammatic Monte Carlo has -0.615, Z = 0.76, m* = 1.2.
    polaron = solved((10.0, -20.0)).polaron()
    assert polaron["energy"] / 10 == pytest.approx(-0.66, abs=0.05)
    assert polaron["residue"] == pytest.approx(0.76, abs=0.1)
    assert polaron["effective_mass"] == pytest.approx(1.2, abs=0.15)


def test_a_balanced_gas_has_no_polaron(solved):
    with pytest.raises(ValueError, match="n_minority/n_majority"):
        solved(1.0).polaron()


def test_the_matsubara_functions_are_the_spectral_integrals(solved):
    solution, n = solved(1.0), np.array([-3, 0, 2, 40])
    x, weights = panel_rule(np.arange(-8, 19, 0.1), 4)
    omega, weights = np.sinh(x), weights * np.cosh(x)
    fermion = solution.spectral([0, 2], omega) * weights @ (1 / (1j * np.pi * (2 * n + 1) - omega[:, None]))
    pair = solution.pair_spectral([0, 2], omega) * weights @ (1 / (2j * np.pi * n - omega[:, None]))
    assert solution.green_matsubara([0, 2], n) == pytest.approx(fermion, rel=1e-3)
    assert solution.pair_green_matsubara([0, 2], n) == pytest.approx(pair, rel=5e-3)
