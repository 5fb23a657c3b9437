"""Values from two independent solvers: one in imaginary time (good to 2e-5), one on the real axis."""

import numpy as np
import pytest

from lwcore import Gas, solve
from lwcore.numerics.quadrature import panel_rule

# beta_mu, inv_a, n_down, contact, 1/G_pair(0, 0). The first seven are the paper's points.
THERMODYNAMICS = [
    (1.0, 0.0, 0.09331695, 0.8609004, -0.01309906),
    (1.5, 0.0, 0.138397, 1.466091, -0.007479656),
    (2.0, 0.0, 0.1945218, 2.328889, -0.00303473),
    (2.5, 0.0, 0.2635315, 3.547194, -0.0002605124),
    (-4.0, 2.0, 0.04801392, 2.414261, -0.002873705),
    (-3.75, 2.0, 0.07015072, 3.544237, -0.001661742),
    (-3.5, 2.0, 0.09978257, 5.067198, -0.0007538288),
    (2.64, 0.0, 0.286204, 3.987816, -4.139227e-06),
    (6.0, -2.0, 0.4546296, 2.381886, -0.005864877),
    (-7.0, 2.0, 0.0001777286, 0.007904794, -0.02570206),
    (-8.75, 3.0, 0.08128285, 6.177448, -0.0007489283),
    ((3.0, 0.5), 0.0, 0.1392191, 1.82525, -0.006092118),
    ((4.0, -6.0), 0.0, 0.001714314, 0.02329844, -0.05546058),
    ((0.0, -7.0), 2.0, 0.103961, 5.360156, -0.0006524643),
]
# beta_mu, inv_a, n_down, contact
COLD = [
    ((20.0, -14.0), 0.0, 0.02093511, 0.5249829),
    ((16.0, -2.0), 0.0, 0.8415591, 23.16303),
    (12.0, -5.0, 1.030581, 3.263838),
    (-24.8, 5.0, 0.09520697, 11.99346),
]
# -G_down(p, tau) at p = 0, 2 and tau = 0.5, 1
GREEN = [
    (2.5, 0.0, [[0.07356715, 0.8267061], [0.2498022, 0.5885606]]),
    (-3.5, 2.0, [[0.1249597, 0.2015232], [0.03390992, 0.0746287]]),
    ((4.0, -6.0), 0.0, [[0.1467977, 0.03375938], [0.02635258, 0.002095498]]),
]
# Sigma and Sigma_pair at p = 0, 2 and omega = -8, -3, 0, 4
LINES = [
    (
        2.5,
        0.0,
        [
            [-2.837 - 1.164j, -3.250 - 0.766j, -4.778 - 0.784j, -8.364 - 6.640j],
            [-2.573 - 1.258j, -2.929 - 1.305j, -3.691 - 1.719j, -3.299 - 3.709j],
        ],
        [
            [0.08428 + 0.03028j, 0.02586 + 0.02068j, 0.00026, -0.02412 - 0.03633j],
            [0.09387 + 0.01812j, 0.04737 + 0.01218j, 0.02772, 0.00195 - 0.02007j],
        ],
    ),
    (
        -4.0,
        2.0,
        [
            [-3.180 - 1.393j, 7.107 - 4.207j, 1.262 - 0.027j, -0.254 - 0.493j],
            [-0.430 - 2.891j, 1.548 - 1.124j, 0.794 - 0.120j, -0.116 - 0.180j],
        ],
        [
            [0.11442 + 9e-05j, 0.09575 + 2e-05j, 0.08245, 0.06031 - 0.00015j],
            [0.12106 + 5e-05j, 0.10351 + 1e-05j, 0.09134, 0.07189 - 0.0001j],
        ],
    ),
]


@pytest.mark.parametrize(("beta_mu", "inv_a", "density", "contact", "thouless"), THERMODYNAMICS, ids=str)
def test_density_contact_and_thouless_value(solved, beta_mu, inv_a, density, contact, thouless):
    solution = solved(beta_mu, inv_a)
    assert (solution.densities[1], solution.contact) == pytest.approx((density, contact), rel=1e-4)
    assert solution.thouless == pytest.approx(thouless, abs=1e-6)
    assert solution.certificate["met"]


@pytest.mark.parametrize(("beta_mu", "inv_a", "density", "contact"), COLD, ids=str)
def test_cold_and_strongly_bound_gases(solved, beta_mu, inv_a, density, contact):
    solution = solved(beta_mu, inv_a)
    assert (solution.densities[1], solution.contact) == pytest.approx((density, contact), rel=1e-4)
    assert solution.certificate["met"]


@pytest.mark.parametrize(
    ("beta_mu", "inv_a", "density", "contact"), [row[:4] for row in THERMODYNAMICS] + COLD, ids=str
)
def test_without_spectra_the_stated_errors_cover_the_true_ones(beta_mu, inv_a, density, contact):
    solution = solve(Gas(beta_mu, inv_a), spectra=False)
    assert solution.certificate["met"]
    assert solution.densities[1] == pytest.approx(density, rel=solution.certificate["density_error"])
    assert solution.contact == pytest.approx(contact, rel=solution.certificate["contact_error"])


@pytest.mark.parametrize(("beta_mu", "inv_a", "want"), GREEN, ids=str)
def test_the_real_axis_spectrum_gives_the_imaginary_time_propagator(solved, beta_mu, inv_a, want):
    solution, tau = solved(beta_mu, inv_a), np.array([0.5, 1.0])
    omega, weights = panel_rule(np.arange(-300, 60, 0.05), 4)
    kernel = np.exp(-np.outer(omega, tau) - np.logaddexp(0, -omega)[:, None])
    assert solution.spectral([0, 2], omega, "down") * weights @ kernel == pytest.approx(np.array(want), rel=2e-3)
    assert -solution.green_tau([0, 2], tau, "down") == pytest.approx(np.array(want), rel=1e-4)


@pytest.mark.parametrize(("accuracy", "error"), [("draft", 8e-2), ("standard", 1e-2), ("fine", 2e-3)])
@pytest.mark.parametrize(("beta_mu", "inv_a", "sigma", "pair_sigma"), LINES, ids=["unitary", "BEC"])
def test_the_self_energy_lines(solved, beta_mu, inv_a, sigma, pair_sigma, accuracy, error):
    solution = solved(beta_mu, inv_a, accuracy)
    for function, want in ((solution.self_energy, np.array(sigma)), (solution.pair_self_energy, np.array(pair_sigma))):
        assert (abs(function([0, 2], [-8, -3, 0, 4]) - want).max(axis=1) < error * abs(want).max(axis=1)).all()
