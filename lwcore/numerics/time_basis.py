"""Transforms between imaginary time and Matsubara frequency, through least-squares sums of exponentials."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Complexes, Floats

TIME_STEP = 0.42  # in logit(tau); exp(-omega tau) is then resolved for every omega
TIME_REACH = 18.0  # tau comes within exp(-18) of both ends, well inside 1/p^2 of the largest momentum
POLE_STEP = 0.2  # in asinh(omega/2); denser than the fits can tell apart
POLE_REACH = (-15.0, 30.0)  # the power-law tails of G_pair and Sigma reach far past the last frequency
CONSECUTIVE = 14  # Matsubara indices taken one by one, before they thin out geometrically
FREQUENCY_STEP = 0.26  # in log(n)
SINGULAR_CUTOFF = 1e-13  # weaker modes of a fit are round-off
HARMLESS = 10.0  # a transform that magnifies round-off no more than this needs no two steps
UNDERFLOW = -600.0  # exp of this still has room for its factors
END = np.ones(1)  # a transform at tau = 1 is the Matsubara sum of its values

Kernel = Callable[[Floats], Floats]


def exp_or_zero(x: Floats) -> Floats:
    """exp(x), without the subnormal results that are slow to make and to use."""
    return np.exp(np.maximum(x, UNDERFLOW)) * (x > UNDERFLOW)


def decay(tau: Floats, rest: Floats, omega: Floats) -> Floats:
    """exp(-omega tau)/(1 + exp(-omega)), shape (omega, tau), with rest = 1 - tau given exactly."""
    omega = omega[:, None]
    return exp_or_zero(np.minimum(tau * -omega, rest * omega)) / (1 + exp_or_zero(-abs(omega)))


class Transform:
    """Fits pole strengths to samples of a function, and evaluates the poles somewhere else.

    `source` has the shape (poles, samples), and so has `kernel(points)`; `own` are the points that are asked for most.
    Samples count with `weights`; `sizes` is the expected strength of each pole. The two factors are applied in turn,
    which keeps the ill-conditioned fit backward stable.
    """

    def __init__(self, source: Floats, weights: Floats, sizes: Floats, kernel: Kernel, own: Floats) -> None:
        if np.iscomplexobj(source):
            source, weights = source.view(float), np.repeat(weights, 2)
        poles, singular, samples = np.linalg.svd(sizes[:, None] * source * weights, full_matrices=False)
        keep = singular > SINGULAR_CUTOFF * singular[0]
        self.analyse = (samples[keep] * weights).T.copy()
        self.strengths = (poles[:, keep] / singular[keep]).T * sizes
        self.kernel, self.own = kernel, own
        self.synthesise = self._synthesis(own)
        merged = self.analyse @ self.synthesise
        self.merged = merged if abs(merged).max() < HARMLESS else None

    def __call__(self, values: Floats, points: Floats | None = None) -> Floats:
        """The fit at these times or frequencies, or else at the basis' own."""
        synthesise = self.synthesise if points is None or points is self.own else self._synthesis(points)
        flat = np.ascontiguousarray(values).view(float)
        if synthesise is self.synthesise and self.merged is not None:
            return (flat @ self.merged).view(self.own.dtype)
        return (flat @ self.analyse @ synthesise).view(self.own.dtype)

    def _synthesis(self, points: Floats) -> Floats:
        return self.strengths @ np.ascontiguousarray(self.kernel(points)).view(float)


@dataclass(frozen=True, eq=False)
class TimeBasis:
    pole_step: float
    tau: Floats  # symmetric about 1/2, so that [::-1] is 1 - tau
    tau_weights: Floats
    fermionic: Complexes  # i omega_n
    bosonic: Complexes
    green_to_time: Transform
    sigma_to_frequency: Transform
    pair_to_time: Transform
    bubble_to_frequency: Transform


@functools.cache
def time_basis(fineness: float = 1.0) -> TimeBasis:
    """With all three steps divided by `fineness`. The fits become unstable if only the poles get denser."""
    logit = np.linspace(-TIME_REACH, TIME_REACH, 2 * round(TIME_REACH / TIME_STEP * fineness) + 1)
    pole_step = POLE_STEP / fineness
    tau, rest = expit(logit), expit(-logit)
    poles = 2 * np.sinh(np.arange(*POLE_REACH, pole_step) + pole_step / 3)
    thinned = np.exp(np.arange(np.log(CONSECUTIVE), TIME_REACH - 1, FREQUENCY_STEP / fineness))
    index = np.unique(np.round(np.append(np.arange(CONSECUTIVE), thinned)))
    fermionic, bosonic = 1j * np.pi * (2 * index + 1), 2j * np.pi * index

    def in_time(times: Floats) -> Floats:
        return decay(times, rest if times is tau else 1 - times, poles)

    def fermion(frequencies: Complexes) -> Complexes:
        return 1 / (frequencies - poles[:, None])

    def boson(frequencies: Complexes) -> Complexes:
        return np.tanh(poles / 2)[:, None] * fermion(frequencies)

    size, even = 1 + abs(poles), np.ones_like(poles)
    # G has no weight at poles that the frequencies cannot see, and allowing some would only amplify round-off.
    visible = size < abs(fermionic[-1]) * np.where(poles > 0, 0.2, 0.01)
    pair_sizes = np.where(poles > 0, 1.0, size**-1.5)
    return TimeBasis(
        pole_step=pole_step,
        tau=tau,
        tau_weights=tau * rest * (logit[1] - logit[0]),
        fermionic=fermionic,
        bosonic=bosonic,
        green_to_time=Transform(fermion(fermionic), abs(fermionic), size**-0.5 * visible, in_time, tau),
        sigma_to_frequency=Transform(in_time(tau), tau**0.5, even, fermion, fermionic),
        pair_to_time=Transform(boson(bosonic), (1 + abs(bosonic)) ** 0.5, pair_sizes, in_time, tau),
        bubble_to_frequency=Transform(in_time(tau), np.ones_like(tau), even, boson, bosonic),
    )
