"""Looks up the part of a threshold that is too sharp for the grid. thresholds.py says what it is, and makes it."""

import math
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.kernels import point_kernel

REACH = 36.0  # in units of 1/t_cut; the filter's ringing has died there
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


@point_kernel
def resolved_time(p: float, curvature: float, t_cut: float, r_cut: float) -> float:
    """How long the grid follows a threshold that moves with the velocity 2 curvature p."""
    return t_cut / math.sqrt(math.sqrt(math.sqrt(1 + (2 * curvature * p * t_cut / r_cut) ** 8)))


@point_kernel
def cubic_weights(x: float) -> tuple[float, float, float, float]:
    """Lagrange weights of the nodes -1 to 2."""
    return (
        -x * (x - 1) * (x - 2) / 6,
        (x + 1) * (x - 1) * (x - 2) / 2,
        -(x + 1) * x * (x - 2) / 2,
        (x + 1) * x * (x - 1) / 6,
    )


@point_kernel
def cusp_position(cusps: Cusps, which: int, p: float) -> float:
    row = int(p / cusps.d_p)
    weights, position = cubic_weights(p / cusps.d_p - row), cusps.curvature * p * p
    for k in range(4):
        position += weights[k] * cusps.offset[which, abs(row - 1 + k)]
    return position


@point_kernel
def table_place(distance: float) -> tuple[int, float]:
    """The first of four nodes around a scaled distance, all on its side of the threshold, and the place among them."""
    index = SIDE * math.sqrt(math.sqrt(abs(distance) / REACH))
    cell = min(max(int(index), 1), SIDE - 2)
    if distance >= 0:
        return SIDE + cell - 1, index - cell
    return SIDE - cell - 2, cell + 1 - index


@point_kernel
def cusp_value(cusps: Cusps, p: float, omega: float) -> complex:
    """The sum over the thresholds; the width grows by -Im of it, and Re Sigma by F times Re of it."""
    total = 0j
    if p > cusps.p_last:
        return total
    time, row = resolved_time(p, cusps.curvature, cusps.t_cut, cusps.r_cut), int(p / cusps.d_p)
    across = cubic_weights(p / cusps.d_p - row)
    for which in range(len(cusps.offset)):
        distance = (omega - cusp_position(cusps, which, p)) * time
        if abs(distance) < REACH:
            first, x = table_place(distance)
            along = cubic_weights(x)
            for k in range(4):
                for j in range(4):
                    total += across[k] * along[j] * cusps.table[which, abs(row - 1 + k), first + j]
    return total
