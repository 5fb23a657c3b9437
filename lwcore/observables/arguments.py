"""Checks the axes that a caller passes to a solution."""

import numpy as np
from numpy.typing import ArrayLike

from lwcore import limits
from lwcore.model.gas import SPINS
from lwcore.numerics.arrays import Floats


def axis(name: str, values: ArrayLike, allowed: limits.Range) -> Floats:
    array = np.atleast_1d(np.asarray(values))
    if array.ndim != 1 or array.dtype.kind not in "iuf":
        raise ValueError(f"{name} must be a real number or a flat list of them")
    outside = ~((array >= allowed.low) & (array <= allowed.high))
    if outside.any():
        raise ValueError(f"{name} must lie from {allowed}, but holds {array[outside][0]}")
    return array.astype(float)


def momenta(p: ArrayLike) -> Floats:
    return axis("p", p, limits.MOMENTUM)


def frequencies(omega: ArrayLike) -> Floats:
    return axis("omega", omega, limits.FREQUENCY)


def cell_edges(edges: ArrayLike) -> Floats:
    array = axis("edges", edges, limits.FREQUENCY)
    if len(array) < 2 or not (np.diff(array) > 0).all():
        raise ValueError("edges must be at least two frequencies in rising order")
    return array


def matsubara_indices(n: ArrayLike) -> Floats:
    array = axis("n", n, limits.MATSUBARA_INDEX)
    if (array != array.round()).any():
        raise ValueError("n must hold whole numbers")
    return array


def species(spin: str) -> int:
    """The index of a spin in a list that holds one entry for a balanced gas, and two otherwise."""
    if spin not in SPINS:
        raise ValueError(f"spin must be 'up' or 'down', not {spin!r}")
    return 0 if spin == "up" else -1
