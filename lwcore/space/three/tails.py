"""The self-energies at high momentum or frequency, where only two fermions scatter. Energy is omega + mu."""

import cmath
import math
from typing import NamedTuple

import numpy as np

from lwcore.numerics.kernels import kernel

TRIANGLE = math.sqrt(6)  # half the base of a triangle of unit variance
FAR = 300.0  # at this many widths from a branch, its Doppler smearing is below 1e-5


class Medium(NamedTuple):
    """The gas as a fast particle sees it. A momentum distribution counts as exp(-p^2/spread)."""

    inv_a: float
    density: float  # of the particles that it scatters from
    spread: float
    energy: float
    contact: float
    pair_spread: float
    pair_energy: float


@kernel
def decay_constant(s: complex) -> complex:
    """k = sqrt(-(s + i0)/2)."""
    x, y = s.real, abs(s.imag)
    larger = math.sqrt(math.sqrt(x * x + y * y) + abs(x)) / 2
    smaller = y / (4 * larger + 1e-300)
    return complex(smaller, -larger) if x > 0 else complex(larger, -smaller)


@kernel
def _pair_twice_integrated(s: float, inv_a: float) -> complex:
    """A second antiderivative in s of the vacuum pair 8 pi/(inv_a - k)."""
    k = decay_constant(complex(s))
    log = cmath.log(complex(k.real - inv_a, min(k.imag, -1e-300)))
    return -128 * np.pi * (k**3 / 3 + inv_a * ((k * k - inv_a**2) / 2 * log - k * k / 4 - inv_a * k / 2))


@kernel
def _pole_twice_integrated(s: float) -> complex:
    return s * cmath.log(complex(s, 1e-300))


@kernel
def _triangle(s: float, w: float) -> float:
    """-Im of a smeared pole of unit weight."""
    return np.pi * max(w - abs(s), 0.0) / w**2


@kernel
def fermion_tail(medium: Medium, p: float, energy: float, pivot: float) -> tuple[float, float]:
    """Re Sigma and width of n G_pair(p, energy) + 4C/(energy + p^2), each smeared by the thermal Doppler shift."""
    inv_a, speed = medium.inv_a, math.sqrt(p * p + 1)
    # The partner's binding energy moves the threshold. Far above it the partner counts as free.
    above = min(max((energy - p * p / 2) / (p * p / 2 + 1), 0.0), 1.0)
    partner = medium.energy + (1.5 * medium.spread - medium.energy) * above * above * (3 - 2 * above)
    s = energy + partner - p * p / 2 - 0.75 * medium.spread
    w = TRIANGLE * speed * math.sqrt(medium.spread / 2)
    if abs(s) > FAR * w:
        upper = 8 * np.pi / (inv_a - decay_constant(complex(s)))
    else:
        upper = _pair_twice_integrated(s + w, inv_a) + _pair_twice_integrated(s - w, inv_a)
        upper = (upper - 2 * _pair_twice_integrated(s, inv_a)) / w**2
    upper_width = -upper.imag if s + w > -2 * max(inv_a, 0.0) ** 2 else 0.0

    s = energy - medium.pair_energy + p * p + 1.5 * medium.pair_spread
    w = TRIANGLE * 2 * speed * math.sqrt(medium.pair_spread / 2)
    if abs(s) > FAR * w:
        lower = 1 / s
    else:
        lower = (
            _pole_twice_integrated(s + w) - 2 * _pole_twice_integrated(s) + _pole_twice_integrated(s - w)
        ).real / w**2
    lower_width = _triangle(s, w)

    pairs = 4 * medium.contact
    return medium.density * upper.real + pairs * lower, medium.density * upper_width + math.exp(
        pivot
    ) * pairs * lower_width


@kernel
def pair_tail(medium: Medium, q: float, energy: float, pivot: float) -> tuple[float, float]:
    """Re Sigma_pair and width: the vacuum form, with the on-shell self-energies of two fermions of momentum q/2."""
    on_shell = medium.density * 8 * np.pi / (medium.inv_a + 0.25j * math.sqrt(q * q + 16))
    s = energy - q * q / 2
    value = decay_constant(s - on_shell) / (8 * np.pi)
    # Collisions reach only about a Doppler width below the lowest state; a Lorentzian wing would fill the gap.
    below = min(s + 2 * max(medium.inv_a, 0.0) ** 2, 0.0) / (q + 1)
    empty = -value.imag * math.exp(-below * below)

    # The occupied branch: a thermal fermion, and one from the C/q^4 tail at the energy -q^2.
    s = energy - medium.energy - medium.pair_energy + q * q + 1.5 * (medium.spread + medium.pair_spread)
    w = TRIANGLE * 2 * math.sqrt((q * q + 1) * (medium.spread + medium.pair_spread) / 2)
    occupied = medium.density * medium.contact / (q * q + medium.inv_a**2 + 1) ** 2 * _triangle(s, w)
    return value.real, empty + math.exp(pivot) * occupied
