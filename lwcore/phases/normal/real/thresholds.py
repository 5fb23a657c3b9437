"""Restores the sharp thresholds of a dilute gas, which no uniform grid can hold.

The convolutions keep the self-energy only up to a time t_cut. Later than that, all that is left of it is the product of
two long-lived poles that move with the same velocity, and this is a Gaussian integral. Its Fourier transform over the
late times is added to the spline. It has no weight and no low moments, so it changes the shape of a threshold and
nothing else, and it vanishes where the poles are damped.
"""

import functools
import itertools
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss, legvander
from scipy.special import spherical_jn

from lwcore.numerics.arrays import Complexes, Floats, Integers
from lwcore.numerics.quadrature import panel_rule
from lwcore.phases.normal.real.cusp_table import NO_CUSPS, Cusps, distances
from lwcore.phases.normal.real.mesh import FILTER_ORDER, Mesh
from lwcore.phases.normal.real.poles import Poles, bound_pairs, vacuum_form
from lwcore.phases.normal.real.propagator import Propagator
from lwcore.space import Space

TIME_EDGES = np.append([0.1, 0.4, 0.7, 1.0, 1.4, 2.0, 3.5], 8 * 4.0 ** np.arange(15))  # in units of the resolved time
TIME_ORDER = 8
DAMPED = 7.0  # a threshold whose width times the resolved time exceeds this is all on the grid
ROW_STEP = 0.25  # the thresholds' strength varies as exp(-p^2)
THERMAL_MOMENTA = 3.5  # beyond the Fermi momentum plus this, that factor has ended the fermions' thresholds
FADED = 16.0  # times at which the damping has reached exp(-16) are left out
DEEPEST = 1.5  # Fermi and Bose factors are continued this far below the real axis, clear of their own poles


Amplitude = Callable[[Integers, Floats], Complexes]


class Thermal(NamedTuple):
    """A Fermi or Bose factor near a pole, as weight exp(-slope (energy - pole))."""

    weight: Complexes
    slope: Floats
    room: Floats  # the exponent by which that form can grow before the true factor levels off


def _thermal(position: Complexes, sign: float) -> tuple[Thermal, Thermal]:
    """The empty and the occupied factor: 1 - f and f, or 1 + b and b."""
    energy = position.real.clip(-200, 200) + 1j * position.imag.clip(-DEEPEST, -1e-9)
    occupied = 1 / (np.exp(energy) + sign)
    share = sign * occupied.real.clip(0, 2)
    empty, full = (
        Thermal(weight, slope, (1 - np.log(abs(weight).clip(1e-150, 1))) / (abs(slope) + 1e-9))
        for weight, slope in ((occupied * np.exp(energy), -share), (occupied, 1 - share))
    )
    return empty, full


@functools.cache
def _fourier_rule() -> tuple[Floats, Complexes]:
    """Times, and the matrix (time, distance) that integrates exp(i distance time) over each panel exactly."""
    nodes, weights = leggauss(TIME_ORDER)
    degree = np.arange(TIME_ORDER)
    to_legendre = legvander(nodes, TIME_ORDER - 1) * weights[:, None] * (degree + 0.5)
    blocks = []
    for low, high in itertools.pairwise(TIME_EDGES):
        phase = distances() * (high - low) / 2
        moments = 2 * (1j * np.sign(phase)) ** degree[:, None] * spherical_jn(degree[:, None], abs(phase))
        blocks.append(to_legendre @ moments * (high - low) / 2 * np.exp(1j * distances() * (high + low) / 2))
    return panel_rule(TIME_EDGES, TIME_ORDER)[0], np.concatenate(blocks)


class LateTimes:
    """The times that the mesh drops from thresholds at curvature p^2, for the momenta `p`."""

    def __init__(self, space: Space, mesh: Mesh, p_last: float, curvature: float) -> None:
        self.mesh, self.curvature = mesh, curvature
        self.p = ROW_STEP * np.arange(int(p_last / ROW_STEP) + 3)
        speed = 2 * curvature * self.p[:, None]
        self.resolved = (mesh.t_cut**-FILTER_ORDER + (speed / mesh.r_cut) ** FILTER_ORDER) ** (-1 / FILTER_ORDER)
        self.t = self.resolved * _fourier_rule()[0]
        # The filter in r is felt at r = speed t, and through its curvature by the spreading of the wave packet.
        y = (speed * self.t / mesh.r_cut) ** FILTER_ORDER
        bending = (
            FILTER_ORDER * y * (FILTER_ORDER * (y - 1) + 2 - space.dimension) / np.maximum(speed * self.t, 1e-9) ** 2
        )
        kept = np.exp(-((self.t / self.resolved) ** FILTER_ORDER)) * (1 + 1j * curvature * self.t * bending)
        self.dropped = 1 - kept

    def sharp_rows(self, position: Complexes) -> Floats:
        return np.flatnonzero(-position.imag * self.resolved[:, 0] < DAMPED)

    def table(self, position: Complexes, rows: Floats, amplitude: Amplitude) -> Complexes:
        """-i times the integral of exp(i (omega - position) t) amplitude(row, t) over the dropped times."""
        table = np.zeros((len(self.p), len(distances())), complex)
        damping, resolved = -position.imag[rows], self.resolved[rows, 0]
        which, when = np.nonzero(damping[:, None] * self.t[rows] < FADED)
        if len(which):
            row, integrand = rows[which], np.zeros((len(rows), when.max() + 1), complex)
            t, weight = self.t[row, when], np.minimum((DAMPED - damping * resolved) / 2, 1) * resolved
            integrand[which, when] = (
                amplitude(row, t) * self.dropped[row, when] * (np.exp(-damping[which] * t) * weight[which])
            )
            table[rows] = -1j * (integrand @ _fourier_rule()[1][: integrand.shape[1]])
        return table

    def cusps(self, thresholds: list[tuple[Complexes, Complexes]]) -> Cusps:
        """From the (position, table) of each threshold."""
        thresholds = [(position, table) for position, table in thresholds if table.any()]
        if not thresholds:
            return NO_CUSPS
        tables = np.array([table for _, table in thresholds])
        offsets = np.array([position.real - self.curvature * self.p**2 for position, _ in thresholds])
        last = min(np.flatnonzero(tables.any(axis=(0, 2)))[-1] + 2, len(self.p) - 2) * ROW_STEP - 1e-9
        return Cusps(tables, offsets, ROW_STEP, float(last), self.curvature, self.mesh.t_cut, self.mesh.r_cut)


