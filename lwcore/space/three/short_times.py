"""The ultraviolet parts in closed form: the 1/sqrt(tau) of G_pair and Sigma, and the divergent part of the bubble."""

import numpy as np
from scipy.special import binom, erf, erfcx

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import polynomial, sqrt

SHORT_TIME_PAIR = 8 * np.sqrt(2 * np.pi)  # -G_pair(tau) -> this/sqrt(tau), at any coupling and momentum
PREFACTOR = 2 * (8 * np.pi) ** -1.5
NEGLIGIBLE = 36.0  # for Re s beyond this, exp(-s) is below round-off
ASYMPTOTIC = 50.0  # from here on the series in 1/s reaches round-off, and avoids a cancellation
SERIES_DISTANCE, SERIES_ORDER = 8.0, 18  # the remainder, 8^-18, is below round-off


def pair_in_time(tau: Floats, inv_a: float) -> Floats:
    return SHORT_TIME_PAIR / np.sqrt(tau)


def pair_in_frequency(frequencies: Complexes, inv_a: float) -> Complexes:
    root = np.sqrt(1e-30 - frequencies)
    return -SHORT_TIME_PAIR * np.sqrt(np.pi) * erf(root) / root


def free_bubble(s: Complexes, terms: dict[float, int]) -> tuple[Complexes, Complexes]:
    """A term exp(-s tau) (8 pi tau)^(-3/2), integrated over 0 < tau < 1 without the cutoff term, gives minus
    PREFACTOR [sqrt(pi s) + _end_point(s)]."""
    root = sqrt(np.pi * s)
    if list(terms) == [0]:
        return PREFACTOR * (root + _end_point(s, terms)), np.zeros_like(s)
    shifts, factors = np.array(list(terms)), np.array(list(terms.values()), float)
    end, ends = _end_point(s, {0: 1}), _end_point(s, terms)

    # Far from the threshold the roots cancel to fourth order, so they are expanded in shift/s.
    far, extra = (abs(s) > SERIES_DISTANCE * shifts.max()) & ((s.real > 0) | (s.imag != 0)), np.empty_like(s)
    orders, inverse = np.arange(4, SERIES_ORDER), 1 / s[far]
    moments = binom(0.5, orders) * (shifts ** orders[:, None] @ factors)
    extra[far] = root[far] * polynomial(inverse, moments) * np.square(inverse * inverse)
    extra[~far] = sqrt(np.pi * (s[~far][:, None] + shifts)) @ factors - root[~far]
    return PREFACTOR * (root + extra + ends), PREFACTOR * (extra + ends - end)


def _end_point(s: Complexes, terms: dict[float, int]) -> Complexes:
    """What it changes in the sum of the terms that the integral ends at tau = 1."""
    shifts, value = np.array(list(terms)), np.zeros_like(s)
    factors = np.array(list(terms.values())) * np.exp(shifts.min() - shifts)
    felt = s.real + shifts.min() < NEGLIGIBLE
    far = felt & (abs(s.imag) > SERIES_DISTANCE * shifts.max() + ASYMPTOTIC)
    # The series of all terms in 1/(s + shift), as one series in 1/s.
    k = np.arange(SERIES_ORDER)
    moments = (-shifts) ** k[:, None] @ factors
    series = (binom(k[:, None], k) * moments[abs(k[:, None] - k)]) @ np.cumprod(-0.5 - k)
    inverse = 1 / s[far]
    value[far] = -inverse * polynomial(inverse, series)

    root = sqrt(s[felt & ~far][:, None] + shifts)
    value[felt & ~far] = (1 - np.sqrt(np.pi) * root * erfcx(root)) @ factors
    value[felt] *= np.exp(-s.real[felt] - shifts.min())
    return value
