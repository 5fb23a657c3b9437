"""The closed-form part of the pair bubble, which holds its ultraviolet divergence."""

import itertools

import numpy as np
from numpy.polynomial.polynomial import polyval
from scipy.special import binom, erfcx

from lwcore.imaginary.fermions import free_terms
from lwcore.numerics.arrays import Complexes, Floats

PREFACTOR = 2 * (8 * np.pi) ** -1.5
NEGLIGIBLE = 36.0  # for Re s beyond this, exp(-s) is below round-off
ASYMPTOTIC = 1000.0  # from here on five terms in 1/s reach round-off, and avoid a cancellation
SERIES_DISTANCE, SERIES_ORDER = 8.0, 18  # the remainder, 8^-18, is below round-off


def free_bubble(q: Floats, mus: tuple[float, float], frequencies: Complexes) -> tuple[Complexes, Complexes]:
    """The bubble of two `free` propagators, shape (q, frequencies), and its excess over that of two vacuum ones.

    A term exp(-s tau) (8 pi tau)^(-3/2), integrated over 0 < tau < 1 without the cutoff term, gives minus
    PREFACTOR [sqrt(pi s) + _end_point(s)], where s = q^2/2 - mu - i Omega_n.
    """
    s = (q**2 / 2 - sum(mus))[:, None] - frequencies
    root, end = np.sqrt(np.pi * s), _end_point(s)
    if max(mus) <= 0:
        return PREFACTOR * (root + end), np.zeros_like(s)

    terms: dict[float, int] = {}
    for (c_up, m_up), (c_down, m_down) in itertools.product(free_terms(mus[0]), free_terms(mus[1])):
        shift = m_up * mus[0] + m_down * mus[1] if mus[0] != mus[1] else (m_up + m_down) * mus[0]
        terms[shift] = terms.get(shift, 0) + c_up * c_down
    ends = sum(c * _end_point(s + shift) for shift, c in terms.items())

    # Far from the threshold the roots cancel to fourth order, so they are expanded in shift/s.
    far, extra = (abs(s) > SERIES_DISTANCE * max(terms)) & ((s.real > 0) | (s.imag != 0)), np.empty_like(s)
    moments = [binom(0.5, k) * sum(c * shift**k for shift, c in terms.items()) for k in range(4, SERIES_ORDER)]
    extra[far] = root[far] * polyval(1 / s[far], moments) / s[far] ** 4
    extra[~far] = sum(c * np.sqrt(np.pi * (s[~far] + shift)) for shift, c in terms.items()) - root[~far]
    return PREFACTOR * (root + extra + ends), PREFACTOR * (extra + ends - end)


def _end_point(s: Complexes) -> Complexes:
    """What it changes that the integral ends at tau = 1."""
    value, size = np.zeros_like(s), abs(s)
    near, far = (s.real < NEGLIGIBLE) & (size < ASYMPTOTIC), (s.real < NEGLIGIBLE) & (size >= ASYMPTOTIC)
    root = np.sqrt(s[near])
    value[near] = np.exp(-s.real[near]) * (1 - np.sqrt(np.pi) * root * erfcx(root))
    value[far] = np.exp(-s.real[far]) * polyval(0.5 / s[far], [0, 1, -3, 15, -105, 945])
    return value
