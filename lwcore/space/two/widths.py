"""The widths above the grid. They are no powers of the energy, but follow the vacuum pair's 1/(ln^2 + pi^2)."""

import numpy as np

from lwcore.model.gas import binding_energy
from lwcore.numerics.arrays import Floats
from lwcore.space.medium import Medium


def fermion_shapes(energy: Floats, inv_a: float) -> Floats:
    """-Im Sigma -> 8 pi^2 n/(ln^2(energy/E_b) + pi^2). The next order holds the contact."""
    scattering = _scattering(energy, inv_a)
    return np.array([scattering, scattering / energy])


def fermion_coefficients(p: Floats, medium: Medium) -> Floats:
    return np.full((len(p), 1), 8 * np.pi**2 * medium.density)


def pair_shapes(energy: Floats, inv_a: float) -> Floats:
    """-Im Sigma_pair -> 1/8, and the medium's part."""
    return np.array([np.ones_like(energy), _scattering(energy, inv_a) / energy])


def pair_coefficients(threshold: Floats, medium: Medium) -> Floats:
    return np.full((len(threshold), 1), 1 / 8)


def _scattering(energy: Floats, inv_a: float) -> Floats:
    return 1 / (np.log(energy / binding_energy(inv_a)) ** 2 + np.pi**2)
