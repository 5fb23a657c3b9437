"""Two fermions in vacuum, in closed form. The argument s is the energy above the threshold of the continuum."""

import math

import numpy as np
from scipy.special import erfcx

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import inner_kernel


def coupling(inv_a: float) -> float:
    return inv_a / (8 * np.pi)


def coupling_slope(inv_a: float) -> float:
    return 1 / (8 * np.pi)


def inv_a_at(coupling: float) -> float:
    return 8 * np.pi * coupling


def ultraviolet(inv_a: float) -> float:
    """At high energy every coupling is unitarity."""
    return 0.0


def pair_sigma(s: Complexes) -> Complexes:
    """sqrt(-(s + i0)/2)/(8 pi)."""
    return -1j * np.sqrt((s + 0j) / 2) / (8 * np.pi)


def pair_decay(tau: Complexes, inv_a: Floats | float) -> Complexes:
    kappa = np.sqrt(2) * inv_a
    return 8 * np.sqrt(2) * np.pi * ((np.pi * tau) ** -0.5 + kappa * erfcx(-kappa * np.sqrt(tau)))


def beth_uhlenbeck(inv_a: float) -> float:
    """It is 1/2 at unitarity."""
    return float(erfcx(-np.sqrt(2) * inv_a)) / 2


@inner_kernel
def decay_constant(s: complex) -> complex:
    """k = sqrt(-(s + i0)/2), with which G_pair = 8 pi/(inv_a - k)."""
    x, y = s.real, abs(s.imag)
    larger = math.sqrt(math.sqrt(x * x + y * y) + abs(x)) / 2
    smaller = y / (4 * larger + 1e-300)
    return complex(smaller, -larger) if x > 0 else complex(larger, -smaller)
