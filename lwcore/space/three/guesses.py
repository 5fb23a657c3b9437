"""Rules of thumb, for the start of a search and for the first grid."""

import math

import numpy as np
from scipy.optimize import brentq

from lwcore.model.gas import Mus, binding_energy
from lwcore.space.parts import Steps

BEC_TC = 0.218  # T_c/T_F of an ideal gas of molecules
# (t_band, r_band). Long-lived poles would alias in a wide band, and need none: real/thresholds.py restores what a
# narrow one drops. Molecules need the wide one sooner.
NARROW, MIDDLE, WIDE = (0.45, 0.56), (0.6, 0.6), (0.75, 0.7)
RARE_COLLISIONS = 2e-3
BARE = 1e-3  # the undamped loops of the t-matrix need a fine mesh at any density
NEAR_TC = 1e-4  # in -1/G_pair(0, 0)
PROVISO = ""


def critical_temperature(inv_kFa: float, polarization: float) -> float:
    """A logistic curve from the BCS to the BEC limit, good to 10% if balanced, and falling towards a largest
    polarization."""
    balanced = BEC_TC / (1 + math.exp(-max(0.8 + 1.75 * inv_kFa, -4)))
    largest = 0.26 * math.exp(0.9 * min(max(inv_kFa, -4), 4))
    return balanced * (1 - abs(polarization)) ** (2 / 3) * max(1 - 0.3 * (polarization / largest) ** 2, 0.5)


def critical_mu(inv_a: float, field: float) -> float:
    """The larger of the balanced gas's and of a cold one's, in which mu_down/mu_up depends on inv_a^2/mu_up alone."""
    balanced = 2.66 - 2.1 * inv_a if inv_a < 0 else 2.66 - 1.7 * inv_a / (1 + inv_a / 2.5) - inv_a**2

    def excess(up: float) -> float:
        y = inv_a / math.sqrt(up)
        return up * (1.06 * math.exp(1.3 * y) if y < 0 else 1.06 + y * (0.4 + 2 * y + 1 / (1 + y * y))) - 2 * abs(field)

    if excess(1e-6) >= 0:
        return balanced
    return float(np.logaddexp(balanced, brentq(excess, 1e-6, 1e4) - abs(field)))


def polaron_energy(inv_kFa: float) -> float:
    return -0.69 / (1 - 1.62 * min(inv_kFa, 0))


def ideal_mu(phase_space_density: float) -> float:
    """Interpolated between the Boltzmann and the degenerate limit."""
    x = phase_space_density
    return math.log(x) + 0.3536 * x / (1 + 0.0295 * x) ** (1 / 3)


def steps(density: float, mus: Mus, inv_a: float, gap: float, self_consistent: bool) -> Steps:
    """From convergence studies over the range; what matters is how long the quasiparticles live."""
    collisions = min(density / (1 + inv_a**2), math.inf if self_consistent else BARE)  # n times the cross section
    d_omega = min(max(1.5 * collisions**0.3, 0.25), 0.46)
    d_p = min(max(0.45 * collisions**0.28, 0.07), 0.19)
    if inv_a > 1:  # molecules keep a sharp threshold even in a dense gas
        d_omega = min(d_omega, max(0.44 / inv_a**1.15, 0.25 - 2 * density, 0.1))
    if inv_a < -1 and min(mus) > 3:  # soft pairs mirror the long-lived quasiparticles of a steep Fermi edge
        d_p = min(d_p, 0.65 / min(max(mus), 10))
    if inv_a < -1.2 or inv_a > 1.5:  # a Fermi sea that hardly scatters; its structure moves with 2 k_F p
        d_p = min(d_p, 0.28 / math.sqrt(max(*mus, 1)))
    if gap < NEAR_TC:  # condensing pairs copy the fermions' peak into Sigma
        d_omega, d_p = min(0.85 * d_omega, 0.36 / min(max(inv_a, 0.1), 3) ** 1.6), min(d_p, 0.135)
    rare = collisions <= (RARE_COLLISIONS if inv_a > 0 else 10 * RARE_COLLISIONS)
    bands, k_F = NARROW if collisions <= RARE_COLLISIONS / 10 else MIDDLE if rare else WIDE, math.sqrt(max(*mus, 0))
    shell = 9 + 0.5 * max(k_F - 1.6, 0) + 0.9 * max(k_F - 3.2, 0) + 0.05 * binding_energy(inv_a)
    return Steps(d_omega, d_p, *bands, shell)
