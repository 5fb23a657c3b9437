"""The closed forms of the paper's main text and appendix, with the corrections listed in docs/method.md."""

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import dawsn, erf, expit, hyperu

from lwcore import Gas, SuperfluidError, solve

DILUTE = -12.0
Z = np.exp(DILUTE)
# The virial theory is these forms by quadrature; the full solver must approach them as z -> 0.
BOTH = pytest.mark.parametrize(("theory", "error"), [("virial", 1e-5), ("luttinger_ward", 2e-3)])


def above_shell(solution, p, s):
    return solution.self_energy(p, p**2 - DILUTE + np.asarray(s))[0] / Z


@pytest.mark.parametrize("inv_a", [-1.0, 0.0, 1.0])
@pytest.mark.parametrize("q", [0.0, 1.3, 3.0])
def test_dilute_pairs_have_the_vacuum_spectrum_up_to_its_threshold(solved, inv_a, q):
    s = np.array([0.01, 0.1, 0.5, 2, 10, 60, 500])
    got = solved(DILUTE, inv_a).pair_spectral(q, s + q**2 / 2 - 2 * DILUTE)[0]
    assert got == pytest.approx(8 * np.sqrt(2 * s) / (s + 2 * inv_a**2), rel=3e-3)


@pytest.mark.parametrize("theory", ["luttinger_ward", "t_matrix", "virial"])
def test_the_bound_state_keeps_its_weight_however_narrow(solved, theory):
    edges = 0.5 - 2 * DILUTE - 2 + np.array([-0.3, -0.01, 0.01, 0.3])
    weights = solved(DILUTE, 1.0, theory=theory).cell_average("pair_spectral", 1.0, edges)[0] * np.diff(edges)
    assert weights == pytest.approx([0, 32 * np.pi, 0], abs=0.2)


@pytest.mark.parametrize("q", [0.01, 1.0, 2.5])
def test_the_bubble_of_bare_fermions_has_its_closed_form(solved, q):
    omega = np.arange(-6, 25, 0.13)
    s = np.maximum(omega + 2 - q**2 / 2, 0)
    shift = np.sqrt(q**2 * s / 2)
    want = (-np.sqrt(s / 2) + np.log(expit(omega / 2 + shift) / expit(omega / 2 - shift)) / q) / (8 * np.pi)
    got = solved(1.0, theory="t_matrix").pair_self_energy(q, omega)[0].imag
    assert got == pytest.approx(want, abs=1e-3 * abs(want).max())


@pytest.mark.parametrize("inv_a", [-1.0, 0.0])
def test_bare_fermions_turn_superfluid_at_their_thouless_point(inv_a):
    with pytest.raises(SuperfluidError) as caught:
        solve(Gas(6.0, inv_a), theory="t_matrix")
    mu = caught.value.beta_mu_c
    principal = quad(lambda s: np.sqrt(s / 2) * expit(mu - s / 2), 0, 200, weight="cauchy", wvar=2 * mu)[0]
    assert 2 / np.pi * principal == pytest.approx(inv_a, abs=1e-4)


@BOTH
@pytest.mark.parametrize("p", [1e-6, 0.7, 2.0, 4.0])
def test_the_unitary_on_shell_self_energy(solved, theory, error, p):
    want = -2j / np.sqrt(np.pi) * erf(p) / p
    assert above_shell(solved(DILUTE, theory=theory), p, [0])[0] == pytest.approx(want, rel=error)


@pytest.mark.parametrize("p", [0.5, 2.0])
def test_the_on_shell_shift_near_unitarity_is_the_dawson_term(solved, p):
    got = above_shell(solved(DILUTE, 1e-3, theory="virial"), p, [0])[0].real
    assert got == pytest.approx(2 / np.sqrt(np.pi) * 4e-3 * dawsn(p) / p, rel=5e-3)


@BOTH
def test_the_unitary_self_energy_at_rest_is_hypergeometric(solved, theory, error):
    s = np.array([0.02, 0.3, 1, 5, 40])
    want = -2j / np.sqrt(np.pi) * hyperu(0.5, 0, 2 * s)
    assert above_shell(solved(DILUTE, theory=theory), 0.0, s) == pytest.approx(want, rel=error)


@BOTH
def test_the_self_energy_at_rest_on_shell_is_twice_the_meijer_function(solved, theory, error):
    got = above_shell(solved(DILUTE, 0.7, theory=theory), 0.0, [0])[0]
    assert got == pytest.approx(0.503712 - 0.357458j, rel=error)  # by direct quadrature of the appendix's integral


@BOTH
@pytest.mark.parametrize("p", [0.1, 1.5])
def test_the_bound_state_branch_has_its_sharp_threshold(solved, theory, error, p):
    binding = 18.0  # the continuum's wing is then exp(-36) down
    below = np.array([-1, -0.1, 0.01, 0.1, 0.5, 2, 4])
    k = np.sqrt(2 * np.maximum(below, 0))
    want = -8 * np.sqrt(2 * binding) * (np.exp(-((p - k) ** 2)) - np.exp(-((p + k) ** 2))) / (4 * p)
    omega = p**2 + 15 - binding - below
    got = solved(-15.0, 3.0, theory=theory).self_energy(p, omega)[0].imag / np.exp(-15)
    # The full theory adds the pairs' own Boltzmann factor, which is second order in z but exp(E_b) large.
    got *= 1 if theory == "virial" else expit(omega)
    assert got == pytest.approx(want, abs=error * abs(want).max())


def test_the_second_virial_coefficient_at_unitarity(solved):
    z = np.exp(-6)
    density = solved(-6.0).densities[0] * (4 * np.pi) ** 1.5
    assert (density - z) / (2 * z**2) == pytest.approx(3 * np.sqrt(2) / 8, rel=5e-3)


def test_the_polaron_limit_is_linear_in_the_minority_fugacity(solved):
    few, fewest = solved((10.0, -20.0)), solved((10.0, -30.0))
    assert fewest.certificate["met"]
    assert (fewest.densities[1], fewest.contact) == pytest.approx(
        np.exp(-10) * np.array([few.densities[1], few.contact]), rel=3e-5, abs=0
    )


@pytest.mark.parametrize("mus", [(-15.0, -15.0), (-15.0, -30.0)])
def test_the_most_dilute_gases_keep_their_relative_precision(solved, mus):
    solution = solved(mus)
    assert solution.densities == pytest.approx(np.exp(mus) / (4 * np.pi) ** 1.5, rel=1e-5, abs=0)
    assert solution.contact == pytest.approx(np.exp(sum(mus)) / np.pi, rel=2e-5, abs=0)
    assert solution.certificate["met"]
