"""Two fermions in vacuum: G_pair = 8 pi/ln(E_b/(-s - i0)), at the energy s above the threshold of the continuum.

Its spectrum is 8 pi [E_b delta(s + E_b) + theta(s)/(ln^2(s/E_b) + pi^2)].
"""

import functools
import math

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import exp_or_zero

LOG_STEP = 0.25  # of the trapezoidal rule in ln(s), which is then good to round-off
LOG_ENERGIES = np.arange(-36, 36, LOG_STEP)  # they serve all times from 1e-14 to 1


def coupling(inv_a: float) -> float:
    return math.log(binding_energy(inv_a)) / (8 * np.pi)


def coupling_slope(inv_a: float) -> float:
    return 1 / (4 * np.pi * inv_a)


def inv_a_at(coupling: float) -> float:
    return math.exp(4 * np.pi * min(max(coupling, -4), 0.25)) / math.sqrt(2)  # a wild sweep must not overflow


def ultraviolet(inv_a: float) -> float:
    """A logarithm never forgets its scale."""
    return inv_a


def pair_sigma(s: Complexes) -> Complexes:
    return (np.log(abs(s) + 1e-300) - 1j * np.arctan2(np.imag(s), -np.real(s))) / (8 * np.pi)


def pair_decay(tau: Floats, inv_a: float) -> Floats:
    bound = binding_energy(inv_a)
    continuum = _laplace_rule(np.array(tau, float).tobytes()) @ (1 / ((LOG_ENERGIES - math.log(bound)) ** 2 + np.pi**2))
    return 8 * np.pi * (bound * np.exp(bound * tau) + continuum)


def beth_uhlenbeck(inv_a: float) -> float:
    """The integral of E_b^t/Gamma(t + 1) over t > 0, from the phase shift."""
    bound = binding_energy(inv_a)
    phase = 0.5 + np.arctan((LOG_ENERGIES - math.log(bound)) / np.pi) / np.pi
    return math.exp(bound) - float(_laplace_rule(np.ones(1).tobytes())[0] @ phase)


@functools.lru_cache(maxsize=4)
def _laplace_rule(tau: bytes) -> Floats:
    """Shape (tau, LOG_ENERGIES): the integral over s > 0 of exp(-s tau) times a function."""
    return LOG_STEP * exp_or_zero(LOG_ENERGIES - np.outer(np.frombuffer(tau), np.exp(LOG_ENERGIES)))
