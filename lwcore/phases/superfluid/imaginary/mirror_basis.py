"""Transforms of the anomalous entries, which are real in frequency: odd about tau = 1/2 for fermions, even for pairs.

Only the times up to 1/2 are kept. The general basis will not do: it expects little at large negative frequencies.
"""

import functools
from dataclasses import dataclass

import numpy as np

from lwcore.numerics.arrays import Floats
from lwcore.numerics.time_basis import POLE_REACH, TimeBasis, Transform, decay


@dataclass(frozen=True)
class MirrorBasis:
    tau: Floats
    green_to_time: Transform
    sigma_to_frequency: Transform
    pair_to_time: Transform
    bubble_to_frequency: Transform


@functools.cache
def mirror_basis(basis: TimeBasis) -> MirrorBasis:
    """The transforms to frequency take and give real numbers: omega_n, not i omega_n."""
    tau, fermionic, bosonic = basis.tau[: len(basis.tau) // 2 + 1], basis.fermionic.imag, basis.bosonic.imag
    poles = 2 * np.sinh(np.arange(0, POLE_REACH[1], basis.pole_step) + basis.pole_step / 3)

    def odd(times: Floats) -> Floats:
        return decay(times, 1 - times, poles) - decay(times, 1 - times, -poles)

    def even(times: Floats) -> Floats:
        return decay(times, 1 - times, poles) + decay(times, 1 - times, -poles)

    def fermion(frequencies: Floats) -> Floats:
        return -2 * poles[:, None] / (poles[:, None] ** 2 + frequencies**2)

    def boson(frequencies: Floats) -> Floats:
        return np.tanh(poles / 2)[:, None] * fermion(frequencies)

    size = 1 + poles
    seen = size**-0.5 * (size < 0.2 * fermionic[-1])
    return MirrorBasis(
        tau=tau,
        green_to_time=Transform(fermion(fermionic), fermionic, seen, odd, tau),
        sigma_to_frequency=Transform(odd(tau), tau**0.25, size**-0.25, fermion, fermionic),
        pair_to_time=Transform(boson(bosonic), 1 + bosonic, seen, even, tau),
        bubble_to_frequency=Transform(even(tau), tau**0.25, size**-0.25, boson, bosonic),
    )
