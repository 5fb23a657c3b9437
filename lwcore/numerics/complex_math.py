"""Complex functions from real ones, which numpy vectorises. Its own go point by point, at four times the cost."""

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats


def joined(real: Floats, imag: Floats) -> Complexes:
    z = np.empty(np.shape(real), complex)
    z.real, z.imag = real, imag
    return z


def sqrt(z: Complexes) -> Complexes:
    """The principal root, for sizes from 1e-150 to 1e150."""
    x, y = z.real, z.imag
    larger = np.sqrt((np.sqrt(x * x + y * y) + abs(x)) / 2)
    smaller, right = abs(y) / (2 * larger + 1e-300), x >= 0
    return joined(np.where(right, larger, smaller), np.copysign(np.where(right, smaller, larger), y))


def log(z: Complexes) -> Complexes:
    """The principal logarithm, with an absolute error of round-off."""
    return joined(np.log(z.real**2 + z.imag**2) / 2, np.arctan2(z.imag, z.real))


def polynomial(z: Complexes, coefficients: Floats) -> Complexes:
    """With the lowest power first, and without temporary arrays."""
    total = np.full_like(z, coefficients[-1])
    for coefficient in coefficients[-2::-1]:
        total *= z
        total += coefficient
    return total
