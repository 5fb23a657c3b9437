"""The vacuum pair in the compiled forms that the high-energy tails need."""

import math

import numpy as np

from lwcore.numerics.arrays import Complexes
from lwcore.numerics.kernels import inner_kernel
from lwcore.numerics.quadrature import panel_rule
from lwcore.numerics.splines import cubic_lookup
from lwcore.space.doppler import smeared_pole
from lwcore.space.medium import Medium
from lwcore.space.two.pair_parts import rest
from lwcore.space.two.virial import virial_parts

SMOOTH = 20.0  # at this many widths from the threshold, the continuum's smearing is below 1e-4
LOG_REACH, LOG_STEP = 16.0, 0.1  # of the table in ln|u|


def _twice_integrated() -> Complexes:
    """The second antiderivative of `rest` over u^2, shape (u > 0 or u < 0, ln|u|)."""
    log_t, weights = panel_rule(np.array([-20, -12, -8, -5, -3, -1.5, 0]), 8)
    log_u = np.arange(-LOG_REACH, LOG_REACH + LOG_STEP / 2, LOG_STEP)[:, None] + log_t
    logs = np.array([log_u, log_u - 1j * np.pi])
    return (1 / np.expm1(logs) - 1 / logs) @ (weights * np.exp(log_t) * -np.expm1(log_t))


TWICE_INTEGRATED = _twice_integrated()


@inner_kernel
def smeared_pair(medium: Medium, s: float, w: float) -> complex:
    """The continuum is a second difference of its second antiderivative."""
    bound = 2 * medium.inv_a**2
    pole = bound * smeared_pole(s + bound, w)
    if abs(s) > SMOOTH * w:
        return 8 * np.pi * (pole + rest(-s / bound))
    continuum = 0j
    for step in range(-1, 2):
        there = s + step * w
        place = (math.log(abs(there) / bound + 1e-300) + LOG_REACH) / LOG_STEP
        continuum += (3 * step * step - 2) * (there / w) ** 2 * cubic_lookup(TWICE_INTEGRATED[int(there > 0)], place)
    return 8 * np.pi * (pole + continuum)


@inner_kernel
def pair_sigma(medium: Medium, x: float, y: float) -> complex:
    return complex(math.log(x * x + y * y + 1e-300) / 2, -math.atan2(abs(y), -x)) * (1 / (8 * np.pi))


class Medium2(Medium):
    __slots__ = ()
    pair_sigma, smeared_pair, virial_parts = pair_sigma, smeared_pair, virial_parts
