"""The building blocks, each against an exact case."""

import numba
import numpy as np
import pytest
from scipy.special import dawsn

from lwcore.numerics.anderson import Anderson
from lwcore.numerics.hilbert import Hilbert
from lwcore.numerics.inverse_integrator import straight_cell
from lwcore.numerics.kernels import OPTIONS
from lwcore.numerics.splines import resample, spline_coefficients
from lwcore.numerics.time_basis import decay, time_basis
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.normal.imaginary.momenta import momenta_for
from lwcore.phases.normal.imaginary.singularity import singularity
from lwcore.phases.normal.real.paths import HAIR
from lwcore.phases.normal.real.statistics import BOSON, spectral_factor
from lwcore.space import THREE


@pytest.mark.parametrize("width", [1.0, 1e-3, 1e-100])
def test_the_inverse_integrator_is_exact_for_a_pole_of_any_width(width):
    integral, peak = straight_cell(complex(-0.3, width), complex(0.7, width))
    assert width * integral == pytest.approx(np.arctan(0.7 / width) + np.arctan(0.3 / width), rel=1e-12)
    assert peak == pytest.approx(0.3)


def test_the_hilbert_transform_of_a_gaussian_is_dawsons_function():
    x = np.arange(-30, 30, 0.25)
    assert Hilbert(len(x))(np.exp(-(x**2))) == pytest.approx(2 / np.sqrt(np.pi) * dawsn(x), abs=1e-12)


def test_the_spline_interpolates_a_smooth_even_function():
    def function(p, omega):
        return np.exp(-(p[:, None] ** 2) / 50) * np.cos(omega / 5)

    rows, columns = np.array([0, 0.3, 4.5]), np.array([30.2, 41.9])
    coefficients = spline_coefficients(function(np.arange(40.0), np.arange(80.0)))
    assert resample(coefficients, rows, columns) == pytest.approx(function(rows, columns), abs=1e-6)


def test_two_gaussians_convolve_to_a_gaussian_however_unlike_their_widths():
    momenta, a, b = momenta_for(THREE, 0), np.array([1.0, 1.0, 0.5]), np.array([1.0, 0.01, 20.0])
    squares = momenta.p[:, None] ** 2
    want = np.exp(-squares * a * b / (a + b)) / (4 * np.pi * (a + b)) ** 1.5
    got = momenta.convolve(np.exp(-squares * a), np.exp(-squares * b))
    assert (abs(got - want).max(axis=0) < 2e-3 * want[0]).all()


def test_a_pole_goes_to_matsubara_frequency_and_back():
    basis, poles = time_basis(), np.array([-30.0, 0.3, 500.0])
    in_time, in_frequency = decay(basis.tau, basis.tau[::-1], poles), 1 / (basis.fermionic - poles[:, None])
    assert TimeSigma(in_time, singularity(THREE, 0.0))(0.0) == pytest.approx(in_frequency, abs=1e-6)
    assert basis.green_to_time(in_frequency) == pytest.approx(in_time, abs=1e-7)


def test_anderson_mixing_solves_a_linear_problem_that_plain_mixing_cannot():
    matrix, source, x = np.diag([-5.0, 0.99, 3.0]), np.ones(3), np.zeros(3)
    mixer = Anderson(np.ones(3), 0.9)
    for _ in range(6):
        x = mixer.next(x, matrix @ x + source)
    assert x == pytest.approx(1 / (1 - matrix.diagonal()), rel=1e-6)


def test_compiled_kernels_keep_their_brackets_so_that_pairs_keep_their_weight_at_zero_frequency():
    factor = numba.njit(**OPTIONS)(lambda omega, sign: spectral_factor(omega, 1.0, sign))
    assert factor(HAIR, BOSON) == pytest.approx(np.tanh(HAIR / 2), rel=1e-12, abs=0)
    assert numba.njit(**OPTIONS)(lambda tiny, one: (tiny + one) - one)(HAIR, 1.0) == 0
