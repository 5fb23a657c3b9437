"""The features that the paper's figures show."""

import numpy as np
import pytest
from scipy.signal import find_peaks


def maxima(omega, values, prominence):
    return omega[find_peaks(values, prominence=prominence)[0]]


def test_the_fermion_spectrum_has_two_peaks_just_above_tc(solved):
    omega = np.arange(-15, 15, 0.05)
    spectrum = solved(2.5).spectral(0, omega)[0]
    lower, upper = maxima(omega, spectrum, 0.001 * spectrum.max())
    assert lower < 0 < upper


def test_the_two_peaks_of_im_sigma_need_self_consistency(solved):
    omega = np.arange(-15, 15, 0.05)
    counts = [
        len(maxima(omega, -solution.self_energy(0, omega)[0].imag, 0.02))
        for solution in (solved(1.0, theory="virial"), solved(2.5))
    ]
    assert counts == [1, 2]


@pytest.mark.parametrize("beta_mu", [-4.0, -3.75, -3.5])
def test_the_pair_spectrum_has_three_peaks_on_the_bec_side(solved, beta_mu):
    omega = np.arange(-25, 40, 0.02)
    downward, bound, continuum = maxima(omega, np.log(solved(beta_mu, 2.0).pair_keldysh(0, omega)[0]), 0.05)
    assert downward < -4
    assert abs(bound) < 1
    assert continuum > 8  # the binding energy


@pytest.mark.parametrize("beta_mu", [-4.0, -3.5])
def test_the_density_of_states_has_a_gap_of_twice_mu_on_the_bec_side(solved, beta_mu):
    below, inside, above = solved(beta_mu, 2.0).dos([1.8 * beta_mu, 0.0, -1.8 * beta_mu])
    assert inside < below / 4
    assert inside < above / 30


def test_the_density_of_states_has_no_gap_at_unitarity(solved):
    below, inside = solved(2.5).dos([-4.0, 0.0])
    assert inside > below
