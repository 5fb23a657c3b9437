"""The fermions' Dyson equation, 1/G = i omega_n + mu - p^2 - Sigma, taken to imaginary time."""

import functools
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np
from scipy.special import expit

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import TimeBasis, decay
from lwcore.phases.normal.imaginary.dilution import TRIAL_LIFTS, laplace_weights, lift_from, lifted
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.singularity import Singularity


class MatsubaraSigma(Protocol):
    @property
    def basis(self) -> TimeBasis: ...

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        """Sigma(p, i omega_n) with mu raised by `lift`, at the basis' own frequencies unless others are given."""


@dataclass(frozen=True)
class TimeSigma:
    """A self-energy given as -Sigma(p, tau)."""

    values: Floats
    singularity: Singularity
    _known: dict[float, Complexes] = field(default_factory=dict, repr=False, init=False)

    @property
    def basis(self) -> TimeBasis:
        return self.singularity.basis

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        if frequencies is not None:
            return self._transform(lift, frequencies)
        if lift not in self._known:
            self._known[lift] = self._transform(lift, self.basis.fermionic)
        return self._known[lift]

    def _transform(self, lift: float, frequencies: Complexes) -> Complexes:
        """The singularity at tau = 0 is transformed in closed form: much of its weight lies before the first time."""
        basis = self.basis
        raised, singular = self.values * np.exp(lift * basis.tau), self.singularity.in_time(basis.tau)
        strength = (raised[:, :1] - raised[:, 1:2]) / (singular[0] - singular[1])
        regular = basis.sigma_to_frequency(raised - strength * singular, frequencies)
        return regular + strength * self.singularity.in_frequency(frequencies)

    def lift(self, mu: float) -> float:
        """How far mu must be raised for Dyson's equation; the first momentum has to be near zero."""
        return lift_from(mu + TRIAL_LIFTS + self.values[0] @ laplace_weights())


@dataclass(frozen=True)
class Fermions:
    """-G(p, tau) = free + medium, where the bubble of two `free` parts is known in closed form."""

    mu: float
    free: Floats
    medium: Floats
    basis: TimeBasis

    @property
    def green(self) -> Floats:
        return self.free + self.medium


def free_terms(mu: float) -> list[tuple[int, int]]:
    """`free` is the sum of c exp(-(p^2 - mu + m mu) tau) over these (c, m).

    For mu > 0 the vacuum propagator grows with tau; this sum is bounded and agrees with it up to tau^3.
    """
    return [(1, 0)] if mu <= 0 else [(4, 1), (-6, 2), (4, 3), (-1, 4)]


def inverse_bare(basis: TimeBasis, p: Floats, mu: float) -> Complexes:
    return basis.fermionic + (mu - p**2)[:, None]


def dressing(sigma: MatsubaraSigma, p: Floats, mu: float, lift: float, tau: Floats) -> Floats:
    """-(G - G_0)(p, tau)."""
    total = np.zeros((len(p), len(tau)))
    for raised, weight in lifted(lift):
        bare, self_energy = inverse_bare(sigma.basis, p, mu + raised), sigma(raised)
        change = self_energy / (bare * (bare - self_energy))
        total += sigma.basis.green_to_time(change, tau) * (weight * np.exp(-raised * tau))
    return total


def green_at(sigma: MatsubaraSigma, p: Floats, mu: float, lift: float, tau: Floats) -> Floats:
    """-G(p, tau) at any times from 0 to 1."""
    return decay(tau, 1 - tau, p**2 - mu) + dressing(sigma, p, mu, lift, tau)


def dress_fermions(sigma: TimeSigma, momenta: Momenta, mu: float) -> Fermions:
    bare = _bare_fermions(momenta, mu, sigma.basis)
    return replace(bare, medium=bare.medium + dressing(sigma, momenta.p, mu, sigma.lift(mu), sigma.basis.tau))


@functools.lru_cache(maxsize=4)
def _bare_fermions(momenta: Momenta, mu: float, basis: TimeBasis) -> Fermions:
    tau, xi = basis.tau, (momenta.p**2 - mu)[:, None]
    vacuum = np.exp(-xi * tau)
    damping = np.expm1(-max(mu, 0) * tau) ** 4
    kept = -np.expm1(4 * np.log1p(-np.exp(-mu * tau))) if mu > 0 else 1.0  # 1 - damping, without cancellation
    return Fermions(mu, vacuum * kept, np.where(xi > 0, damping - expit(-xi), expit(xi) - kept) * vacuum, basis)
