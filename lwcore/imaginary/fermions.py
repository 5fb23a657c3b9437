"""The fermions' Dyson equation, 1/G = i omega_n + mu - p^2 - Sigma, taken to imaginary time."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy.special import expit

from lwcore.imaginary.dilution import TRIAL_LIFTS, laplace_weights, lift_from, lifted
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import decay, inverse_root, time_basis


class MatsubaraSigma(Protocol):
    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        """Sigma(p, i omega_n) with mu raised by `lift`, at the basis' own frequencies unless others are given."""


@dataclass(frozen=True)
class TimeSigma:
    """A self-energy given as -Sigma(p, tau)."""

    values: Floats

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        basis = time_basis()
        # The 1/sqrt(tau) singularity is transformed in closed form: much of its weight lies before the first time.
        raised, root = self.values * np.exp(lift * basis.tau), basis.tau**-0.5
        strength = (raised[:, :1] - raised[:, 1:2]) / (root[0] - root[1])
        regular, transform = raised - strength * root, basis.sigma_to_frequency
        if frequencies is None:
            return transform(regular) + strength * basis.fermionic_root
        return transform.onto(regular, basis.fermion_kernel(frequencies)) + strength * inverse_root(frequencies)

    def lift(self, mu: float) -> float:
        """How far mu must be raised for Dyson's equation; the first momentum has to be near zero."""
        return lift_from(mu + TRIAL_LIFTS + self.values[0] @ laplace_weights())


@dataclass(frozen=True)
class Fermions:
    """-G(p, tau) = free + medium, where the bubble of two `free` parts is known in closed form."""

    mu: float
    free: Floats
    medium: Floats

    @property
    def green(self) -> Floats:
        return self.free + self.medium


def free_terms(mu: float) -> list[tuple[int, int]]:
    """`free` is the sum of c exp(-(p^2 - mu + m mu) tau) over these (c, m).

    For mu > 0 the vacuum propagator grows with tau; this sum is bounded and agrees with it up to tau^3.
    """
    return [(1, 0)] if mu <= 0 else [(4, 1), (-6, 2), (4, 3), (-1, 4)]


def inverse_bare(p: Floats, mu: float) -> Complexes:
    return time_basis().fermionic + (mu - p**2)[:, None]


def dressing(sigma: MatsubaraSigma, p: Floats, mu: float, lift: float, tau: Floats | None = None) -> Floats:
    """-(G - G_0)(p, tau), on the basis' own times or on `tau`."""
    basis = time_basis()
    times = basis.tau if tau is None else tau
    total = np.zeros((len(p), len(times)))
    for raised, weight in lifted(lift):
        bare, self_energy = inverse_bare(p, mu + raised), sigma(raised)
        change = self_energy / (bare * (bare - self_energy))
        if tau is None:
            in_time = basis.green_to_time(change)
        else:
            in_time = basis.green_to_time.onto(change, decay(tau, 1 - tau, basis.poles))
        total += in_time * (weight * np.exp(-raised * times))
    return total


def green_at(sigma: MatsubaraSigma, p: Floats, mu: float, lift: float, tau: Floats) -> Floats:
    """-G(p, tau) at any times from 0 to 1."""
    return decay(tau, 1 - tau, p**2 - mu) + dressing(sigma, p, mu, lift, tau)


def dress_fermions(sigma: TimeSigma, p: Floats, mu: float) -> Fermions:
    tau, xi = time_basis().tau, (p**2 - mu)[:, None]
    vacuum = np.exp(-xi * tau)
    damping = np.expm1(-max(mu, 0) * tau) ** 4
    kept = -np.expm1(4 * np.log1p(-np.exp(-mu * tau))) if mu > 0 else 1.0  # 1 - damping, without cancellation
    bare_medium = np.where(xi > 0, damping - expit(-xi), expit(xi) - kept) * vacuum
    return Fermions(mu, vacuum * kept, bare_medium + dressing(sigma, p, mu, sigma.lift(mu)))
