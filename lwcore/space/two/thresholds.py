"""Pairs near the threshold of their continuum: 1/G_pair = c ln(2 scale^2/depth)/(8 pi)."""

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.complex_math import log

LEAST_STRENGTH = 0.05  # a flatter 1/G_pair has no pole nearby; this keeps its residue bounded
MOST_LOG, MOST_PHASE = 300.0, 3.0  # where a Fermi sea blocks the threshold, c is tiny and the logarithm huge
LOG_STEP = 0.8  # of a trapezoidal rule in the logarithm of the energy, good to 1e-3
LOG_NODES = np.arange(-7.2, 3, LOG_STEP)


def fit(depth: Complexes, step: float, upper: Complexes, lower: Complexes) -> tuple[Complexes, Complexes]:
    strength = 8 * np.pi * (upper - lower) / np.log(1 + step / depth)
    strength *= np.maximum(1, LEAST_STRENGTH / abs(strength))
    logarithm = np.log(depth) + 8 * np.pi * upper / strength
    phase = logarithm.imag.clip(-MOST_PHASE, MOST_PHASE)
    size = np.copysign(np.sqrt(logarithm.real**2 + (logarithm.imag**2 - phase**2)), logarithm.real)  # keeps |logarithm|
    return np.exp((size.clip(-MOST_LOG, MOST_LOG) + 1j * phase) / 2) / np.sqrt(2), strength


def residue(scale: Complexes) -> Complexes:
    return 16 * np.pi * scale**2


def continuum_decay(tau: Complexes, scale: Floats) -> Complexes:
    """The path of the energy is turned until s tau is real."""
    distance = LOG_NODES - log(2 * scale**2 * tau)[..., None]
    return 8 * np.pi / tau * (1 / (distance * distance + np.pi**2) @ (LOG_STEP * np.exp(LOG_NODES - np.exp(LOG_NODES))))
