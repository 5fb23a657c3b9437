"""Rules of thumb, for the start of a search and for the first grid."""

import math

import numpy as np

from lwcore.numerics.arrays import Floats

BEC_TC = 0.218  # T_c/T_F of an ideal gas of molecules
NEAR_TC = 1e-4  # in -1/G_pair(0, 0)


def critical_temperature(inv_kFa: float, polarization: float) -> float:
    """A logistic curve from the BCS to the BEC limit, good to 10% for a balanced gas."""
    return BEC_TC * (1 - abs(polarization)) ** (2 / 3) / (1 + math.exp(-max(0.8 + 1.75 * inv_kFa, -4)))


def critical_mu(inv_a: float, field: float) -> float:
    """The mean beta mu at the instability."""
    return 2.66 - 2.1 * inv_a if inv_a < 0 else 2.66 - 1.4 * inv_a / (1 + inv_a / 2) - inv_a**2


def ideal_mu(phase_space_density: float) -> float:
    """Interpolated between the Boltzmann and the degenerate limit."""
    x = phase_space_density
    return math.log(x) + 0.3536 * x / (1 + 0.0295 * x) ** (1 / 3)


def collisions(density: float, inv_a: float) -> float:
    return density / (1 + inv_a**2)


def steps(collisions: float, density: float, mus: tuple[float, float], inv_a: float, gap: float) -> Floats:
    """From convergence studies over the range; what matters is how long the quasiparticles live."""
    d_omega = min(max(1.5 * collisions**0.3, 0.25), 0.46)
    d_p = min(max(0.45 * collisions**0.28, 0.07), 0.19)
    if inv_a > 1:  # molecules keep a sharp threshold even in a dense gas
        d_omega = min(d_omega, max(0.44 / inv_a**1.15, 0.25 - 2 * density))
    if inv_a < -1 and min(mus) > 3:  # soft pairs mirror the long-lived quasiparticles of a steep Fermi edge
        d_p = min(d_p, 0.65 / max(mus))
    if inv_a < -1.2 or inv_a > 1.5:  # a Fermi sea that hardly scatters; its structure moves with 2 k_F p
        d_p = min(d_p, 0.28 / math.sqrt(max(*mus, 1)))
    if gap < NEAR_TC:  # condensing pairs copy the fermions' peak into Sigma
        d_omega, d_p = min(0.85 * d_omega, 0.36 / max(inv_a, 0.1) ** 1.6), min(d_p, 0.135)
    return np.array([d_omega, d_p])
