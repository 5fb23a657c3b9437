"""Spectra averaged over cells of frequency, so that a peak narrower than a cell keeps its weight."""

from collections.abc import Callable

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.phases.normal.real.integrals import frequency_measure, over_momentum, smooth_cell_averages
from lwcore.phases.normal.real.paths import Measure
from lwcore.phases.normal.real.propagator import Propagator


def at_momenta(g: Propagator, factor: Callable[[Measure], Floats], momenta: Floats, edges: Floats) -> Floats:
    """Of A times a factor, shape (p, cells)."""
    totals = np.empty((len(momenta), len(edges) - 1))
    for row, p in enumerate(momenta):
        measure = frequency_measure(g, max(p, g.softest) if edges[0] <= 0 <= edges[-1] else p, edges)
        totals[row] = measure.totals(factor(measure), len(edges) - 1)
    return totals / np.diff(edges)


def density_of_states(g: Propagator, edges: Floats) -> Floats:
    centres = [-g.mu, -g.mu - binding_energy(g.medium.inv_a), 0.0]
    return smooth_cell_averages(lambda omega: over_momentum(g, omega), edges, centres, sharp=g.is_paired)
