"""A solution in imaginary time, and what follows from it: densities, contact and propagators."""

from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from lwcore.model.gas import Mus
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import END, TimeBasis, decay, time_basis
from lwcore.phases.normal.imaginary.fermions import TimeSigma, green_at
from lwcore.phases.normal.imaginary.momenta import Momenta, momenta_for
from lwcore.phases.normal.imaginary.pairs import Bubble, dress_pairs, pair_lift
from lwcore.phases.normal.imaginary.singularity import singularity
from lwcore.phases.normal.imaginary.soft_pairs import CRITICAL_GAP
from lwcore.space import SPACES, Space

LAST_TIMES = np.array([0.98, 1.0])  # -G is the occupation at tau = 1, and its slope there their mean frequency
GREEN_NOISE = 5e-9  # what the fit of Sigma(tau) leaves in G(tau); the spectra show up to half of this
SECOND_LIFT = 1.5  # with mu raised by this much more, the noise is a quarter, and the extrapolation still good
MATCHED = -2  # the slow node at which the power laws take over


@dataclass(frozen=True)
class TimeState:
    """`species` is 0 for up and -1 for down; a balanced gas stores one."""

    mus: Mus
    inv_a: float
    gap: float  # the least of -1/G_pair(q, 0)
    soft_density: float
    sigma: Floats  # -Sigma(species, p, tau)
    medium: Floats  # of the pair bubble, (q, tau)
    self_consistent: bool = True  # if not, the loops were made of bare fermions
    dimension: int = 3
    staggered: bool = False  # on the momenta of the error estimate
    objection = None  # see VirialState
    phase, order_parameter = "normal", 0.0  # see superfluid/imaginary/state.py

    def __getstate__(self) -> dict[str, Any]:
        """Without what was computed from the fields."""
        return {field.name: getattr(self, field.name) for field in fields(self)}

    @property
    def space(self) -> Space:
        return SPACES[self.dimension]

    @property
    def momenta(self) -> Momenta:
        return momenta_for(self.space, max(self.mus), self.staggered)

    @property
    def basis(self) -> TimeBasis:
        return time_basis()

    @property
    def coupling(self) -> float:
        return self.space.vacuum.coupling(self.inv_a)

    @property
    def critical(self) -> bool:
        return self.gap <= CRITICAL_GAP

    @cached_property
    def sigmas(self) -> list[TimeSigma]:
        return [TimeSigma(values, singularity(self.space, self.inv_a)) for values in self.sigma]

    @cached_property
    def bubble(self) -> Bubble:
        return Bubble(self.space, self.momenta.p, self.mus, self.medium, self.basis)

    @cached_property
    def lifts(self) -> list[float]:
        return [sigma.lift(mu) for sigma, mu in zip(self.sigmas, self.mus, strict=False)]

    @cached_property
    def pair_lift(self) -> float:
        return pair_lift(self.bubble, self.coupling)

    # Propagators at any momentum

    def sigma_at(self, p: Floats, species: int) -> TimeSigma:
        return TimeSigma(self.momenta.interpolation(p) @ self.sigma[species], singularity(self.space, self.inv_a))

    def bubble_at(self, q: Floats) -> Bubble:
        return Bubble(self.space, q, self.mus, self.momenta.interpolation(q) @ self.medium, self.basis)

    def green_tau(self, p: Floats, tau: Floats, species: int) -> Floats:
        """-G(p, tau)."""
        mu, fast = self.mus[species], p > self.momenta.tail_start
        green = green_at(self.sigma_at(p, species), p, mu, self.lifts[species], tau)
        if fast.any():
            # A fast fermion is free, or it is one half of a pair, at the energy -p^2.
            xi = p[fast] ** 2 - mu
            share = (self.contact / (p[fast] ** 2 + self._tail_offset(species)) ** 2)[:, None]
            green[fast] = (1 - share) * decay(tau, 1 - tau, xi) + share * decay(tau, 1 - tau, -xi)
        return green

    def green_floor(self, tau: Floats, species: int) -> Floats:
        """The absolute error of `green_tau`. It shows in a gas of molecules, whose G(1/2) is exp(-E_b/4)."""
        return GREEN_NOISE * np.exp(-self.lifts[species] * tau)

    def green_matsubara(self, p: Floats, frequencies: Complexes, species: int) -> Complexes:
        return 1 / (frequencies + (self.mus[species] - p**2)[:, None] - self.sigma_at(p, species)(0.0, frequencies))

    def pair_green_tau(self, q: Floats, tau: Floats) -> Floats:
        """-G_pair(q, tau)."""
        bubble, fast = self.bubble_at(q), q > self.momenta.tail_start
        pairs = dress_pairs(bubble, self.inv_a, self.pair_lift, tau)
        if fast.any():
            occupation = self._pair_tail * self.space.high_momenta.pair_occupation(q[fast], self.inv_a)
            occupied = occupation[:, None] * decay(tau, 1 - tau, -(q[fast] ** 2))
            pairs[fast] = bubble.vacuum_pairs(fast, tau, self.inv_a) + occupied
        return pairs

    def pair_green_floor(self, q: Floats, tau: Floats) -> Floats:
        """The noise in `pair_green_tau` of dilute pairs, which shows where a Fermi sea blocks most of them."""
        if self.pair_lift == 0:
            return np.zeros((len(q), len(tau)))
        bubble = self.bubble_at(q)
        own, other = (dress_pairs(bubble, self.inv_a, self.pair_lift + more, tau) for more in (0, SECOND_LIFT))
        return abs(own - other)

    def pair_green_matsubara(self, q: Floats, frequencies: Complexes) -> Complexes:
        return 1 / (self.coupling - self.bubble_at(q).matsubara(0.0, frequencies))

    @cached_property
    def thouless(self) -> float:
        zero = np.zeros(1)
        return min(float(1 / self.pair_green_matsubara(zero, zero + 0j)[0, 0].real), -self.gap)

    # Occupations, on the slow nodes, and their integrals

    @cached_property
    def late_greens(self) -> list[Floats]:
        """-G(p, LAST_TIMES) of each species."""
        each = zip(self.sigmas, self.mus, self.lifts, strict=False)
        return [green_at(sigma, self.momenta.p, mu, lift, LAST_TIMES)[self.momenta.slow] for sigma, mu, lift in each]

    @cached_property
    def late_pairs(self) -> Floats:
        return dress_pairs(self.bubble, self.inv_a, self.pair_lift, LAST_TIMES)[self.momenta.slow]

    def late_loop_green(self, species: int) -> Floats:
        """The same for the fermions inside the loops."""
        if self.self_consistent:
            return self.late_greens[species]
        return decay(LAST_TIMES, END - LAST_TIMES, self.momenta.p[self.momenta.slow] ** 2 - self.mus[species])

    @cached_property
    def contact(self) -> float:
        """m^2 times the pair density."""
        return self._pair_density / 4

    @cached_property
    def densities(self) -> tuple[float, float]:
        def density(species: int) -> float:
            tail = self.contact * self.space.high_momenta.density_beyond(
                self.momenta.tail_start, self._tail_offset(species)
            )
            return self._occupied(self.late_greens[species]) + tail

        return density(0), density(-1)

    @property
    def k_F(self) -> float:
        return self.space.fermi_momentum(sum(self.densities))

    def loop_density(self, species: int) -> float:
        return self.densities[species] if self.self_consistent else self._occupied(self.late_loop_green(species))

    def _occupied(self, late: Floats) -> float:
        return float(self.momenta.measure[self.momenta.slow] @ late[:, -1])

    @property
    def _pair_density(self) -> float:
        tail = self._pair_tail * self.space.high_momenta.pairs_beyond(self.momenta.tail_start, self.inv_a)
        return self._occupied(self.late_pairs) + tail

    @property
    def _pair_tail(self) -> float:
        shape = self.space.high_momenta.pair_occupation(self.momenta.p[self.momenta.slow][MATCHED], self.inv_a)
        return max(float(self.late_pairs[MATCHED, -1] / shape), 0.0)

    def _tail_offset(self, species: int) -> float:
        """b in n(p) = C/(p^2 + b)^2, which is exact for a gas of molecules."""
        p, occupation = self.momenta.p[self.momenta.slow][MATCHED], self.late_greens[species][MATCHED, -1]
        ratio = self.contact / (occupation * p**4) if occupation > 0 else 1.0
        return float(p**2 * (np.sqrt(np.clip(ratio, 0.5, 2)) - 1))
