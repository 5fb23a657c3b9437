"""The rf ejection spectrum of one shell, for one atom, on cells that resolve it wherever its line lies."""

import math

import numpy as np
from numpy.polynomial import Polynomial

from lwcore.kinds.trap.line import Line
from lwcore.model.gas import SPINS
from lwcore.numerics.arrays import Floats
from lwcore.observables.rf import NEEDLE
from lwcore.solution import Solution

LOWEST, HIGHEST = -60.0, 1e5  # exp(omega) is nothing at the first, and only the contact's tail is left at the second
FINEST = 1e-7  # the half width of the cell around zero; a narrower one would hold round-off
STEP, NEEDLE_STEP = 0.008, 0.04  # of the cells in ln|omega|: a line may be narrow and far from zero
INNER_ENDS = (0.03, NEEDLE)  # the wings are followed inward to the first of these across which the line is smooth
BESIDE, DEGREE, SMOOTH = 3.0, 4, 3e-4  # it is so if up to this multiple a polynomial meets both wings this closely
MIDDLE_CELLS = 21


def shell_line(shell: Solution, species: int) -> Line:
    def averages(edges: Floats) -> Floats:
        return shell.rf_ejection(omega_edges=edges, spin=SPINS[species]) / shell.densities[species]

    below, above, left, right = np.array([LOWEST]), np.array([HIGHEST]), np.zeros(0), np.zeros(0)
    for end in INNER_ENDS:
        lower, upper = -_spread(end, -below[-1], STEP)[::-1], _spread(end, above[0], STEP)
        below, left = np.append(below, lower[1:]), np.append(left, averages(lower))
        above, right = np.append(upper[:-1], above), np.append(averages(upper), right)
        omega, values = np.append(_centres(below), _centres(above)), np.append(left, right)
        near = abs(omega) < BESIDE * end
        fit = Polynomial.fit(omega[near], values[near], DEGREE)
        if abs(fit(omega[near]) - values[near]).max() <= SMOOTH * values[near].max():
            middle = np.linspace(-end, end, MIDDLE_CELLS + 1)
            inner = np.maximum(fit(_centres(middle)), 0)
            break
    else:
        sizes = _spread(FINEST, NEEDLE, NEEDLE_STEP)
        inner = averages(middle := np.append(-sizes[::-1], sizes))
    edges = np.concatenate([below[:-1], middle, above[1:]])
    return Line(edges, np.concatenate([left, inner, right]) * np.diff(edges), decay=2 - shell.dimension / 2)


def _spread(low: float, high: float, step: float) -> Floats:
    return np.geomspace(low, high, math.ceil(math.log(high / low) / step) + 1)


def _centres(edges: Floats) -> Floats:
    return (edges[1:] + edges[:-1]) / 2
