"""Spectra averaged over cells of frequency, so that a peak narrower than a cell keeps its weight."""

from collections.abc import Callable

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Floats
from lwcore.real.integrals import frequency_measure, over_momentum, smooth_cell_averages
from lwcore.real.propagator import Propagator
from lwcore.space.three.vacuum import binding_energy

# What multiplies A or A_pair.
FACTORS: dict[str, Callable[[Floats], Floats]] = {
    "spectral": np.ones_like,
    "photoemission": lambda omega: expit(-omega),
    "pair_spectral": np.ones_like,
    "pair_keldysh": lambda omega: 1 / np.tanh(omega / 2),
    "pair_over_omega": lambda omega: 1 / omega,
}
DENSITIES_OF_STATES = ("dos", "pair_dos")


def at_momenta(g: Propagator, quantity: str, momenta: Floats, edges: Floats) -> Floats:
    """Shape (p, cells)."""
    totals = np.empty((len(momenta), len(edges) - 1))
    for row, p in enumerate(momenta):
        measure = frequency_measure(g, p, edges)
        totals[row] = measure.totals(FACTORS[quantity](measure.omega), len(edges) - 1)
    return totals / np.diff(edges)


def density_of_states(g: Propagator, edges: Floats) -> Floats:
    centres = [-g.mu, -g.mu - binding_energy(g.medium.inv_a), 0.0]
    return smooth_cell_averages(lambda omega: over_momentum(g, omega), edges, centres)
