"""Two fermions in vacuum, in closed form. The argument s is the energy above the threshold of the continuum."""

import numpy as np
from scipy.special import erfcx

from lwcore.numerics.arrays import Complexes, Floats


def binding_energy(inv_a: float) -> float:
    return 2 * max(inv_a, 0.0) ** 2


def vacuum_pair_sigma(s: Complexes) -> Complexes:
    """sqrt(-(s + i0)/2)/(8 pi), for Im s >= 0."""
    return -1j * np.sqrt((s + 0j) / 2) / (8 * np.pi)


def vacuum_pair(s: Complexes, inv_a: float) -> Complexes:
    return 1 / (inv_a / (8 * np.pi) - vacuum_pair_sigma(s))


def vacuum_pair_decay(tau: Complexes, inv_a: Floats | float) -> Complexes:
    """int ds A_pair(s) exp(-s tau), bound state included, for Re tau >= 0."""
    kappa = np.sqrt(2) * inv_a
    return 8 * np.sqrt(2) * np.pi * ((np.pi * tau) ** -0.5 + kappa * erfcx(-kappa * np.sqrt(tau)))


def beth_uhlenbeck(inv_a: float) -> float:
    """Two bodies' partition function less the free one: exp(beta E_b) plus the continuum's part; 1/2 at unitarity."""
    return float(erfcx(-np.sqrt(2) * inv_a)) / 2
