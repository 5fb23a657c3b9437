"""Carries the empty and the occupied spectrum to the nodes of the grid, for the convolutions.

A node receives the integral of its B-spline times p A(p, omega) [1 - f or f; for pairs 1 + b or b], so every peak keeps
its weight and its first five moments. The occupied spectrum is scaled by exp(pivot); see statistics.py.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import erfc, expit

from lwcore.numerics.arrays import Floats
from lwcore.numerics.kernels import in_shares, kernel, point_kernel
from lwcore.numerics.splines import TAPS, locate, spline_weights
from lwcore.real.cusp_table import REACH, cubic_weights, cusp_position, resolved_time, table_place
from lwcore.real.inverse_integrator import Path, integrate_cell, scratch
from lwcore.real.mesh import Mesh
from lwcore.real.propagator import Propagator, inverse_bare
from lwcore.real.statistics import spectral_factors

GAUSS = ((1 - 3**-0.5) / 2, (1 + 3**-0.5) / 2)
CLEARANCE = 3.5  # with the pole this many cells away, two Gauss points a cell are good to 3e-5
CUSP_CELLS = 2  # cells on either side of a sharp threshold that go to the inverse integrator
THERMAL_REACH = 34.0  # Boltzmann factors below exp(-34) are left out
EDGE_WIDTH = 0.25  # the spectrum fades out over this range below p_max


class Spectra(NamedTuple):
    empty: Floats  # (p, omega), zero before the column `first_empty`
    occupied: Floats  # zero from the column `last_occupied` on
    first_empty: int
    last_occupied: int


def momentum_rule(mesh: Mesh, p_max: float, curvature: float, soft: float) -> tuple[Floats, Floats]:
    """Nodes and weights for int p dp: a midpoint rule in a smooth map, so it converges exponentially.

    The nodes are dense enough for the splines, for a peak that moves as curvature p^2, and for one of width `soft`
    around p = 0.
    """
    base, moving = 1.6 / mesh.d_p, 0.75 * mesh.t_band * curvature / mesh.d_omega

    def count(p: Floats) -> Floats:
        return base * p + moving * p**3 / (4 + p**2) ** 0.5 + 1.2 * np.arcsinh(p / soft)

    def density(p: Floats) -> Floats:
        return base + moving * p**2 * (12 + 2 * p**2) / (4 + p**2) ** 1.5 + 1.2 / np.hypot(p, soft)

    trial = np.append(0, np.geomspace(soft / 30, p_max, 200))
    goal = np.arange(0.5, count(trial)[-1])
    p = np.interp(goal, count(trial), trial)
    for _ in range(3):
        p -= (count(p) - goal) / density(p)
    return p, p / density(p) * erfc((p - p_max) / EDGE_WIDTH + 2.5) / 2


def project(g: Propagator, rule: tuple[Floats, Floats]) -> Spectra:
    columns = g.real.shape[1]
    omega = g.omega_first + g.d_omega * (np.arange(columns) + np.array(GAUSS)[:, None])
    factors = spectral_factors(omega.ravel(), g.pivot, g.sign).reshape(omega.shape)
    shares = np.array([expit(omega - g.pivot), expit(g.pivot - omega)]) * g.d_omega / (2 * np.pi)
    first, last = np.searchsorted(omega[0], [g.pivot - THERMAL_REACH, g.pivot + THERMAL_REACH])
    first, last = max(int(first), 3), min(int(last), columns - 3)
    parts = in_shares(
        lambda k, n: _project(g, rule[0][k::n].copy(), rule[1][k::n].copy(), factors, shares, first, last)
    )
    for part in parts[1:]:
        parts[0] += part
    return Spectra(parts[0][0], parts[0][1], first, last)


@kernel
def _project(
    g: Propagator, momenta: Floats, weights: Floats, factors: Floats, shares: Floats, first: int, last: int
) -> Floats:
    """Shape (empty or occupied, p, omega). `factors` is F and `shares` the Fermi factors at the Gauss points."""
    rows, columns = g.real.shape
    out, line = np.zeros((2, rows, columns)), np.empty((2, columns))
    inverse, width, spectrum = np.zeros((2, columns)), np.zeros((2, columns)), np.zeros((2, columns))
    hard, work = np.zeros(columns, np.bool_), np.zeros((2, columns))
    leaves, stack = scratch()
    for n in range(len(momenta)):
        p = momenta[n]
        row, x = locate(p / g.d_p, rows)
        across = spline_weights(x)
        _gauss_values(g, p, row, across, line, inverse, width)
        hard[:] = False
        _add_cusps(g, p, factors, inverse, width, hard)
        _easy_cells(inverse, width, factors, hard, spectrum)
        line[:] = 0.0
        _spread_easy(spectrum, shares[0], work, line[0], first, columns - 3)
        _spread_easy(spectrum, shares[1], work, line[1], 3, last)
        for cell in range(2, columns - 3):
            if hard[cell]:
                _spread_hard(g, p, cell, line, leaves, stack)
        for k in range(TAPS):
            # p A is odd in p, so what falls on a negative momentum comes back with a minus sign.
            node, weight = row - 2 + k, weights[n] * across[k]
            weight = -weight if node < 0 else weight
            _add(out[0, abs(node), first:], weight, line[0, first:])
            _add(out[1, abs(node), :last], weight, line[1, :last])
    return out


@point_kernel
def _add(total: Floats, weight: float, values: Floats) -> None:
    for j in range(len(values)):
        total[j] += weight * values[j]


@point_kernel
def _filter(taps: tuple[float, ...], values: Floats, out: Floats) -> None:
    """out[j] += sum over k of taps[k] values[j + k]."""
    for j in range(len(out)):
        total = 0.0
        for k in range(TAPS):
            total += taps[k] * values[np.uint64(j + k)]
        out[j] += total


@kernel
def _gauss_values(
    g: Propagator, p: float, row: int, across: tuple[float, ...], line: Floats, inverse: Floats, width: Floats
) -> None:
    """Re 1/G and the width at the two Gauss points of every cell."""
    columns = g.real.shape[1]
    line[:] = 0.0
    for k in range(TAPS):
        _add(line[0], -across[k], g.real[abs(row - 2 + k)])
        _add(line[1], across[k], g.width[abs(row - 2 + k)])
    slope = 0.0 if g.is_pair else g.d_omega
    for point in range(2):
        start, bare = inverse_bare(g, p, g.omega_first + GAUSS[point] * g.d_omega), inverse[point]
        for j in range(columns):
            bare[j] = start + slope * j
        width[point] = 0.0
        along = spline_weights(GAUSS[point])
        _filter(along, line[0], bare[2 : columns - 3])
        _filter(along, line[1], width[point, 2 : columns - 3])


@kernel
def _add_cusps(g: Propagator, p: float, factors: Floats, inverse: Floats, width: Floats, hard: Floats) -> None:
    cusps = g.cusps
    if p > cusps.p_last:
        return
    time, row = resolved_time(p, cusps.curvature, cusps.t_cut, cusps.r_cut), int(p / cusps.d_p)
    across, table = cubic_weights(p / cusps.d_p - row), np.empty(cusps.table.shape[2], np.complex128)
    for which in range(len(cusps.offset)):
        table[:] = 0.0
        for k in range(4):
            _add(table.view(np.float64), across[k], cusps.table[which, abs(row - 1 + k)].view(np.float64))
        centre, reach = (cusp_position(cusps, which, p) - g.omega_first) / g.d_omega, REACH / time / g.d_omega
        for cell in range(max(math.ceil(centre - reach), 2), min(math.floor(centre + reach), len(hard) - 3)):
            hard[cell] |= abs(cell + 0.5 - centre) < CUSP_CELLS
            for point in range(2):
                first, x = table_place((cell + GAUSS[point] - centre) * g.d_omega * time)
                along, value = cubic_weights(x), 0j
                for j in range(4):
                    value += along[j] * table[first + j]
                inverse[point, cell] -= factors[point, cell] * value.real
                width[point, cell] -= value.imag


@point_kernel
def _easy_cells(inverse: Floats, width: Floats, factors: Floats, hard: Floats, spectrum: Floats) -> None:
    """pi A/F at the Gauss points; zero in the cells that are near a pole, which are marked `hard`."""
    for j in range(len(hard)):
        width_0, width_1 = max(width[0, j], 0.0), max(width[1, j], 0.0)
        imag_0, imag_1 = factors[0, j] * width_0, factors[1, j] * width_1
        norm_0, norm_1 = inverse[0, j] ** 2 + imag_0**2, inverse[1, j] ** 2 + imag_1**2
        change = 3 * ((inverse[1, j] - inverse[0, j]) ** 2 + (imag_1 - imag_0) ** 2)
        near = hard[j] | (min(norm_0, norm_1) <= CLEARANCE**2 * change)
        hard[j] = near
        spectrum[0, j] = 0.0 if near else width_0 / norm_0
        spectrum[1, j] = 0.0 if near else width_1 / norm_1


@point_kernel
def _spread_easy(spectrum: Floats, share: Floats, work: Floats, line: Floats, first: int, last: int) -> None:
    for point in range(2):
        weighted, values, factor = work[point], spectrum[point], share[point]
        for j in range(len(weighted)):
            weighted[j] = values[j] * factor[j]
        # Node j is touched by the cells j - 3 to j + 2, with the splines in reverse order.
        _filter(spline_weights(GAUSS[1 - point]), weighted[first - 3 :], line[first:last])


@point_kernel
def _spread_hard(g: Propagator, p: float, cell: int, line: Floats, leaves: Floats, stack: Floats) -> None:
    low = g.omega_first + cell * g.d_omega
    for leaf in range(integrate_cell(g, Path(p, 0.0, 0.0, 1.0, 0.0), low, low + g.d_omega, leaves, stack)):
        omega, weight = leaves[leaf, 0], leaves[leaf, 1]
        along = spline_weights((omega - low) / g.d_omega)
        ratio = math.exp(min(omega - g.pivot, 700.0))
        occupied = weight / (1 + ratio)
        for j in range(TAPS):
            line[0, cell - 2 + j] += along[j] * occupied * ratio
            line[1, cell - 2 + j] += along[j] * occupied
