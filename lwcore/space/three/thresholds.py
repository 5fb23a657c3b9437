"""Pairs near the threshold of their continuum: 1/G_pair = c (scale - k)/(8 pi), with k = sqrt(depth/2)."""

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.space.three.vacuum import pair_decay

LEAST_STRENGTH = 0.05  # a flatter 1/G_pair has no pole nearby; this keeps its residue bounded


def fit(depth: Complexes, step: float, upper: Complexes, lower: Complexes) -> tuple[Complexes, Complexes]:
    k = np.sqrt(depth / 2)
    strength = 8 * np.pi * (upper - lower) / (np.sqrt((depth + step) / 2) - k)
    strength *= np.maximum(1, LEAST_STRENGTH / abs(strength))
    return k + 8 * np.pi * upper / strength, strength


def residue(scale: Complexes) -> Complexes:
    return 32 * np.pi * np.maximum(scale.real, 0)


def continuum_decay(tau: Complexes, scale: Floats) -> Complexes:
    """The continuum is the same for both signs of a, and a < 0 has nothing else."""
    return pair_decay(tau, -scale)
