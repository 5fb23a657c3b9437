"""Quintic B-splines on the uniform grid. They interpolate the self-energies, and carry spectral weight to the nodes."""

import math
from typing import Any

import numpy as np
from scipy.sparse import csr_array

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import inner_kernel, kernel

TAPS = 6
PREFILTER_POLES = (-0.4305753470999738, -0.04309628820326465)  # the roots of z^2 + 26 z + 66 + 26/z + 1/z^2
MIRROR_TERMS = 40  # 0.43^40 is below round-off


@inner_kernel
def spline_weights(x: Any) -> tuple[Any, Any, Any, Any, Any, Any]:
    """The B-splines of the nodes -2 to 3, at 0 <= x <= 1."""
    y = 1 - x
    return (
        y * (y * y) * (y * y) / 120,
        (1 + y * (5 + y * (10 + y * (10 + y * (5 - 5 * y))))) / 120,
        (66 + x * x * (-60 + x * x * (30 - 10 * x))) / 120,
        (66 + y * y * (-60 + y * y * (30 - 10 * y))) / 120,
        (1 + x * (5 + x * (10 + x * (10 + x * (5 - 5 * x))))) / 120,
        x * (x * x) * (x * x) / 120,
    )


@inner_kernel
def locate(position: float, nodes: int) -> tuple[int, float]:
    """The cell of a position counted in nodes, kept where all its splines exist, and the place inside it."""
    cell = min(math.floor(position), nodes - 4)
    return cell, position - cell


@inner_kernel
def cubic_weights(x: float) -> tuple[float, float, float, float]:
    """Lagrange weights of the nodes -1 to 2."""
    return (
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    )


@inner_kernel
def cubic_lookup(table: Floats, place: float) -> Any:
    """A table at a place counted in its nodes; constant past its ends."""
    place = min(max(place, 0.0), len(table) - 1.0)
    cell = min(max(int(place), 1), len(table) - 3)
    w = cubic_weights(place - cell)
    return w[0] * table[cell - 1] + w[1] * table[cell] + w[2] * table[cell + 1] + w[3] * table[cell + 2]


@inner_kernel
def combine(own: float, total: Floats, weight: float, values: Floats) -> None:
    """total = own total + weight values."""
    for j in range(len(total)):
        total[j] = own * total[j] + weight * values[j]


@kernel
def _prefilter_columns(c: Floats) -> None:
    """Turn values into spline coefficients along the first axis, in place, mirrored at both ends."""
    n = len(c)
    for z in PREFILTER_POLES:
        gain, power = (1 - z) * (1 - 1 / z), 1.0
        for k in range(1, min(n, MIRROR_TERMS)):
            power *= z
            combine(gain if k == 1 else 1.0, c[0], gain * power, c[k])
        for k in range(1, n):
            combine(gain, c[k], z, c[k - 1])
        combine(z / (z * z - 1), c[n - 1], z * z / (z * z - 1), c[n - 2])
        for k in range(n - 2, -1, -1):
            combine(-z, c[k], z, c[k + 1])


def spline_coefficients(values: Floats) -> Floats:
    """The spline through values of shape (p, omega), even in p."""
    coefficients = np.array(values.T, order="C")
    _prefilter_columns(coefficients)
    coefficients = np.array(coefficients.T, order="C")
    _prefilter_columns(coefficients)
    return coefficients


def resample(coefficients: Floats, rows: Floats, columns: Floats) -> Floats:
    """The spline on another grid, given in units of its own nodes; continued as a constant past its ends."""
    for positions, first in ((columns, 2), (rows, 0)):
        coefficients = _evaluation(coefficients.shape[1], positions, first) @ coefficients.T
    return coefficients


def interpolation(nodes: int, positions: Floats) -> Floats:
    """The matrix that takes the values of an even function on the nodes to these positions, counted in nodes."""
    coefficients = np.eye(nodes)
    _prefilter_columns(coefficients)
    return _evaluation(nodes, positions, 0) @ coefficients


def _evaluation(nodes: int, positions: Floats, first: int) -> csr_array:
    place = np.clip(positions, first, nodes - 3)
    cell = np.minimum(place.astype(int), nodes - 4)
    taps = abs(cell[:, None] + np.arange(-2, TAPS - 2)).ravel()
    weights = np.column_stack(spline_weights(place - cell)).ravel()
    return csr_array((weights, taps, TAPS * np.arange(len(cell) + 1)), (len(cell), nodes))