@functools.lru_cache(maxsize=16)
def late_times(space: Space, mesh: Mesh, p_last: float, curvature: float) -> LateTimes:
    return LateTimes(space, mesh, p_last, curvature)


def _overlap(space: Space, one: Thermal, two: Thermal, row: Integers, spread: Complexes, drift: Floats) -> Complexes:
    """The integral over all k of exp(-spread k^2 + 2 drift k_x).

    The slopes of the two factors shift its saddle, and in a cold gas they shift it into the Fermi sea, where they would
    exceed one. What lies there is as smooth as the Fermi edge, and on the grid already, so it is faded out.
    """
    exponent = drift[row] ** 2 / spread
    room = np.minimum(one.room, two.room)[row]
    exponent.real = np.minimum(exponent.real, np.maximum(2 * room - exponent.real, 0))
    return space.gaussian(spread, exponent)


def pair_thresholds(space: Space, late: LateTimes, up: Poles, down: Poles, pivot: float) -> Cusps:
    """Where a pair breaks into two fermions of momentum q/2, whose poles are given."""
    position = up.position + down.position

    def amplitude(row: Integers, t: Floats) -> Complexes:
        total = np.zeros(len(row), complex)
        for one, two, scale in zip(
            _thermal(up.position, 1), _thermal(down.position, 1), (1, np.exp(pivot)), strict=True
        ):
            weight, drift = (
                scale * one.weight * two.weight * up.residue * down.residue,
                late.p / 2 * (one.slope - two.slope),
            )
            total += weight[row] * _overlap(space, one, two, row, (one.slope + two.slope)[row] + 2j * t, drift)
        return total

    return late.cusps([(position, late.table(position, late.sharp_rows(position), amplitude))])


def fermion_thresholds(late: LateTimes, pairs: Propagator, own: Poles, other: Poles, pivot: float) -> Cusps:
    """Where a fermion and one of the other species, both of momentum p, form a bound pair or reach the continuum."""
    if len(late.sharp_rows(other.position)) == 0:
        return NO_CUSPS
    space, q, threshold = pairs.space, 2 * late.p, own.position + other.position
    hole, holes = other.position.conj(), _thermal(other.position, 1)[::-1]

    def table(position: Complexes, factors: tuple[Thermal, ...], residue: Complexes, scale: Floats | None) -> Complexes:
        def amplitude(row: Integers, t: Floats) -> Complexes:
            total = np.zeros(len(row), complex)
            for pair, fermion, boost in zip(factors, holes, (1, np.exp(pivot)), strict=True):
                weight = boost * pair.weight * residue * (fermion.weight * other.residue).conj()
                spread, drift = pair.slope / 2 + fermion.slope, late.p * (pair.slope + fermion.slope)
                term = weight[row] * _overlap(space, pair, fermion, row, spread[row] - 0.5j * t, drift)
                if scale is not None:
                    term *= space.thresholds.continuum_decay(pair.slope.clip(0)[row] + 1j * t, scale[row])
                total += term
            return total

        rows = late.sharp_rows(position)
        return late.table(position, rows[residue[rows] != 0], amplitude)

    scale, strength = map(abs, vacuum_form(pairs, q, threshold, threshold.real))
    both = tuple(
        Thermal(first.weight * second.weight, (first.slope + second.slope) / 2, 2 * np.minimum(first.room, second.room))
        for first, second in zip(_thermal(own.position, 1), _thermal(other.position, 1), strict=True)
    )
    continuum = threshold - hole, table(threshold - hole, both, own.residue * other.residue / strength**2, scale)

    bound = bound_pairs(pairs, q, threshold)
    molecule = bound.position - hole, table(bound.position - hole, _thermal(bound.position, -1), bound.residue, None)
    return late.cusps([continuum, molecule])
