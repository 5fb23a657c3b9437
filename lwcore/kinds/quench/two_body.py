"""Two atoms in vacuum, a time t after the interaction was switched on. All of it is in closed form.

The pair propagator at rest is Gamma_0(t) = STRENGTH [1/sqrt(pi t) + b exp(b^2 t) erfc(-b sqrt t)], b = sqrt(2i) inv_a.
It is -i times `space.three.vacuum.pair_decay` at tau = i t.
"""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import erfcx, gamma

from lwcore.numerics.arrays import Complexes, Floats

ROOT_2I = 1 + 1j
STRENGTH = -8 * np.pi * ROOT_2I
TERMS = 36  # of the power series in b sqrt t, which serves below 1: the last is 1/18!


def integrated_pair(inv_a: float, t: Floats, times: int) -> Complexes:
    """Gamma_0, integrated from 0 to t so many times: its series in b sqrt t is that of erfcx, less the first terms."""
    root, dropped = np.sqrt(np.maximum(t, 0)), 2 * times - 1
    x, series = ROOT_2I * inv_a * root, 1 / gamma(np.arange(TERMS + dropped) / 2 + 1)
    far = abs(x) > 1
    rest = polyval(np.where(far, 0, x), series[dropped:])
    rest[far] = (erfcx(-x[far]) - polyval(x[far], series[:dropped])) / x[far] ** dropped
    return STRENGTH * root**dropped * rest


def pair_weights(inv_a: float, dt: float, count: int) -> Complexes:
    """The integrals of Gamma_0 against hat functions at t = 0, dt, ...; they hold its singularity exactly."""
    return np.diff(integrated_pair(inv_a, dt * np.arange(-1, count + 1), 2), 2) / dt


def early_contact(density: float, inv_a: float, t: Floats) -> Floats:
    """C(t) before the atoms have moved: 32 pi n^2 t while t << a^2. The density is that of both spins."""
    return abs(density / 4 * integrated_pair(inv_a, t, 1)) ** 2


def pair_amplitude(inv_a: float, k: Floats, t: Floats) -> Complexes:
    """The integral of Gamma_0(t - s) exp(-2i k^2 s) over s, for atoms that start with the relative momentum k > 0."""
    b, c = ROOT_2I * inv_a, np.conj(ROOT_2I) * k

    def pole(x: Complexes | complex) -> Complexes:
        return x * erfcx(-x * np.sqrt(t))

    return STRENGTH * (pole(b) / (b * b - c * c) + (pole(c) / (c - b) + pole(-c) / (c + b)) / (2 * c))
