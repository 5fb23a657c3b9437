"""Carries the empty and the occupied spectrum to the nodes of the grid, for the convolutions.

A node receives the integral of its B-spline times p A(p, omega) [1 - f or f; for pairs 1 + b or b], so every peak keeps
its weight and its first five moments. The occupied spectrum is scaled by exp(pivot); see statistics.py.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfc, expit

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.inverse_integrator import inverse_integrator, scratch
from lwcore.numerics.kernels import in_shares, inline_kernel, inner_kernel, kernel
from lwcore.numerics.splines import TAPS, combine, cubic_weights, locate, spline_weights
from lwcore.phases.normal.real.cusp_table import REACH, cusp_position, resolved_time, table_value
from lwcore.phases.normal.real.mesh import Mesh
from lwcore.phases.normal.real.propagator import LEAST_WIDTH, Propagator, inverse_bare
from lwcore.phases.normal.real.statistics import spectral_factor, spectral_factors
from lwcore.space import Space

GAUSS = ((1 - 3**-0.5) / 2, (1 + 3**-0.5) / 2)
CLEARANCE = 3.5  # with the pole this many cells away, two Gauss points a cell are good to 3e-5
CUSP_CELLS = 2  # cells on either side of a sharp threshold that go to the inverse integrator
EDGE_WIDTH = 0.25  # the spectrum fades out over this range below p_max


def momentum_rule(space: Space, mesh: Mesh, p_max: float, curvature: float, soft: float) -> tuple[Floats, Floats]:
    """Nodes and weights for int p dp: the space's even rule in a smooth map, so it converges exponentially.

    The nodes are dense enough for the splines, for a peak that moves as curvature p^2, and for one of width `soft`
    around p = 0.
    """
    base, moving = 1.6 / mesh.d_p, 0.75 * mesh.t_band * curvature / mesh.d_omega

    def count(p: Floats) -> Floats:
        return base * p + moving * p**3 / (4 + p**2) ** 0.5 + 1.2 * np.arcsinh(p / soft)

    def density(p: Floats) -> Floats:
        return base + moving * p**2 * (12 + 2 * p**2) / (4 + p**2) ** 1.5 + 1.2 / np.hypot(p, soft)

    trial = np.append(0, np.geomspace(soft / 30, p_max, 200))
    goal, weights = space.radial.even_rule(count(trial)[-1])
    p = np.interp(goal, count(trial), trial)
    for _ in range(3):
        p -= (count(p) - goal) / density(p)
    return p, weights * p / density(p) * erfc((p - p_max) / EDGE_WIDTH + 2.5) / 2


class Projection:
    """For the propagators of one species on one mesh."""

    def __init__(self, g: Propagator, mesh: Mesh, rule: tuple[Floats, Floats]) -> None:
        self.momenta, self.weights = rule
        self.edges = g.omega_first + g.d_omega * np.arange(len(mesh.energy) + 1)
        omega = self.edges[:-1] + g.d_omega * np.array(GAUSS)[:, None]
        self.factors = spectral_factors(omega, g.pivot, g.sign)
        self.shares = np.array([expit(omega - g.pivot), expit(g.pivot - omega)]) * g.d_omega / (2 * np.pi)

    def __call__(self, g: Propagator) -> Floats:
        """Shape (empty or occupied, p, omega)."""

        def part(share: int, shares: int) -> Floats:
            momenta, weights = self.momenta[share::shares].copy(), self.weights[share::shares].copy()
            out, easy, work = np.zeros((2, *g.real.shape)), np.zeros((2, *g.real.shape)), np.zeros((9, g.real.shape[1]))
            cusps = np.empty(g.cusps.table.shape[::2], complex), np.empty(len(g.cusps.table))
            fixed = g.space.radial.MIRROR, self.edges, self.factors, self.shares
            _project(g, momenta, weights, *fixed, *cusps, *scratch(0), work, easy, out)
            return out

        out, *others = in_shares(part)
        for other in others:
            out += other
        return out


class Line(NamedTuple):
    """A propagator at one momentum, where its spline and its thresholds have only one axis left."""

    real: Floats
    width: Floats
    omega_first: float
    d_omega: float
    bare: float  # the bare 1/G is this plus slope omega
    slope: float
    boost: float
    sign: float
    tables: Complexes  # (threshold, distance)
    centres: Floats
    thresholds: int
    time: float


@kernel
def _project(
    g: Propagator, momenta: Floats, weights: Floats, mirror: float, edges: Floats, factors: Floats, shares: Floats,
    tables: Complexes, centres: Floats, leaves: Floats, stack: Floats, work: Floats, easy: Floats, out: Floats,
) -> None:  # fmt: skip
    """Cells far from a pole take two Gauss points, at which `factors` is F and `shares` are the Fermi factors. The
    others are `hard`, and go to the inverse integrator. All from `tables` to `easy` is scratch space."""
    rows, columns = g.real.shape
    inverse, width, spread, hard = work[2:4], work[4:6], work[6:8], work[8]
    for n in range(len(momenta)):
        row, x = locate(momenta[n] / g.d_p, rows)
        across = spline_weights(x)
        line = _line(g, momenta[n], row, across, work[0], work[1], tables, centres)
        _gauss_values(line, edges, factors, inverse, width, hard)
        _easy_cells(inverse, width, factors, hard)
        first, last = _hard_cells(line, edges, hard, leaves, stack, spread)
        for k in range(TAPS):
            node, weight = abs(row - 2 + k), weights[n] * across[k] * (mirror if row - 2 + k < 0 else 1.0)
            for half in range(2):
                combine(1.0, easy[half, node], weight, width[half])
                combine(1.0, out[half, node, first:last], weight, spread[half, first:last])
        for j in range(first, last):
            spread[0, j] = spread[1, j] = 0.0
    for row in range(rows):
        for kind in range(2):
            for point in range(2):
                for j in range(columns):
                    hard[j] = easy[point, row, j] * shares[kind, point, j]
                # Node j is touched by the cells j - 3 to j + 2, with the splines in reverse order.
                _filter(spline_weights(GAUSS[1 - point]), hard, 1.0, out[kind, row, 3 : columns - 3])


@inner_kernel
def _filter(taps: tuple[float, ...], values: Floats, own: float, out: Floats) -> None:
    """out[j] = own out[j] + the sum over k of taps[k] values[j + k]."""
    for j in range(len(out)):
        total = own * out[j]
        for k in range(TAPS):
            total += taps[k] * values[np.uint64(j + k)]
        out[j] = total


@inner_kernel
def _across(coefficients: Floats, row: int, taps: tuple[float, ...], out: Floats) -> None:
    for j in range(len(out)):
        total = 0.0
        for k in range(TAPS):
            total += taps[k] * coefficients[np.uint64(abs(row - 2 + k)), j]
        out[j] = total


@inline_kernel
def _line(
    g: Propagator, p: float, row: int, across: tuple[float, ...],
    real: Floats, width: Floats, tables: Complexes, centres: Floats,
) -> Line:  # fmt: skip
    _across(g.real, row, across, real)
    _across(g.width, row, across, width)
    cusps = g.cusps
    count, near = len(centres) if p <= cusps.p_last else 0, int(p / cusps.d_p)
    weights = cubic_weights(p / cusps.d_p - near)
    for which in range(count):
        centres[which] = cusp_position(cusps, which, p)
        for j in range(tables.shape[1]):
            total = 0j
            for k in range(4):
                total += weights[k] * cusps.table[which, np.uint64(abs(near - 1 + k)), j]
            tables[which, j] = total
    time, slope = resolved_time(p, cusps.curvature, cusps.t_cut, cusps.r_cut), 0.0 if g.is_pair else 1.0
    bare = inverse_bare(g, p, 0.0)
    return Line(real, width, g.omega_first, g.d_omega, bare, slope, g.boost, g.sign, tables, centres, count, time)


@inline_kernel
def _gauss_values(line: Line, edges: Floats, factors: Floats, inverse: Floats, width: Floats, hard: Floats) -> None:
    """-Re 1/G and the width at the two Gauss points of every cell. The cells at a threshold are marked `hard`."""
    columns = len(hard)
    for j in range(columns):
        hard[j] = 0.0
    for point in range(2):
        for j in range(columns):
            inverse[point, j] = line.bare + line.slope * (edges[j] + GAUSS[point] * line.d_omega)
        along = spline_weights(GAUSS[point])
        _filter(along, line.real, -1.0, inverse[point, 2 : columns - 3])
        _filter(along, line.width, 0.0, width[point, 2 : columns - 3])
    for which in range(line.thresholds):
        centre, reach = (line.centres[which] - line.omega_first) / line.d_omega, REACH / line.time / line.d_omega
        for cell in range(max(math.ceil(centre - reach), 2), min(math.floor(centre + reach), columns - 3)):
            hard[cell] += abs(cell + 0.5 - centre) < CUSP_CELLS
            for point in range(2):
                value = table_value(line.tables[which], (cell + GAUSS[point] - centre) * line.d_omega * line.time)
                inverse[point, cell] += factors[point, cell] * value.real
                width[point, cell] -= value.imag


@inner_kernel
def _easy_cells(inverse: Floats, width: Floats, factors: Floats, hard: Floats) -> None:
    """Turn the width into pi A/F; zero in the cells that are near a pole, which are marked `hard`."""
    for j in range(len(hard)):
        width_0, width_1 = max(width[0, j], 0.0), max(width[1, j], 0.0)
        imag_0, imag_1 = factors[0, j] * width_0, factors[1, j] * width_1
        norm_0, norm_1 = inverse[0, j] ** 2 + imag_0**2, inverse[1, j] ** 2 + imag_1**2
        change = 3 * ((inverse[1, j] - inverse[0, j]) ** 2 + (imag_1 - imag_0) ** 2)
        near = (hard[j] > 0) | (min(norm_0, norm_1) <= CLEARANCE**2 * change)
        hard[j] = 1.0 if near else 0.0
        width[0, j] = 0.0 if near else width_0 / norm_0
        width[1, j] = 0.0 if near else width_1 / norm_1


@inner_kernel
def _denominator(line: Line, omega: float) -> tuple[complex, float]:
    column, y = locate((omega - line.omega_first) / line.d_omega, len(line.real))
    along, real, width, cusp = spline_weights(y), 0.0, 0.0, 0j
    for j in range(TAPS):
        real += along[j] * line.real[np.uint64(max(column - 2 + j, 0))]
        width += along[j] * line.width[np.uint64(max(column - 2 + j, 0))]
    for which in range(line.thresholds):
        distance = (omega - line.centres[which]) * line.time
        if abs(distance) < REACH:
            cusp += table_value(line.tables[which], distance)
    factor, width = spectral_factor(omega, line.boost, line.sign), max(width - cusp.imag, 0.0) + LEAST_WIDTH
    return complex(line.bare + line.slope * omega - real - factor * cusp.real, factor * width), width


_integrate_line = inverse_integrator(_denominator)


@inline_kernel
def _hard_cells(
    line: Line, edges: Floats, hard: Floats, leaves: Floats, stack: Floats, spread: Floats
) -> tuple[int, int]:
    """Spread their empty and occupied weight onto the nodes, and return the range of the nodes that got any."""
    first, last = len(hard), 0
    for cell in range(2, len(hard) - 3):
        if hard[cell] > 0:
            first, last = min(first, cell - 2), cell + TAPS - 2
            for n in range(_integrate_line(line, edges, cell, cell + 1, leaves, 0, stack, 0.0)[0]):
                omega, weight = leaves[n, 1], leaves[n, 2]
                along, ratio = (
                    spline_weights((omega - edges[cell]) / line.d_omega),
                    math.exp(min(omega, 700.0)) / line.boost,
                )
                for j in range(TAPS):
                    spread[0, np.uint64(cell - 2 + j)] += along[j] * (weight * ratio / (1 + ratio))
                    spread[1, np.uint64(cell - 2 + j)] += along[j] * (weight / (1 + ratio))
    return min(first, last), last
