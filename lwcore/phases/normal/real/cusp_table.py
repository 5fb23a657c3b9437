"""Looks up the part of a threshold that is too sharp for the grid. thresholds.py says what it is, and makes it."""

import math
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import inline_kernel, inner_kernel
from lwcore.numerics.splines import cubic_weights

REACH = 36.0  # in units of 1/t_cut; the filter's ringing has died there
ROUGH_MARGIN = 1.0  # a sharp threshold's offset changes by less than this from one row to the next
SIDE = 96  # nodes on each side of the threshold, even in the fourth root of the distance


class Cusps(NamedTuple):
    """Thresholds at omega = offset(p) + curvature p^2, tabulated at the momenta 0, d_p, 2 d_p, ..."""

    table: Complexes  # (threshold, p, distance)
    offset: Floats  # (threshold, p)
    d_p: float
    p_last: float  # no threshold is sharp beyond it
    curvature: float
    t_cut: float
    r_cut: float


NO_CUSPS = Cusps(np.zeros((0, 4, 2 * SIDE + 1), complex), np.zeros((0, 4)), 1.0, -1.0, 0.0, 1.0, 1.0)


def distances() -> Floats:
    index = np.arange(-SIDE, SIDE + 1)
    return REACH * np.sign(index) * (index / SIDE) ** 4


@inner_kernel
def resolved_time(p: float, curvature: float, t_cut: float, r_cut: float) -> float:
    """How long the grid follows a threshold that moves with the velocity 2 curvature p."""
    return t_cut / math.sqrt(math.sqrt(math.sqrt(1 + (2 * curvature * p * t_cut / r_cut) ** 8)))


@inner_kernel
def cusp_position(cusps: Cusps, which: int, p: float) -> float:
    row = int(p / cusps.d_p)
    weights, position = cubic_weights(p / cusps.d_p - row), cusps.curvature * p * p
    for k in range(4):
        position += weights[k] * cusps.offset[which, abs(row - 1 + k)]
    return position


@inner_kernel
def table_value(table: Complexes, distance: float) -> complex:
    """One row at a scaled distance, from four nodes that all lie on its side of the threshold."""
    index = SIDE * math.sqrt(math.sqrt(abs(distance) / REACH))
    cell, side = min(max(int(index), 1), SIDE - 2), 1 if distance >= 0 else -1
    weights, real, imag = cubic_weights(index - cell), 0.0, 0.0
    for j in range(4):
        value = table[np.uint64(SIDE + side * (cell - 1 + j))]
        real, imag = real + weights[j] * value.real, imag + weights[j] * value.imag
    return complex(real, imag)


@inline_kernel
def cusp_value(cusps: Cusps, p: float, omega: float) -> complex:
    """The sum over the thresholds; the width grows by -Im of it, and Re Sigma by F times Re of it."""
    total = 0j
    row, drift = int(p / cusps.d_p), 2 * cusps.curvature * p
    for which in range(len(cusps.offset) if p <= cusps.p_last else 0):
        rough = omega - cusps.curvature * p * p - cusps.offset[which, row]
        if abs(rough) < REACH * (1 / cusps.t_cut + drift / cusps.r_cut) + ROUGH_MARGIN:
            time = resolved_time(p, cusps.curvature, cusps.t_cut, cusps.r_cut)
            distance, across = (omega - cusp_position(cusps, which, p)) * time, cubic_weights(p / cusps.d_p - row)
            for k in range(4 if abs(distance) < REACH else 0):
                total += across[k] * table_value(cusps.table[which, abs(row - 1 + k)], distance)
    return total
