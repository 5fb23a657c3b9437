"""The power laws at high momentum, integrated from `start` on with p^2 dp/(2 pi^2)."""

import numpy as np

from lwcore.numerics.arrays import Floats


def density_beyond(start: float, offset: float) -> float:
    x = offset / start**2
    return (1 - 2 * x / 3 + 3 * x**2 / 5 - 4 * x**3 / 7) / (2 * np.pi**2 * start)


def pair_occupation(q: Floats, inv_a: float) -> Floats:
    return q**-6.0


def pairs_beyond(start: float, inv_a: float) -> float:
    return 1 / (6 * np.pi**2 * start**3)


def pressure_beyond(start: float, p: Floats, summand: Floats, inv_a: float) -> float:
    """The summand is a/p^6 + b/p^7: the p^-5 tails of fermions and pairs cancel."""
    a, b = np.linalg.solve(np.column_stack([np.ones(2), 1 / p]), summand * p**6)
    return float(a / (3 * start**3) + b / (4 * start**4)) / (2 * np.pi**2)
