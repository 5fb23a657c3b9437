"""Gauss-Legendre rules on panels."""

import functools

import numpy as np
from numpy.polynomial.legendre import leggauss

from lwcore.numerics.arrays import Floats


@functools.cache
def unit_rule(order: int) -> tuple[Floats, Floats]:
    """Nodes and weights on 0 < x < 1."""
    nodes, weights = leggauss(order)
    return (nodes + 1) / 2, weights / 2


def panel_rule(edges: Floats, order: int) -> tuple[Floats, Floats]:
    """Nodes and weights of one rule of this order between each two neighbouring edges."""
    nodes, weights = unit_rule(order)
    widths = np.diff(edges)[:, None]
    return (edges[:-1, None] + widths * nodes).ravel(), (widths * weights).ravel()
