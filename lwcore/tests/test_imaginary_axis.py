"""Sigma and F on the imaginary axis, against Dyson's equation, the spectra and closed forms; and weights of peaks."""

import numpy as np
import pytest
from pytest import approx

from lwcore import Gas, GasAtDensity, default_model, solve
from lwcore.numerics.quadrature import panel_rule

pytestmark = pytest.mark.filterwarnings("ignore:Do not use this superfluid")

N, P = np.array([-3, 0, 1, 40]), np.array([0.0, 1.7, 5.0])
Z = 1j * np.pi * (2 * N + 1)


@pytest.fixture(scope="module")
def superfluid():
    return solve(GasAtDensity(0.1, inv_kFa=1.2), "draft", phase="superfluid")


def transformed(function):
    """The integral of exp(i omega_n tau) f(tau) from tau = 1e-8, for an f that begins as 1/sqrt(tau)."""
    root, weights = panel_rule(np.append(np.geomspace(1e-4, 0.05, 12), np.linspace(0.05, 1, 40)[1:]), 12)
    return function(root**2) * (2 * root * weights) @ np.exp(np.outer(root**2, Z)) + 2e-8 * function([1e-8])


@pytest.mark.parametrize(
    ("gas", "theory"),
    [
        (Gas(1.5), "luttinger_ward"),
        (Gas((4, -6)), "luttinger_ward"),
        (Gas(-9, 2.5), "luttinger_ward"),
        (Gas(0.5), "t_matrix"),
        (Gas((-3, -4), 0.5), "virial"),
        (Gas(-20), "virial"),
    ],
)
def test_sigma_obeys_dysons_equation_and_its_two_forms_are_each_others_transform(gas, theory):
    s = solve(gas, theory=theory, spectra=False)
    sigma = s.self_energy_matsubara(P, N, "down")
    assert 1 / (Z + (gas.mus[1] - P**2)[:, None] - sigma) == approx(s.green_matsubara(P, N, "down"), rel=1e-9)
    assert transformed(lambda tau: s.self_energy_tau(P, tau, "down")) == approx(sigma, rel=2e-4, abs=0)


@pytest.mark.parametrize("theory", ["luttinger_ward", "virial"])
def test_sigma_of_a_dilute_unitary_gas_at_rest_has_its_closed_form_at_every_time(theory):
    """-Sigma(0, tau) = int_k Gamma_vac(k, tau) exp(-(k^2 - mu)(1 - tau)), with Gamma_vac = 8 sqrt(2 pi/tau) e^(...)."""
    mu, tau = -14.0, np.array([1e-6, 0.01, 0.5, 0.9, 1.0])
    exact = 8 * np.sqrt(2 * np.pi / tau) * np.exp(mu * (1 + tau)) * (4 * np.pi * (1 - tau / 2)) ** -1.5
    assert -solve(Gas(mu), theory=theory, spectra=False).self_energy_tau(0, tau)[0] == approx(exact, rel=2e-3, abs=0)


def test_sigma_in_the_plane_is_the_transform_of_its_spectrum():
    s, tau = solve(Gas(0, 1, 2), "draft"), np.array([0.05, 0.5, 0.95])
    omega, weights = panel_rule(np.linspace(-300, 300, 1201), 4)
    kernel = np.exp(-np.logaddexp(np.outer(omega, tau), np.outer(-omega, 1 - tau)))
    assert s.self_energy(P[:2], omega).imag / np.pi * weights @ kernel == approx(
        s.self_energy_tau(P[:2], tau), rel=0.02
    )


def test_sigma_is_refused_where_it_diverges_or_is_not_known(solved):
    with pytest.raises(ValueError, match="diverges"):
        solved(1.0).self_energy_tau(0, [0, 0.5])
    with pytest.raises(ValueError, match="up to the momentum"):
        solved(1.0).self_energy_matsubara(5000, 0)


def test_a_superfluids_sigma_is_the_entry_11_and_f_is_the_transform_of_its_spectrum(superfluid):
    sigma, G, F = (
        getattr(superfluid, f"{name}_matsubara")(P, N) for name in ("self_energy", "green", "anomalous_green")
    )
    assert (G / (abs(G) ** 2 + F**2)).conj() == approx(Z + (superfluid.gas.mus[0] - P**2)[:, None] - sigma, rel=1e-8)
    assert transformed(lambda tau: superfluid.self_energy_tau(P, tau)) == approx(sigma, rel=2e-4)
    edges = np.linspace(-300, 300, 12001)
    weights = superfluid.anomalous_spectral(P, omega_edges=edges) * np.diff(edges)
    assert weights @ (1 / (Z[:3] - (edges[1:] + edges[:-1])[:, None] / 2)) == approx(F[:, :3], rel=0.02)


def test_the_anomalous_prior_is_a_probability_whose_odd_part_gives_back_f(superfluid, solved):
    omega, beta = np.linspace(-40, 40, 8001), superfluid.k_F**2
    prior = default_model(superfluid, channel="anomalous", p_over_kF=0.5, units="fermi", omega=omega)
    assert prior.provenance["norm"] == approx(1, abs=0.02) and "A_12(omega) = " in prior.usage
    tau = beta * np.array([0.02, 0.1, 0.9])
    kernel = np.exp(-np.logaddexp(np.outer(tau, omega), np.outer(tau - beta, omega)))
    found = -np.trapezoid(kernel * (prior.model - prior.model[::-1]) / 2, omega)
    assert found == approx(superfluid.anomalous_green_tau(0.5, tau, units="fermi")[0], rel=0.02)
    with pytest.raises(ValueError, match='"phase": "superfluid"'):
        default_model(solved(1.0), channel="anomalous", p=1)


def test_the_weights_of_quasiparticles_are_probabilities(superfluid):
    found = superfluid.quasiparticles(np.linspace(0, 2, 21), units="fermi")
    u2, v2 = found["weight"], found["mirrored_weight"]
    assert min(u2.min(), v2.min()) > 0 and (u2 + v2).max() <= 1 + 1e-12
    # The broad peak of a fast atom is all that A holds at positive frequencies, 1 - n(p).
    assert u2[14:18] == approx(1 - superfluid.occupation(np.linspace(1.4, 1.7, 4), units="fermi"), abs=0.02)


def test_the_residue_of_a_polaron_without_a_pole_is_undefined():
    hot = solve(Gas((0, -4)), "draft").polaron()
    assert np.isnan(hot["residue"]) and hot["energy"] < 0 < hot["width"]
