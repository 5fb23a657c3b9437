"""The widths above the grid, as series in powers of the energy."""

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.space.medium import Medium


def fermion_shapes(energy: Floats, inv_a: float) -> Floats:
    """-Im Sigma -> 8 pi n sqrt(2/energy). The next order holds the contact."""
    return energy ** np.array([-0.5, -1.0])[:, None]


def fermion_coefficients(p: Floats, medium: Medium) -> Floats:
    return np.full((len(p), 1), 8 * np.pi * np.sqrt(2) * medium.density)


def pair_shapes(energy: Floats, inv_a: float) -> Floats:
    """The vacuum's sqrt((energy - threshold)/2)/(8 pi), expanded. The medium enters at the third order."""
    return energy ** np.array([0.5, -0.5, -1.5])[:, None]


def pair_coefficients(threshold: Floats, medium: Medium) -> Floats:
    return np.column_stack([np.ones_like(threshold), -threshold / 2]) / (8 * np.pi * np.sqrt(2))
