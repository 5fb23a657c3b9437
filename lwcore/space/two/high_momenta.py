"""The power laws at high momentum, with their logarithms, integrated from `start` on with p dp/(2 pi)."""

import numpy as np
from scipy.special import expn

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats


def density_beyond(start: float, offset: float) -> float:
    return 1 / (4 * np.pi * (start**2 + offset))


def pair_occupation(q: Floats, inv_a: float) -> Floats:
    return 1 / (q**4 * _logarithm(q, inv_a) ** 2)


def pairs_beyond(start: float, inv_a: float) -> float:
    return _beyond(start, inv_a, 2)


def pressure_beyond(start: float, p: Floats, summand: Floats, inv_a: float) -> float:
    """The summand is close to (a/L^3 + b/L^5)/p^4, with that logarithm L; the whole tail is 2e-5 of the pressure."""
    a, b = np.linalg.solve(_logarithm(p, inv_a)[:, None] ** [-3.0, -5.0], summand * p**4)
    return float(a * _beyond(start, inv_a, 3) + b * _beyond(start, inv_a, 5))


def _logarithm(q: Floats | float, inv_a: float) -> Floats:
    """A fast pair leaves a fermion of the opposite momentum behind, and so lies 3 q^2/2 off its shell."""
    return np.log(1.5 * np.square(q) / binding_energy(inv_a))


def _beyond(start: float, inv_a: float, power: int) -> float:
    """For 1/(p^4 L^power)."""
    logarithm = _logarithm(start, inv_a)
    return float(np.exp(logarithm) * expn(power, logarithm) * logarithm ** (1 - power)) / (4 * np.pi * start**2)
