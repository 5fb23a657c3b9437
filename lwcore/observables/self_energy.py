"""The fermions' self-energy at Matsubara frequencies and in imaginary time; in a superfluid, its entry 11.

    Sigma(p, i omega_n) = int_0^1 dtau exp(i omega_n tau) Sigma(p, tau)

It has no static part. Sigma(tau) diverges at tau = 0 like the pairs' propagator, and Sigma(i omega_n) falls to zero.
"""

import functools

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import POLE_REACH, TimeBasis, Transform, decay
from lwcore.observables.solved import Solved, species
from lwcore.phases.normal.imaginary.dilution import lifted
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.normal.imaginary.virial import VirialState

EARLIEST = 1e-8  # the first time of the basis
HEADROOM = 8.0  # as in dilution.py; here the extrapolation's error and the fit's noise are both 5e-4 at tau = 1
FASTEST = 1e3  # the last momentum is twice this


def at_frequencies(solution: Solved, p: Floats, n: Floats, spin: str) -> Complexes:
    omega, sigma = (2 * n + 1) * np.pi, solution.thermal.sigma_at(_known(p), species(spin))
    if isinstance(sigma, TimeSigma):
        sigma = TimeSigma(sigma.values, sigma.singularity)  # without a condensate's share
    upper = sigma(0.0, 1j * abs(omega))
    return np.where(omega > 0, upper, upper.conj())


def at_times(solution: Solved, p: Floats, tau: Floats, spin: str) -> Floats:
    """A dilute gas's is fitted with mu raised, so that it keeps its relative precision up to tau = 1."""
    if (tau < EARLIEST).any():
        raise ValueError(f"tau must be above 0 for Sigma, which diverges there; the least is {EARLIEST:g} beta")
    state = solution.thermal
    if isinstance(state, VirialState):
        sigma = state.sigma_at(_known(p), species(spin))
        lift = max(-sigma.mu - binding_energy(state.inv_a) - HEADROOM, 0.0)
        fit = _from_frequencies(sigma.basis)
        found = sum(weight * fit(sigma(raised), tau) * np.exp(-raised * tau) for raised, weight in lifted(lift))
    else:
        values, lift = state.sigma_at(_known(p), species(spin)).values, state.lifts[species(spin)]
        found = _from_times(state.basis)(values * np.exp(lift * state.basis.tau), tau) * np.exp(-lift * tau)
    return -np.maximum(found, 0)


def _known(p: Floats) -> Floats:
    if (p > FASTEST).any():
        raise ValueError(f"Sigma is known on the imaginary axis up to the momentum {FASTEST:g} sqrt(2mT)")
    return p


def _poles(basis: TimeBasis) -> Floats:
    return 2 * np.sinh(np.arange(*POLE_REACH, basis.pole_step) + basis.pole_step / 3)


@functools.cache
def _from_times(basis: TimeBasis) -> Transform:
    poles, tau = _poles(basis), basis.tau
    samples = decay(tau, tau[::-1], poles)
    return Transform(samples, tau**0.5, np.ones_like(poles), lambda times: decay(times, 1 - times, poles), tau)


@functools.cache
def _from_frequencies(basis: TimeBasis) -> Transform:
    poles, z = _poles(basis), basis.fermionic
    sizes = np.where(poles > 0, 1.0, (1 + abs(poles)) ** -1.5)
    return Transform(1 / (z - poles[:, None]), abs(z) ** 0.5, sizes, lambda tau: decay(tau, 1 - tau, poles), basis.tau)
