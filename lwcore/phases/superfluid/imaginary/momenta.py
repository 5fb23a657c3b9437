"""The normal gas's panels of momenta, in a unit that grows with the gas's Fermi momentum."""

import functools

import numpy as np

from lwcore.phases.normal.imaginary.momenta import TAIL_START, Momenta, panel_edges
from lwcore.space import THREE

TAIL_EDGES = (56, 110, 260, 700, 2000)  # closer than the normal gas's: the pressure's tail is fitted just below them


@functools.lru_cache(maxsize=32)
def momenta_for(degeneracy: float, unit: float, staggered: bool) -> Momenta:
    """All units share the weights of the convolution."""
    shared = _in_first_unit(degeneracy, staggered)
    momenta = Momenta(THREE, shared.panels.edges, unit)
    momenta.convolve = lambda f, g: unit**3 * shared.convolve(f, g)
    return momenta


@functools.cache
def _in_first_unit(degeneracy: float, staggered: bool) -> Momenta:
    edges = panel_edges(degeneracy, staggered)
    return Momenta(THREE, np.append(edges[edges <= TAIL_START], TAIL_EDGES))
