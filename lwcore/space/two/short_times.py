"""The ultraviolet parts in closed form: the 1/(tau ln^2 tau) of G_pair and Sigma, and the bubble's logarithm."""

import numpy as np
from scipy.special import exp1, factorial

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import log
from lwcore.space.free_bubble import ORDERS, FreeBubble
from lwcore.space.two.vacuum import coupling, pair_decay, pair_sigma

EMPTY = 36.0  # vacuum pairs that are bound this far above the chemical potential have died out by tau = 1


def pair_in_time(tau: Floats, inv_a: float) -> Floats:
    return np.exp(-(binding_energy(inv_a) + EMPTY) * tau) * pair_decay(tau, inv_a)


def pair_in_frequency(frequencies: Complexes, inv_a: float) -> Complexes:
    return 1 / (coupling(inv_a) - pair_sigma(frequencies - binding_energy(inv_a) - EMPTY))


def _vacuum(s: Complexes) -> Complexes:
    """Minus the integral of exp(-s tau)/(8 pi tau) over all tau, without the cutoff term."""
    return log(s) / (8 * np.pi)


def _end_point(s: Complexes) -> Complexes:
    return np.exp(s.real) * exp1(s) / (8 * np.pi)


_SIGNS = (-1.0) ** ORDERS / (8 * np.pi)
free_bubble = FreeBubble(
    _vacuum, lambda s: 1.0, -_SIGNS / np.maximum(ORDERS, 1), _end_point, _SIGNS * factorial(ORDERS)
)
