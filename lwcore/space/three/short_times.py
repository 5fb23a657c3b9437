"""The ultraviolet parts in closed form: the 1/sqrt(tau) of G_pair and Sigma, and the divergent part of the bubble."""

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import binom, erf, erfcx

from lwcore.numerics.arrays import Complexes, Floats

SHORT_TIME_PAIR = 8 * np.sqrt(2 * np.pi)  # -G_pair(tau) -> this/sqrt(tau), at any coupling and momentum
PREFACTOR = 2 * (8 * np.pi) ** -1.5
NEGLIGIBLE = 36.0  # for Re s beyond this, exp(-s) is below round-off
ASYMPTOTIC = 1000.0  # from here on five terms in 1/s reach round-off, and avoid a cancellation
SERIES_DISTANCE, SERIES_ORDER = 8.0, 18  # the remainder, 8^-18, is below round-off


def pair_in_time(tau: Floats, inv_a: float) -> Floats:
    return SHORT_TIME_PAIR / np.sqrt(tau)


def pair_in_frequency(frequencies: Complexes, inv_a: float) -> Complexes:
    root = np.sqrt(1e-30 - frequencies)
    return -SHORT_TIME_PAIR * np.sqrt(np.pi) * erf(root) / root


def free_bubble(s: Complexes, terms: dict[float, int]) -> tuple[Complexes, Complexes]:
    """A term exp(-s tau) (8 pi tau)^(-3/2), integrated over 0 < tau < 1 without the cutoff term, gives minus
    PREFACTOR [sqrt(pi s) + _end_point(s)]."""
    root, end = np.sqrt(np.pi * s), _end_point(s)
    if list(terms) == [0]:
        return PREFACTOR * (root + end), np.zeros_like(s)
    shifts, factors = np.array(list(terms)), np.array(list(terms.values()), float)
    ends = np.zeros_like(s)
    felt = s.real + shifts.min() < NEGLIGIBLE
    ends[felt] = _end_point(s[felt][:, None] + shifts) @ factors

    # Far from the threshold the roots cancel to fourth order, so they are expanded in shift/s.
    far, extra = (abs(s) > SERIES_DISTANCE * shifts.max()) & ((s.real > 0) | (s.imag != 0)), np.empty_like(s)
    orders, inverse = np.arange(4, SERIES_ORDER), 1 / s[far]
    moments = binom(0.5, orders) * (shifts ** orders[:, None] @ factors)
    extra[far] = root[far] * polyval(inverse, moments) * inverse**4
    extra[~far] = np.sqrt(np.pi * (s[~far][:, None] + shifts)) @ factors - root[~far]
    return PREFACTOR * (root + extra + ends), PREFACTOR * (extra + ends - end)


def _end_point(s: Complexes) -> Complexes:
    """What it changes that the integral ends at tau = 1."""
    value, small = np.zeros_like(s), s.real**2 + s.imag**2 < ASYMPTOTIC**2
    near, far = (s.real < NEGLIGIBLE) & small, (s.real < NEGLIGIBLE) & ~small
    root = np.sqrt(s[near])
    value[near] = np.exp(-s.real[near]) * (1 - np.sqrt(np.pi) * root * erfcx(root))
    value[far] = np.exp(-s.real[far]) * polyval(0.5 / s[far], [0, 1, -3, 15, -105, 945])
    return value
