"""A solution in imaginary time, and what follows from it: densities, contact and propagators."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lwcore.imaginary.fermions import TimeSigma, green_at
from lwcore.imaginary.momenta import Momenta, momenta_for
from lwcore.imaginary.pairs import Bubble, dress_pairs, pair_lift
from lwcore.imaginary.soft_pairs import CRITICAL_GAP
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import decay
from lwcore.space.three.vacuum import vacuum_pair_decay

TAIL_START = 32.0  # a panel edge; past it the occupations follow their power laws, and the fits only add noise
END = np.ones(1)  # at tau = 1, -G is the occupation


@dataclass(frozen=True)
class TimeState:
    """`species` is 0 for up and -1 for down; a balanced gas stores one."""

    mus: tuple[float, float]
    inv_a: float
    gap: float  # the least of -1/G_pair(q, 0)
    soft_density: float
    sigma: Floats  # -Sigma(species, p, tau)
    medium: Floats  # of the pair bubble, (q, tau)
    self_consistent: bool = True  # if not, the loops were made of bare fermions

    @property
    def momenta(self) -> Momenta:
        return momenta_for(max(self.mus))

    @property
    def coupling(self) -> float:
        return self.inv_a / (8 * np.pi)

    @property
    def bubble(self) -> Bubble:
        return Bubble(self.momenta.p, self.mus, self.medium)

    @cached_property
    def lifts(self) -> list[float]:
        return [TimeSigma(sigma).lift(mu) for sigma, mu in zip(self.sigma, self.mus, strict=False)]

    @cached_property
    def pair_lift(self) -> float:
        return pair_lift(self.bubble, self.coupling)

    def sigma_at(self, p: Floats, species: int) -> TimeSigma:
        return TimeSigma(self.momenta.interpolation(p) @ self.sigma[species])

    def bubble_at(self, q: Floats) -> Bubble:
        return Bubble(q, self.mus, self.momenta.interpolation(q) @ self.medium)

    def green_tau(self, p: Floats, tau: Floats, species: int) -> Floats:
        """-G(p, tau)."""
        mu, fast = self.mus[species], p > TAIL_START
        green = green_at(self.sigma_at(p, species), p, mu, self.lifts[species], tau)
        if fast.any():
            # A fast fermion is free, or it is one half of a pair, at the energy -p^2.
            xi = p[fast] ** 2 - mu
            share = (self.contact / (p[fast] ** 2 + self._tail_offset(species)) ** 2)[:, None]
            green[fast] = (1 - share) * decay(tau, 1 - tau, xi) + share * decay(tau, 1 - tau, -xi)
        return green

    def green_matsubara(self, p: Floats, frequencies: Complexes, species: int) -> Complexes:
        return 1 / (frequencies + (self.mus[species] - p**2)[:, None] - self.sigma_at(p, species)(0.0, frequencies))

    def pair_green_tau(self, q: Floats, tau: Floats) -> Floats:
        """-G_pair(q, tau)."""
        pairs, fast = dress_pairs(self.bubble_at(q), self.coupling, self.pair_lift, tau), q > TAIL_START
        if fast.any():
            free = np.exp(-np.outer(q[fast] ** 2 / 2 - sum(self.mus), tau)) * vacuum_pair_decay(tau, self.inv_a)
            pairs[fast] = free + (self._pair_tail / q[fast] ** 6)[:, None] * decay(tau, 1 - tau, -(q[fast] ** 2))
        return pairs

    def pair_green_matsubara(self, q: Floats, frequencies: Complexes) -> Complexes:
        return 1 / (self.coupling - self.bubble_at(q).matsubara(0.0, frequencies))

    @cached_property
    def thouless(self) -> float:
        zero = np.zeros(1)
        return min(float(1 / self.pair_green_matsubara(zero, zero + 0j)[0, 0].real), -self.gap)

    @cached_property
    def occupations(self) -> list[Floats]:
        """n(p) of each species, on the nodes below TAIL_START."""
        p = self.momenta.p[self._slow]
        return [
            green_at(TimeSigma(sigma[self._slow]), p, mu, lift, END)[:, 0]
            for sigma, mu, lift in zip(self.sigma, self.mus, self.lifts, strict=False)
        ]

    @cached_property
    def pair_occupation(self) -> Floats:
        return dress_pairs(self.bubble, self.coupling, self.pair_lift, END)[self._slow, 0]

    @cached_property
    def contact(self) -> float:
        """m^2 times the pair density, whose distribution falls as q^-6."""
        tail = self._pair_tail / (3 * TAIL_START**3) / (2 * np.pi**2)
        return float(self.momenta.measure[self._slow] @ self.pair_occupation + tail) / 4

    @cached_property
    def densities(self) -> tuple[float, float]:
        def density(species: int) -> float:
            x = self._tail_offset(species) / TAIL_START**2
            tail = self.contact / TAIL_START * (1 - 2 * x / 3 + 3 * x**2 / 5 - 4 * x**3 / 7) / (2 * np.pi**2)
            return float(self.momenta.measure[self._slow] @ self.occupations[species] + tail)

        return density(0), density(-1)

    def loop_green(self, p: Floats, tau: Floats, species: int) -> Floats:
        """-G(p, tau) of the fermions inside the loops."""
        return (
            self.green_tau(p, tau, species) if self.self_consistent else decay(tau, 1 - tau, p**2 - self.mus[species])
        )

    def loop_density(self, species: int) -> float:
        if self.self_consistent:
            return self.densities[species]
        return float(self.momenta.measure @ self.loop_green(self.momenta.p, END, species)[:, 0])

    @property
    def critical(self) -> bool:
        return self.gap <= CRITICAL_GAP

    @property
    def _slow(self) -> slice:
        return slice(int(np.searchsorted(self.momenta.p, TAIL_START)))

    @property
    def _pair_tail(self) -> float:
        return max(float(self.pair_occupation[-2] * self.momenta.p[self._slow][-2] ** 6), 0.0)

    def _tail_offset(self, species: int) -> float:
        """b in n(p) = C/(p^2 + b)^2, which is exact for a gas of molecules; matched near TAIL_START."""
        p, occupation = self.momenta.p[self._slow][-2], self.occupations[species][-2]
        ratio = self.contact / (occupation * p**4) if occupation > 0 else 1.0
        return float(p**2 * (np.sqrt(np.clip(ratio, 0.5, 2)) - 1))
