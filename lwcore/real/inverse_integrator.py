"""The paper's inverse integrator: integrals of a spectrum that keep peaks of any width.

The self-energy is smooth where the spectrum is not. So an interval is halved while the denominator 1/G comes close to
zero on its scale, and once 1/G is a straight line there, the integral is done in closed form.
"""

import math
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Floats, Integers
from lwcore.numerics.kernels import kernel, point_kernel
from lwcore.real.propagator import Propagator, denominator
from lwcore.real.statistics import spectral_factor

INNER = (1 - 5**-0.5) / 2  # the four-point Lobatto rule has its nodes at 0, INNER, 1 - INNER and 1
CLEARANCE = 1.5  # with the pole this many interval lengths away, that rule is good to 2e-5
STRAIGHT = 1e-5  # the bending of 1/G, relative to its change, up to which it counts as a line
SHORT, SHORTEST = 1e-3, 1e-8  # the closed form waits for the first, and is forced at the second
KINK, KINK_DEPTH = 0.025, 8  # a width that bends by this share has a threshold, and earns this many halvings
FAINT = 1e-12  # a spectrum below this is round-off, and its kinks are not followed
UNDAMPED = 1e-50
STACK = 64


class Path(NamedTuple):
    """p = p0 + p1 x and omega = omega0 + omega1 x + omega2 x^2."""

    p0: float
    p1: float
    omega0: float
    omega1: float
    omega2: float


@point_kernel
def straight_cell(left: complex, right: complex) -> tuple[float, float]:
    """Integral of 1/|left + (right - left) x|^2 over 0 < x < 1, exact for a pole of any width; and where it peaks."""
    if left.real == 0 and right.real == 0 and abs(left.imag) < UNDAMPED:
        return 0.0, 0.5  # the bottom of an undamped band, flat within round-off
    step = right - left
    cross = abs(left.real * right.imag - left.imag * right.real) + 1e-290
    angle = math.atan2(cross, left.real * right.real + left.imag * right.imag)
    nearest = -(left.real * step.real + left.imag * step.imag) / (_norm(step) + 1e-290)
    return angle / cross, min(max(nearest, 0.0), 1.0)


@point_kernel
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@point_kernel
def _at(g: Propagator, path: Path, x: float) -> tuple[complex, float]:
    return denominator(g, path.p0 + path.p1 * x, path.omega0 + x * (path.omega1 + x * path.omega2))


@point_kernel
def integrate_cell(g: Propagator, path: Path, low: float, high: float, leaves: Floats, stack: Floats) -> int:
    """Fill leaves[:n] with points x and weights that sum to the integral of A/F from low to high; return n.

    `stack` is scratch space of shape (STACK, 4), complex. Halving stops early if `leaves` is about to run out.
    """
    left, left_width = _at(g, path, low)
    right, right_width = _at(g, path, high)
    stack[0, 0], stack[0, 1], stack[0, 2], stack[0, 3] = high, right, right_width, 0
    top, count = 0, 0
    while top >= 0:
        high, right, right_width, depth = stack[top, 0].real, stack[top, 1], stack[top, 2].real, stack[top, 3].real
        size = high - low
        first, first_width = _at(g, path, low + INNER * size)
        second, second_width = _at(g, path, high - INNER * size)

        change = max(_norm(right - left), 4 * _norm(second - first))
        least = min(_norm(left), _norm(first), _norm(second), _norm(right))
        near_pole = least <= CLEARANCE**2 * change + UNDAMPED**2
        straight = size < SHORT and _norm(left + right - first - second) < STRAIGHT**2 * change
        outer, inner = left_width + right_width, first_width + second_width
        twist = right_width - left_width - (second_width - first_width) / (1 - 2 * INNER)
        bend = abs(outer - inner) + 2 * abs(twist)
        kinked = depth < KINK_DEPTH and bend > KINK * (outer + inner) and outer + inner > FAINT * least
        may_halve = (
            size > SHORTEST * max(1.0, abs(high) * SHORT) and top < STACK - 1 and count + 4 * top + 8 < len(leaves)
        )

        if may_halve and ((near_pole and not straight) or kinked):
            middle, middle_width = _at(g, path, low + size / 2)
            stack[top, 3] = depth + 1
            top += 1
            stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3] = low + size / 2, middle, middle_width, depth + 1
            continue
        if near_pole:
            integral, peak = straight_cell(left, right)
            width = left_width + peak * (right_width - left_width)
            leaves[count, 0], leaves[count, 1] = low + peak * size, size * width * integral / np.pi
            count += 1
        else:
            unit = size / (12 * np.pi)
            leaves[count, 0], leaves[count, 1] = low, unit * left_width / _norm(left)
            leaves[count + 1, 0], leaves[count + 1, 1] = low + INNER * size, 5 * unit * first_width / _norm(first)
            leaves[count + 2, 0], leaves[count + 2, 1] = high - INNER * size, 5 * unit * second_width / _norm(second)
            leaves[count + 3, 0], leaves[count + 3, 1] = high, unit * right_width / _norm(right)
            count += 4
        low, left, left_width = high, right, right_width
        top -= 1
    return count


