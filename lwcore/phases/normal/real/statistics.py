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
from lwcore.numerics.kernels import inner_kernel

FERMION, BOSON = 1.0, -1.0
SATURATED = 200.0  # a frequency that is far above every pivot


@inner_kernel
def spectral_factor(omega: float, boost: float, sign: float) -> float:
    """F = (exp(omega) + sign)/(exp(omega) + boost), with boost = exp(pivot)."""
    if boost == sign or omega > SATURATED:
        return 1.0
    if abs(omega) < 0.1:
        rise = math.expm1(omega)
        return (rise + (1 + sign)) / (rise + 1 + boost)
    ratio = math.exp(omega)
    return (ratio + sign) / (ratio + boost)


def spectral_factors(omega: Floats, pivot: float, sign: float) -> Floats:
    """`spectral_factor` for an array."""
    omega = np.minimum(omega, SATURATED)
    return (np.expm1(omega) + (1 + sign)) / (np.exp(omega) + np.exp(pivot))
