"""The ultraviolet parts in closed form: the 1/sqrt(tau) of G_pair and Sigma, and the divergent part of the bubble."""

import numpy as np
from scipy.special import binom, erf, erfcx

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import sqrt
from lwcore.space.free_bubble import ORDERS, FreeBubble

SHORT_TIME_PAIR = 8 * np.sqrt(2 * np.pi)  # -G_pair(tau) -> this/sqrt(tau), at any coupling and momentum
PREFACTOR = 2 * (8 * np.pi) ** -1.5


def pair_in_time(tau: Floats, inv_a: float) -> Floats:
    return SHORT_TIME_PAIR / np.sqrt(tau)


def pair_in_frequency(frequencies: Complexes, inv_a: float) -> Complexes:
    root = np.sqrt(1e-30 - frequencies)
    return -SHORT_TIME_PAIR * np.sqrt(np.pi) * erf(root) / root


def _vacuum(s: Complexes) -> Complexes:
    """Minus the integral of exp(-s tau) (8 pi tau)^(-3/2) over all tau, without the cutoff term."""
    return PREFACTOR * sqrt(np.pi * s)


def _end_point(s: Complexes) -> Complexes:
    root = sqrt(s)
    return PREFACTOR * (1 - np.sqrt(np.pi) * root * erfcx(root))


free_bubble = FreeBubble(_vacuum, _vacuum, binom(0.5, ORDERS), _end_point, -PREFACTOR * np.cumprod(-0.5 - ORDERS))