@kernel
def scratch() -> tuple[Floats, Floats]:
    """`leaves` and `stack` for `integrate_cell`."""
    return np.empty((4096, 2)), np.empty((STACK, 4), np.complex128)


@kernel
def _integrate(g: Propagator, path: Path, edges: Floats) -> Floats:
    leaves, stack = scratch()
    found, count = np.empty((8 * len(edges) + len(leaves), 3)), 0
    for cell in range(len(edges) - 1):
        if count + len(leaves) > len(found):
            found = np.concatenate((found, np.empty_like(found)))
        for leaf in range(integrate_cell(g, path, edges[cell], edges[cell + 1], leaves, stack)):
            found[count, 0], found[count, 1], found[count, 2] = cell, leaves[leaf, 0], leaves[leaf, 1]
            count += 1
    return found[:count]


@kernel
def momentum_integrals(g: Propagator, omega: Floats, curvature: float, occupied: bool, edges: Floats) -> Floats:
    """int d^3p/(2 pi)^3 A(p, e), times f(e) if `occupied`, at e = omega + curvature p^2; a row of `edges` for each."""
    totals = np.zeros(len(omega))
    leaves, stack = scratch()
    for n in range(len(omega)):
        path = Path(0.0, 1.0, omega[n], 0.0, curvature)
        for cell in range(edges.shape[1] - 1):
            if edges[n, cell] == edges[n, cell + 1]:
                continue
            for leaf in range(integrate_cell(g, path, edges[n, cell], edges[n, cell + 1], leaves, stack)):
                p = leaves[leaf, 0]
                e = omega[n] + curvature * p * p
                weight = leaves[leaf, 1] * p * p / (2 * np.pi**2) * spectral_factor(e, g.pivot, g.sign)
                totals[n] += weight / (1 + math.exp(min(e, 700.0))) if occupied else weight
    return totals


@kernel
def cell_totals(g: Propagator, p: Floats, low: Floats, high: Floats) -> Floats:
    """The integral of A(p, omega) from low to high, for each entry of the three arrays."""
    totals = np.zeros(len(p))
    leaves, stack = scratch()
    for n in range(len(p)):
        for leaf in range(integrate_cell(g, Path(p[n], 0.0, 0.0, 1.0, 0.0), low[n], high[n], leaves, stack)):
            totals[n] += leaves[leaf, 1] * spectral_factor(leaves[leaf, 0], g.pivot, g.sign)
    return totals


def weighted_points(g: Propagator, path: Path, edges: Floats) -> tuple[Integers, Floats, Floats]:
    """(cell, x, weight): for smooth h, the sum of weight h(x) within a cell is the integral of h A/F over it."""
    found = _integrate(g, Path(*map(float, path)), np.array(edges, float))
    return found[:, 0].astype(int), found[:, 1], found[:, 2]
