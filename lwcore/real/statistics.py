"""Fermi and Bose factors, arranged so that no Bose pole appears and a dilute gas keeps its relative precision.

Every spectrum is the sum (fermions) or difference (pairs) of an empty and an occupied part, whose ratio is exp(omega).
The solver works with the positive combination

    (empty part) + exp(pivot) (occupied part),

with the pivot chosen to give both terms a similar size, however dilute the gas. The spectrum is F(omega) times this.
For pairs with pivot 0, the combination is the paper's Keldysh component and F = tanh(omega/2).
"""

import math

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import kernel, point_kernel

FERMION, BOSON = 1.0, -1.0


@point_kernel
def spectral_factor(omega: float, pivot: float, sign: float) -> float:
    """F = (exp(omega) + sign)/(exp(omega) + exp(pivot))."""
    if omega - pivot > 37 or (sign > 0 and pivot == 0):
        return 1.0
    if abs(omega) < 0.1:
        return (math.expm1(omega) + (1 + sign)) / (math.exp(omega) + math.exp(pivot))
    ratio = math.exp(omega)
    return (ratio + sign) / (ratio + (math.exp(pivot) if pivot else 1.0))


@kernel
def spectral_factors(omega: Floats, pivot: float, sign: float) -> Floats:
    """`spectral_factor` for a one-dimensional array."""
    factors = np.empty(len(omega))
    for k in range(len(omega)):
        factors[k] = spectral_factor(omega[k], pivot, sign)
    return factors
