"""The inverse integrator along paths through the plane of momentum and frequency."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from lwcore.numerics.arrays import Floats, Integers
from lwcore.numerics.inverse_integrator import inverse_integrator, scratch
from lwcore.numerics.kernels import inner_kernel, kernel
from lwcore.phases.normal.real.propagator import Propagator, denominator
from lwcore.phases.normal.real.statistics import spectral_factor

BATCH = 30_000  # points at a time, which stay in the processor's cache
NEGLIGIBLE = 1e-3  # momenta are only summed, so a faint stretch needs no precision of its own; frequency cells do
HAIR = 1e-30  # stands for omega = 0, so that F(omega) b(omega) keeps its finite limit


class Measure(NamedTuple):
    """For a smooth h, the sum of weight h(p, omega) within a cell is the integral of h A over it."""

    cell: Integers
    p: Floats
    omega: Floats
    weight: Floats

    def totals(self, factor: Floats | float, cells: int) -> Floats:
        return np.bincount(self.cell, self.weight * factor, cells)


def along_frequency(g: Propagator, p: Floats, edges: Floats) -> Iterator[Measure]:
    """A d omega at each momentum, in batches. `edges` has a row for each, and the cells are counted row by row."""
    return _measures(g, np.column_stack([p, np.zeros((len(p), 2))]), True, edges)


def along_momentum(g: Propagator, omega: Floats, curvature: float, edges: Floats) -> Iterator[Measure]:
    """A dp, likewise, on each of the parabolas omega + curvature p^2."""
    return _measures(g, np.column_stack([np.zeros(len(omega)), omega, np.full(len(omega), curvature)]), False, edges)


def _measures(g: Propagator, paths: Floats, at_fixed_p: bool, edges: Floats) -> Iterator[Measure]:
    edges, cell = np.array(edges, float, order="C"), 0
    (leaves, stack), cells = scratch(BATCH), edges.size - len(edges)
    while cell < cells:
        found = np.empty((4, len(leaves)))
        count, cell = _integrate(g, paths, at_fixed_p, edges, cell, leaves, stack, found)
        yield Measure(found[0, :count].astype(int), *found[1:, :count])


@inner_kernel
def _place(path: tuple[float, float, float, bool], x: float) -> tuple[float, float]:
    p, omega, curvature, at_fixed_p = path
    return (p, x) if at_fixed_p else (x, omega + curvature * x * x)


@inner_kernel
def _denominator(source: tuple[Propagator, tuple[float, float, float, bool]], x: float) -> tuple[complex, float]:
    p, omega = _place(source[1], x)
    return denominator(source[0], p, omega)


_integrate_path = inverse_integrator(_denominator)


@kernel
def _integrate(
    g: Propagator, paths: Floats, at_fixed_p: bool, edges: Floats, first: int,
    leaves: Floats, stack: Floats, found: Floats,
) -> tuple[int, int]:  # fmt: skip
    """From the cell `first` on, until `found` is full; returns the number of its columns, and the next cell."""
    cells = edges.shape[1] - 1
    negligible = 0.0 if at_fixed_p else NEGLIGIBLE
    row, cell, count = first // cells, first % cells, 0
    while row < len(paths):
        path, before = (paths[row, 0], paths[row, 1], paths[row, 2], at_fixed_p), count
        count, cell = _integrate_path((g, path), edges[row], cell, cells, leaves, count, stack, negligible)
        for n in range(before, count):
            p, omega = _place(path, leaves[n, 1])
            omega = HAIR if abs(omega) < HAIR else omega
            found[0, n], found[1, n], found[2, n] = row * cells + leaves[n, 0], p, omega
            found[3, n] = leaves[n, 2] * spectral_factor(omega, g.boost, g.sign)
        if cell < cells:
            break
        row, cell = row + 1, 0
    return count, row * cells + cell
