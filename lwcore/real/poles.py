"""Where the quasiparticles and the bound pairs lie in the complex plane, read off the real axis."""

from typing import NamedTuple

import numpy as np

from lwcore.arrays import Complexes, Floats
from lwcore.real.propagator import Propagator, sample

NEWTON_STEPS = 4
LONGEST_STEP = 3.0
STENCIL = 0.3  # wide enough to step over the weak singularities of Sigma, narrow against its thermal structure
CLEAR_OF_THRESHOLD = 0.05


class Poles(NamedTuple):
    """G = residue/(omega - position). Where there is no sharp pole, the position lies far below the real axis."""

    position: Complexes
    residue: Complexes


def quasiparticles(g: Propagator, p: Floats) -> Poles:
    omega, stencil = p**2 - g.mu, STENCIL / 2 * np.array([[-1], [0], [1]])
    for _ in range(NEWTON_STEPS):
        below, value, above = sample(g, p, omega + stencil).inverse
        slope = (above - below) / STENCIL
        slope *= np.maximum(1, 0.7 / abs(slope))
        omega = omega - np.clip(value.real / abs(slope), -LONGEST_STEP, LONGEST_STEP)
    shift = (value.real / abs(slope) - value / slope).real
    return Poles(omega + shift.clip(-1, 1) - 1j * abs(value / slope), 1 / slope)


def near_threshold(pairs: Propagator, q: Floats, threshold: Complexes, omega: Floats) -> tuple[Complexes, Complexes]:
    """(inv_a, c) of the vacuum form 1/G_pair = c (inv_a - k)/(8 pi), k = sqrt((threshold - omega)/2), fitted at omega."""
    points = np.minimum(omega, threshold.real - CLEAR_OF_THRESHOLD) + np.array([[0], [-STENCIL]])
    inverse, k = sample(pairs, q, points).inverse, np.sqrt((threshold - points) / 2)
    strength = -8 * np.pi * (inverse[1] - inverse[0]) / (k[1] - k[0])
    strength *= np.maximum(1, 0.05 / abs(strength))
    return k[0] + 8 * np.pi * inverse[0] / strength, strength


def bound_pairs(pairs: Propagator, q: Floats, threshold: Complexes) -> Poles:
    """The residue is zero where nothing is bound."""
    omega = threshold.real - 2 * max(pairs.medium.inv_a, 0) ** 2
    for _ in range(NEWTON_STEPS):
        inv_a, strength = near_threshold(pairs, q, threshold, omega)
        position, before = threshold - 2 * inv_a**2, omega
        omega = omega + np.clip(
            np.where(inv_a.real > 0, position.real, threshold.real) - omega, -LONGEST_STEP, LONGEST_STEP
        )
    damping = abs(position.imag) + abs(position.real - before)
    return Poles(omega - 1j * damping, 32 * np.pi * np.maximum(inv_a.real, 0) / strength)
