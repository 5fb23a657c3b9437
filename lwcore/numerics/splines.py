"""Quintic B-splines on the uniform grid. They interpolate the self-energies, and carry spectral weight to the nodes."""

import math

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import kernel, point_kernel

TAPS = 6
PREFILTER_POLES = (-0.4305753470999738, -0.04309628820326465)  # the roots of z^2 + 26 z + 66 + 26/z + 1/z^2
MIRROR_TERMS = 40  # 0.43^40 is below round-off


@point_kernel
def spline_weights(x: float) -> tuple[float, float, float, float, float, float]:
    """The B-splines of the nodes -2 to 3, at 0 <= x <= 1."""
    y = 1 - x
    return (
        y**5 / 120,
        (1 + y * (5 + y * (10 + y * (10 + y * (5 - 5 * y))))) / 120,
        (66 + x * x * (-60 + x * x * (30 - 10 * x))) / 120,
        (66 + y * y * (-60 + y * y * (30 - 10 * y))) / 120,
        (1 + x * (5 + x * (10 + x * (10 + x * (5 - 5 * x))))) / 120,
        x**5 / 120,
    )


@point_kernel
def locate(position: float, nodes: int) -> tuple[int, float]:
    """The cell of a position counted in nodes, kept where all its splines exist, and the place inside it."""
    cell = min(math.floor(position), nodes - 4)
    return cell, position - cell


@kernel
def _prefilter_columns(c: Floats) -> None:
    """Turn values into spline coefficients along the first axis, in place, mirrored at both ends."""
    n, columns = c.shape
    for z in PREFILTER_POLES:
        gain = (1 - z) * (1 - 1 / z)
        for k in range(1, min(n, MIRROR_TERMS)):
            power = z**k
            for j in range(columns):
                c[0, j] += power * c[k, j]
        c[0] *= gain
        for k in range(1, n):
            row, before = c[k], c[k - 1]
            for j in range(columns):
                row[j] = gain * row[j] + z * before[j]
        for j in range(columns):
            c[n - 1, j] = z / (z * z - 1) * (c[n - 1, j] + z * c[n - 2, j])
        for k in range(n - 2, -1, -1):
            row, after = c[k], c[k + 1]
            for j in range(columns):
                row[j] = z * (after[j] - row[j])


def resample(coefficients: Floats, rows: Floats, columns: Floats) -> Floats:
    """The spline on another grid, given in units of its own nodes; continued as a constant past its ends."""
    for positions, first in ((columns, 2), (rows, 0)):
        coefficients = _resample_rows(
            np.array(coefficients.T, order="C"), np.clip(positions, first, coefficients.shape[1] - 3)
        )
    return coefficients


@kernel
def _resample_rows(coefficients: Floats, positions: Floats) -> Floats:
    values = np.zeros((len(positions), coefficients.shape[1]))
    for n in range(len(positions)):
        cell, x = locate(positions[n], len(coefficients))
        weights = spline_weights(x)
        for k in range(TAPS):
            for j in range(coefficients.shape[1]):
                values[n, j] += weights[k] * coefficients[abs(cell - 2 + k), j]
    return values


def spline_coefficients(values: Floats) -> Floats:
    """The spline through values of shape (p, omega), even in p."""
    coefficients = np.array(values.T, order="C")
    _prefilter_columns(coefficients)
    coefficients = np.array(coefficients.T, order="C")
    _prefilter_columns(coefficients)
    return coefficients
