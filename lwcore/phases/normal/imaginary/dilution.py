"""Keeps the relative precision of a propagator whose occupation is as small as exp(-100).

A Matsubara transform has an absolute error, which would bury G(tau) near tau = 1. But at a fixed self-energy
exp(-mu tau) G(tau) depends on mu only through the boundary condition, and is a power series in the fugacity. So the
Dyson equation is solved at two raised chemical potentials, where the occupation is still small but well above the
error, and the result is extrapolated linearly in the fugacity.
"""

import functools

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import time_basis

HEADROOM = 7.0  # the raised occupation is exp(-7): its square, 1e-6, is the extrapolation's relative error
TRIAL_LIFTS = np.arange(HEADROOM, 120.0)  # two chemical potentials of -60 and -40 need less than 105


@functools.cache
def laplace_weights() -> Floats:
    """Shape (tau, TRIAL_LIFTS): the integral over tau of exp(lift tau) times a function."""
    basis = time_basis()
    return basis.tau_weights[:, None] * np.exp(np.outer(basis.tau, TRIAL_LIFTS))


def lift_from(stability: Floats) -> float:
    """How far to raise mu, given the static 1/G at each of TRIAL_LIFTS, which turns positive at occupation one."""
    crossed = stability >= 0
    if crossed[0]:
        return 0.0
    if not crossed.any():
        return float(TRIAL_LIFTS[-1] - HEADROOM)
    k = int(crossed.argmax())
    return float(TRIAL_LIFTS[k] - stability[k] / (stability[k] - stability[k - 1]) - HEADROOM)


def lifted(lift: float) -> list[tuple[float, float]]:
    """The raises of mu to solve at, each with its weight in the extrapolation back to no raise."""
    if lift == 0:
        return [(0.0, 1.0)]
    fugacity = np.exp(-lift)
    return [(lift, 2 - fugacity), (lift + np.log(2), fugacity - 1)]
