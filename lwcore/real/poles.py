"""Where the quasiparticles and the bound pairs lie in the complex plane, read off the real axis."""

import cmath
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import kernel
from lwcore.real.propagator import Propagator, denominator

NEWTON_STEPS = 4
LONGEST_STEP = 3.0
STENCIL = 0.3  # wide enough to step over the weak singularities of Sigma, narrow against its thermal structure
CLEAR_OF_THRESHOLD = 0.05
LEAST_SLOPE, LEAST_STRENGTH = 0.7, 0.05  # a flatter 1/G has no pole nearby; these keep its residue bounded


class Poles(NamedTuple):
    """G = residue/(omega - position). Where there is no sharp pole, the position lies far below the real axis."""

    position: Complexes
    residue: Complexes


@kernel
def _limited(step: float) -> float:
    return min(max(step, -LONGEST_STEP), LONGEST_STEP)


@kernel
def quasiparticles(g: Propagator, momenta: Floats) -> Poles:
    poles = Poles(np.empty(len(momenta), np.complex128), np.empty(len(momenta), np.complex128))
    for n, p in enumerate(momenta):
        omega = p * p - g.mu
        for _ in range(NEWTON_STEPS):
            value = denominator(g, p, omega)[0]
            slope = (denominator(g, p, omega + STENCIL / 2)[0] - denominator(g, p, omega - STENCIL / 2)[0]) / STENCIL
            slope *= max(1, LEAST_SLOPE / abs(slope))
            poles.position[n] = complex(omega - _limited((value / slope).real), -abs(value / slope))
            poles.residue[n] = 1 / slope
            omega -= _limited(value.real / abs(slope))
    return poles


@kernel
def _vacuum_form(pairs: Propagator, q: float, threshold: complex, omega: float) -> tuple[complex, complex]:
    """(inv_a, c) of 1/G_pair = c (inv_a - k)/(8 pi), k = sqrt((threshold - omega)/2), fitted just below omega."""
    omega = min(omega, threshold.real - CLEAR_OF_THRESHOLD)
    upper, lower = denominator(pairs, q, omega)[0], denominator(pairs, q, omega - STENCIL)[0]
    k = cmath.sqrt((threshold - omega) / 2)
    strength = -8 * np.pi * (lower - upper) / (cmath.sqrt((threshold - omega + STENCIL) / 2) - k)
    strength *= max(1, LEAST_STRENGTH / abs(strength))
    return k + 8 * np.pi * upper / strength, strength


@kernel
def continuum_edges(pairs: Propagator, momenta: Floats, thresholds: Complexes) -> Floats:
    """|inv_a| and |c| of the vacuum form that the pairs take at their threshold, shape (2, q)."""
    found = np.empty((2, len(momenta)))
    for n, q in enumerate(momenta):
        inv_a, strength = _vacuum_form(pairs, q, thresholds[n], thresholds[n].real)
        found[0, n], found[1, n] = abs(inv_a), abs(strength)
    return found


@kernel
def bound_pairs(pairs: Propagator, momenta: Floats, thresholds: Complexes) -> Poles:
    """The residue is zero where nothing is bound."""
    poles = Poles(np.empty(len(momenta), np.complex128), np.empty(len(momenta), np.complex128))
    for n, q in enumerate(momenta):
        omega = thresholds[n].real - 2 * max(pairs.medium.inv_a, 0.0) ** 2
        for _ in range(NEWTON_STEPS):
            inv_a, strength = _vacuum_form(pairs, q, thresholds[n], omega)
            position = thresholds[n] - 2 * inv_a**2
            damping = abs(position.imag) + abs(position.real - omega)
            omega += _limited((position.real if inv_a.real > 0 else thresholds[n].real) - omega)
            poles.position[n] = complex(omega, -damping)
            poles.residue[n] = 32 * np.pi * max(inv_a.real, 0.0) / strength
    return poles
