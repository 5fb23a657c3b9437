"""Transforms of the anomalous entries. What is real in frequency is odd about tau = 1/2 for fermions, and even for
pairs. The fermions' entries of a polarized gas also have an imaginary part, which is even.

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


@dataclass(frozen=True)
class EvenBasis:
    """For the imaginary part."""

    green_to_time: Transform
    sigma_to_frequency: Transform


@functools.cache
def mirror_basis(basis: TimeBasis) -> MirrorBasis:
    """The transforms to frequency take and give real numbers: omega_n, not i omega_n."""
    tau, fermionic, bosonic = basis.tau[: len(basis.tau) // 2 + 1], basis.fermionic.imag, basis.bosonic.imag
    poles, size, seen = _poles(basis)
    odd, even = (functools.partial(_mirrored, poles, sign) for sign in (-1, 1))

    def fermion(frequencies: Floats) -> Floats:
        return -2 * poles[:, None] / (poles[:, None] ** 2 + frequencies**2)

    def boson(frequencies: Floats) -> Floats:
        return np.tanh(poles / 2)[:, None] * fermion(frequencies)

    return MirrorBasis(
        tau=tau,
        green_to_time=Transform(fermion(fermionic), fermionic, seen, odd, tau),
        sigma_to_frequency=Transform(odd(tau), tau**0.25, size**-0.25, fermion, fermionic),
        pair_to_time=Transform(boson(bosonic), 1 + bosonic, seen, even, tau),
        bubble_to_frequency=Transform(even(tau), tau**0.25, size**-0.25, boson, bosonic),
    )


@functools.cache
def even_basis(basis: TimeBasis) -> EvenBasis:
    tau, fermionic, (poles, size, seen) = mirror_basis(basis).tau, basis.fermionic.imag, _poles(basis)
    even = functools.partial(_mirrored, poles, 1)

    def fermion(frequencies: Floats) -> Floats:
        return -2 * frequencies / (poles[:, None] ** 2 + frequencies**2)

    return EvenBasis(
        green_to_time=Transform(fermion(fermionic), fermionic, seen, even, tau),
        sigma_to_frequency=Transform(even(tau), tau**0.25, size**-0.25, fermion, fermionic),
    )


def _poles(basis: TimeBasis) -> tuple[Floats, Floats, Floats]:
    """Their places, their sizes, and the strengths that are expected of those which the frequencies can see."""
    poles = 2 * np.sinh(np.arange(0, POLE_REACH[1], basis.pole_step) + basis.pole_step / 3)
    size = 1 + poles
    return poles, size, size**-0.5 * (size < 0.2 * basis.fermionic[-1].imag)


def _mirrored(poles: Floats, sign: int, times: Floats) -> Floats:
    return decay(times, 1 - times, poles) + sign * decay(times, 1 - times, -poles)
