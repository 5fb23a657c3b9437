"""Rules of thumb, for the start of a search and for the first grid."""

import math

from lwcore.model.bkt import bkt_temperature
from lwcore.model.gas import Mus, binding_energy
from lwcore.space.parts import Steps

DILUTE, DENSE = 0.01, 0.1
PROVISO = "Within 0.02 T of a dilute gas's threshold, a self-energy can still be off by up to 5%."


def critical_temperature(inv_kFa: float, polarization: float) -> float:
    return bkt_temperature(inv_kFa)


def critical_mu(inv_a: float, field: float) -> float:
    """Of bare fermions, which only the t-matrix has: from the BCS formula to the molecules' threshold."""
    bound = binding_energy(inv_a)
    return 1.556 * (1 + field**2 / 3) * math.exp(-bound / 8) / bound - bound / 2


def polaron_energy(inv_kFa: float) -> float:
    return 2 * inv_kFa**2 - 2 / math.log1p(inv_kFa**-2)


def ideal_mu(phase_space_density: float) -> float:
    return phase_space_density + math.log(-math.expm1(-phase_space_density))


def steps(density: float, mus: Mus, inv_a: float, gap: float, self_consistent: bool) -> Steps:
    """From convergence studies. Collisions go with the density alone, and the tails' weight with the contact."""
    shell = 9 + 0.9 * max(math.sqrt(max(*mus, 0)) - 1.6, 0) + 1.7 * inv_a * min(math.sqrt(density), 1.5)
    if density < DILUTE or not self_consistent:  # at a step, only a narrow band keeps the spline's slope true
        deeply_bound = inv_a > 1.2 and density > DILUTE / 20  # their damping matters more, and the slope less
        return Steps(0.18, 0.057, 0.45, 0.56, shell) if deeply_bound else Steps(0.21, 0.057, 0.35, 0.56, shell)
    if density < DENSE:
        return Steps(0.25, 0.1, 0.65, 0.62, shell)
    return Steps(0.27, 0.125, 0.75, 0.7, shell)
