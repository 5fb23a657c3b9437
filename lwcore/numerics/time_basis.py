"""Transforms between imaginary time and Matsubara frequency, through least-squares sums of exponentials."""

import functools
from dataclasses import dataclass

import numpy as np
from scipy.special import erf, expit

from lwcore.numerics.arrays import Complexes, Floats

TIME_STEP = 0.42  # in logit(tau); exp(-omega tau) is then resolved for every omega
TIME_REACH = 18.0  # tau comes within exp(-18) of both ends, well inside 1/p^2 of the largest momentum
POLE_STEP = 0.2  # in asinh(omega/2); denser than the fits can tell apart
POLE_REACH = (-15.0, 30.0)  # the power-law tails of G_pair and Sigma reach far past the last frequency
CONSECUTIVE = 14  # Matsubara indices taken one by one, before they thin out geometrically
FREQUENCY_STEP = 0.26  # in log(n)
SINGULAR_CUTOFF = 1e-13  # weaker modes of a fit are round-off


def decay(tau: Floats, rest: Floats, omega: Floats) -> Floats:
    """exp(-omega tau)/(1 + exp(-omega)), shape (omega, tau), with rest = 1 - tau given exactly."""
    omega = omega[:, None]
    return np.exp(-np.where(omega > 0, tau, rest) * abs(omega)) * expit(abs(omega))


def inverse_root(frequencies: Complexes) -> Complexes:
    """Minus the integral of exp(i omega tau)/sqrt(tau) over 0 < tau < 1: the short-time form of G_pair and Sigma."""
    root = np.sqrt(1e-30 - frequencies)
    return -np.sqrt(np.pi) * erf(root) / root


class Transform:
    """Fits pole strengths to samples of a function, and evaluates the poles somewhere else.

    `source` and `target` have the shape (poles, points). Samples count with `weights`; `sizes` is the expected strength
    of each pole. The two factors are applied in turn, which keeps the ill-conditioned fit backward stable.
    """

    def __init__(self, source: Floats, weights: Floats, sizes: Floats, target: Floats) -> None:
        if np.iscomplexobj(source):
            source, weights = source.view(float), np.repeat(weights, 2)
        poles, singular, samples = np.linalg.svd(sizes[:, None] * source * weights, full_matrices=False)
        keep = singular > SINGULAR_CUTOFF * singular[0]
        self.analyse = (samples[keep] * weights).T.copy()
        self.strengths = (poles[:, keep] / singular[keep]).T * sizes
        self.synthesise = self.strengths @ target.view(float)
        self.dtype = target.dtype

    def __call__(self, values: Floats) -> Floats:
        return (np.ascontiguousarray(values).view(float) @ self.analyse @ self.synthesise).view(self.dtype)

    def at_end(self, values: Floats) -> Floats:
        """The fit at tau = 1, where it is the Matsubara sum of the values."""
        return self.onto(values, expit(-time_basis().poles))

    def onto(self, values: Floats, target: Floats) -> Floats:
        """The same fit, evaluated with another kernel of shape (poles, points)."""
        modes = np.ascontiguousarray(values).view(float) @ self.analyse
        return modes @ (self.strengths @ target)


@dataclass(frozen=True)
class TimeBasis:
    tau: Floats  # symmetric about 1/2, so that [::-1] is 1 - tau
    tau_weights: Floats
    poles: Floats
    fermionic: Complexes  # i omega_n
    bosonic: Complexes
    green_to_time: Transform
    sigma_to_frequency: Transform
    pair_to_time: Transform
    bubble_to_frequency: Transform
    fermionic_root: Complexes  # inverse_root at the two sets of frequencies
    bosonic_root: Complexes

    def fermion_kernel(self, frequencies: Complexes) -> Complexes:
        return 1 / (frequencies - self.poles[:, None])

    def boson_kernel(self, frequencies: Complexes) -> Complexes:
        return np.tanh(self.poles / 2)[:, None] / (frequencies - self.poles[:, None])


@functools.cache
def time_basis() -> TimeBasis:
    logit = np.linspace(-TIME_REACH, TIME_REACH, 2 * round(TIME_REACH / TIME_STEP) + 1)
    tau, rest = expit(logit), expit(-logit)
    poles = 2 * np.sinh(np.arange(*POLE_REACH, POLE_STEP) + POLE_STEP / 3)
    thinned = np.exp(np.arange(np.log(CONSECUTIVE), TIME_REACH - 1, FREQUENCY_STEP))
    index = np.unique(np.round(np.append(np.arange(CONSECUTIVE), thinned)))
    fermionic, bosonic = 1j * np.pi * (2 * index + 1), 2j * np.pi * index

    in_time = decay(tau, rest, poles)
    fermion = 1 / (fermionic - poles[:, None])
    boson = np.tanh(poles / 2)[:, None] / (bosonic - poles[:, None])
    size = 1 + abs(poles)
    # G has no weight at poles that the frequencies cannot see, and allowing some would only amplify round-off.
    visible = size < abs(fermionic[-1]) * np.where(poles > 0, 0.2, 0.01)
    return TimeBasis(
        tau=tau,
        tau_weights=tau * rest * (logit[1] - logit[0]),
        poles=poles,
        fermionic=fermionic,
        bosonic=bosonic,
        green_to_time=Transform(fermion, abs(fermionic), size**-0.5 * visible, in_time),
        sigma_to_frequency=Transform(in_time, tau**0.5, np.ones_like(poles), fermion),
        pair_to_time=Transform(boson, (1 + abs(bosonic)) ** 0.5, np.where(poles > 0, 1.0, size**-1.5), in_time),
        bubble_to_frequency=Transform(in_time, np.ones_like(tau), np.ones_like(poles), boson),
        fermionic_root=inverse_root(fermionic),
        bosonic_root=inverse_root(bosonic),
    )
