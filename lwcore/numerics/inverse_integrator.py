"""The paper's inverse integrator: integrals of a spectrum that keep peaks of any width.

The self-energy is smooth where the spectrum is not. So an interval is halved while the denominator 1/G comes close to
zero on its scale, and once 1/G is a straight line there, the integral is done in closed form.
"""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import inline_kernel, inner_kernel

INNER = (1 - 5**-0.5) / 2  # the four-point Lobatto rule has its nodes at 0, INNER, 1 - INNER and 1
CLEARANCE = 1.5  # with the pole this many interval lengths away, that rule is good to 2e-5
STRAIGHT = 1e-5  # the bending of 1/G, relative to its change, up to which it counts as a line
STRAIGHT_WIDTH = 1e-3  # the same for the width, relative to itself; a superfluid's can be a steep parabola at a pole
SHORT, SHORTEST = 1e-3, 1e-8  # the closed form waits for the first, and is forced at the second
KINK, KINK_DEPTH = 0.025, 8  # a width that bends by this share has a threshold, and earns this many halvings
FAINT = 1e-12  # a spectrum below this is round-off, and its kinks are not followed
UNDAMPED = 1e-50  # an imaginary part below this stands for i0
STACK = 64  # pending halves; SHORTEST ends the halving before they run out
CELL_LEAVES = 4096  # halving stops early in a cell that would need more points than this

Denominator = Callable[[Any, float], tuple[complex, float]]
Integrator = Callable[[Any, Floats, int, int, Floats, int, Floats, float], tuple[int, int]]


def scratch(leaves: int) -> tuple[Floats, Floats]:
    """Room for about this many `leaves`, and the `stack`, of an integrator."""
    return np.empty((leaves + CELL_LEAVES, 3)), np.empty((STACK, 5))


@inner_kernel
def straight_cell(left: complex, right: complex) -> tuple[float, float]:
    """Integral of 1/|left + (right - left) x|^2 over 0 < x < 1, exact for a pole of any width; and where it peaks."""
    if left.real == 0 and right.real == 0 and abs(left.imag) < UNDAMPED:
        return 0.0, 0.5  # the bottom of an undamped band, flat within round-off
    step = right - left
    cross = abs(left.real * right.imag - left.imag * right.real) + 1e-290
    angle = math.atan2(cross, left.real * right.real + left.imag * right.imag)
    nearest = -(left.real * step.real + left.imag * step.imag) / (_norm(step) + 1e-290)
    return angle / cross, min(max(nearest, 0.0), 1.0)


@inner_kernel
def _norm(z: complex) -> float:
    return z.real * z.real + z.imag * z.imag


@inner_kernel
def _leaf(leaves: Floats, count: int, cell: int, x: float, weight: float) -> int:
    leaves[count, 0], leaves[count, 1], leaves[count, 2] = cell, x, weight
    return count + 1


@inner_kernel
def _push(stack: Floats, top: int, x: float, value: complex, width: float, depth: float) -> None:
    stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3], stack[top, 4] = x, value.real, value.imag, width, depth


def inverse_integrator(at: Denominator) -> Integrator:
    """The integrator of width/(pi |denominator|^2), where at(source, x) gives the denominator and the width."""

    @inline_kernel
    def integrate(
        source: Any, edges: Floats, cell: int, stop: int, leaves: Floats, count: int, stack: Floats, negligible: float
    ) -> tuple[int, int]:
        """Append rows (cell, x, weight) to leaves[:count], whose weights sum to the integral over each of the cells
        from `cell` to `stop`. Return the new count and the next cell, which is before `stop` if `leaves` ran full.

        Kinks are not followed where they hold less than the share `negligible` of what was found before them.
        """
        low, total = edges[cell], 0.0
        left, left_width = at(source, low)
        while cell < stop and count + CELL_LEAVES <= len(leaves):
            top, most = -1, count + CELL_LEAVES
            if edges[cell + 1] > low:
                right, right_width = at(source, edges[cell + 1])
                top += 1
                _push(stack, top, edges[cell + 1], right, right_width, 0.0)
            while top >= 0:
                high, right_width, depth = stack[top, 0], stack[top, 3], stack[top, 4]
                right, size = complex(stack[top, 1], stack[top, 2]), high - low
                first, first_width = at(source, low + INNER * size)
                second, second_width = at(source, high - INNER * size)

                change = max(_norm(right - left), 4 * _norm(second - first))
                least = min(min(_norm(left), _norm(first)), min(_norm(second), _norm(right)))
                near_pole = least <= CLEARANCE**2 * change + UNDAMPED**2
                straight = (size < SHORT) & (_norm(left + right - first - second) < STRAIGHT**2 * change)
                outer, inner = left_width + right_width, first_width + second_width
                straight &= abs(outer - inner) <= STRAIGHT_WIDTH * outer
                twist = right_width - left_width - (second_width - first_width) / (1 - 2 * INNER)
                bent = abs(outer - inner) + 2 * abs(twist) > KINK * (outer + inner)
                height = (outer + inner) / (least + UNDAMPED**2)
                kinked = bent & (depth < KINK_DEPTH) & (height > FAINT) & (height * size > negligible * total)
                room = (top < STACK - 1) & (count + 4 * top + 8 < most)

                if room & (size > SHORTEST * max(1.0, abs(high) * SHORT)) & ((near_pole & (not straight)) | kinked):
                    middle, middle_width = at(source, low + size / 2)
                    stack[top, 4] = depth + 1
                    top += 1
                    _push(stack, top, low + size / 2, middle, middle_width, depth + 1)
                    continue
                if near_pole:
                    integral, peak = straight_cell(left, right)
                    width = left_width + peak * (right_width - left_width)
                    count = _leaf(leaves, count, cell, low + peak * size, size * width * integral / np.pi)
                else:
                    unit = size / (12 * np.pi)
                    count = _leaf(leaves, count, cell, low, unit * left_width / _norm(left))
                    count = _leaf(leaves, count, cell, low + INNER * size, 5 * unit * first_width / _norm(first))
                    count = _leaf(leaves, count, cell, high - INNER * size, 5 * unit * second_width / _norm(second))
                    count = _leaf(leaves, count, cell, high, unit * right_width / _norm(right))
                total += leaves[count - 1, 2]
                low, left, left_width = high, right, right_width
                top -= 1
            cell += 1
        return count, cell

    return integrate
