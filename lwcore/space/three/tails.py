"""The vacuum pair in the compiled forms that the high-energy tails need."""

import math

import numpy as np

from lwcore.numerics.kernels import inner_kernel
from lwcore.space.doppler import FAR
from lwcore.space.medium import Medium
from lwcore.space.three.vacuum import decay_constant
from lwcore.space.three.virial import virial_parts


@inner_kernel
def smeared_pair(medium: Medium, s: float, w: float) -> complex:
    """The vacuum pair 8 pi/(inv_a - k), averaged over a triangle of half-base w: a second difference of its second
    antiderivative."""
    inv_a = medium.inv_a
    if abs(s) > FAR * w:
        return 8 * np.pi / (inv_a - decay_constant(complex(s)))
    total = 0j
    for step in range(-1, 2):
        k = decay_constant(complex(s + step * w))
        x, y = k.real - inv_a, min(k.imag, -1e-300)
        log = complex(math.log(x * x + y * y + 1e-300) / 2, math.atan2(y, x))
        twice = k * k * (k * (1 / 3) - inv_a / 4) + inv_a / 2 * ((k * k - inv_a**2) * log - inv_a * k)
        total += twice * (3.0 * step * step - 2)
    return total * (-128 * np.pi / w**2)


@inner_kernel
def pair_sigma(medium: Medium, x: float, y: float) -> complex:
    return decay_constant(complex(x, y)) * (1 / (8 * np.pi))


class Medium3(Medium):
    __slots__ = ()
    pair_sigma, smeared_pair, virial_parts = pair_sigma, smeared_pair, virial_parts
