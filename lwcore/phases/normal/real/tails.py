"""The self-energies at high momentum or frequency, where only two fermions scatter. Energy is omega + mu."""

import math

import numpy as np

from lwcore.numerics.kernels import inline_kernel
from lwcore.space import compiled
from lwcore.space.doppler import TRIANGLE, smeared_pole
from lwcore.space.medium import Medium


@inline_kernel
def fermion_tail(medium: Medium, p: float, energy: float, boost: float) -> tuple[float, float]:
    """Re Sigma and width of n G_pair(p, energy) + 4C/(energy + p^2), each smeared by the thermal Doppler shift."""
    speed, kinetic = math.sqrt(p * p + 1), medium.dimension / 2 * medium.spread
    # The partner's binding energy moves the threshold. Far above it the partner counts as free.
    above = min(max((energy - p * p / 2) / (p * p / 2 + 1), 0.0), 1.0)
    partner = medium.energy + (kinetic - medium.energy) * above * above * (3 - 2 * above)
    s, w = energy + partner - p * p / 2 - kinetic / 2, TRIANGLE * speed * math.sqrt(medium.spread / 2)
    upper = compiled.smeared_pair(medium, s, w)
    upper_width = -upper.imag if s + w > -2 * max(medium.inv_a, 0.0) ** 2 else 0.0

    s = energy - medium.pair_energy + p * p + medium.dimension / 2 * medium.pair_spread
    lower = smeared_pole(s, TRIANGLE * 2 * speed * math.sqrt(medium.pair_spread / 2))
    pairs = 4 * medium.contact
    return medium.density * upper.real + pairs * lower.real, medium.density * upper_width - boost * pairs * lower.imag


@inline_kernel
def pair_tail(medium: Medium, q: float, energy: float, boost: float) -> tuple[float, float]:
    """Re Sigma_pair and width: the vacuum form, with the on-shell self-energies of two fermions of momentum q/2."""
    on_shell = medium.density * compiled.smeared_pair(medium, q * q / 8 + 2, 0.0)
    s = energy - q * q / 2
    value = compiled.pair_sigma(medium, s - on_shell.real, on_shell.imag)
    # Collisions reach only about a Doppler width below the lowest state; a Lorentzian wing would fill the gap.
    below = min(s + 2 * max(medium.inv_a, 0.0) ** 2, 0.0) / (q + 1)
    empty = -value.imag * math.exp(-below * below)

    # The occupied branch: a thermal fermion, and one from the C/q^4 tail at the energy -q^2.
    spread = medium.spread + medium.pair_spread
    s = energy - medium.energy - medium.pair_energy + q * q + medium.dimension / 2 * spread
    w = TRIANGLE * 2 * math.sqrt((q * q + 1) * spread / 2)
    weight = medium.density * medium.contact / (q * q + medium.inv_a**2 + 1) ** 2
    return value.real, empty + boost * weight * np.pi * max(w - abs(s), 0.0) / w**2
