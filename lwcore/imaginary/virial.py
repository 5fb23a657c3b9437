"""The virial theory: vacuum pairs, and the fermions dressed with Sigma to first order in the fugacity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lwcore.imaginary.fermions import green_at
from lwcore.imaginary.state import END
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.numerics.time_basis import time_basis
from lwcore.real.cusp_table import NO_CUSPS
from lwcore.real.propagator import NO_SPLINE, Propagator, Window
from lwcore.real.statistics import FERMION
from lwcore.space.three.tails import Medium
from lwcore.space.three.vacuum import binding_energy, vacuum_pair, vacuum_pair_decay
from lwcore.space.three.virial_sigma import virial_table

HEADROOM = 10.0  # as in imaginary/dilution.py, but larger: here the extrapolation leaves a first-order error
MOMENTUM_EDGES = np.array([0, 0.75, 1.5, 2.25, 3, 3.75, 4.5, 6, 8, 11, 16])  # n(p) has no power-law tail at this order
NO_WINDOW = Window(0.0, 0.0, 0.0)


def boltzmann_density(mu: float) -> float:
    return float(np.exp(mu) * (4 * np.pi) ** -1.5)


@dataclass(frozen=True)
class VirialSigma:
    p: Floats
    mu: float
    other_mu: float
    inv_a: float

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        z = time_basis().fermionic if frequencies is None else frequencies
        return boltzmann_density(self.other_mu) * virial_table(np.array(self.p, float), z + self.mu + lift, self.inv_a)


@dataclass(frozen=True)
class VirialState:
    """Offers what `TimeState` does. The pairs are Boltzmann particles, so they never condense."""

    mus: tuple[float, float]
    inv_a: float
    critical = False

    def green_tau(self, p: Floats, tau: Floats, species: int) -> Floats:
        mu = self.mus[species]
        lift = max(-mu - binding_energy(self.inv_a) - HEADROOM, 0.0)
        return green_at(self._sigma(p, species), p, mu, lift, tau)

    def green_matsubara(self, p: Floats, frequencies: Complexes, species: int) -> Complexes:
        return 1 / (frequencies + (self.mus[species] - p**2)[:, None] - self._sigma(p, species)(0.0, frequencies))

    def pair_green_tau(self, q: Floats, tau: Floats) -> Floats:
        return np.exp(np.outer(sum(self.mus) - q**2 / 2, tau)) * vacuum_pair_decay(tau, self.inv_a)

    def pair_green_matsubara(self, q: Floats, frequencies: Complexes) -> Complexes:
        return vacuum_pair(frequencies + (sum(self.mus) - q**2 / 2)[:, None], self.inv_a)

    @property
    def thouless(self) -> float:
        return float((self.inv_a - np.sqrt(max(-sum(self.mus), 0) / 2)) / (8 * np.pi))

    @property
    def contact(self) -> float:
        return float(self.pair_green_tau(np.zeros(1), END)[0, 0] * (2 * np.pi) ** -1.5 / 4)

    @cached_property
    def densities(self) -> tuple[float, float]:
        p, weights = panel_rule(MOMENTUM_EDGES, 6)
        each = [weights * p**2 @ self.green_tau(p, END, species)[:, 0] / (2 * np.pi**2) for species in self.species]
        return float(each[0]), float(each[-1])

    @property
    def species(self) -> range:
        return range(len(set(self.mus)))

    def propagators(self) -> list[Propagator]:
        """The fermions and then the pairs, in real frequency. They need no grid."""

        def propagator(mu: float, density: float, is_pair: bool) -> Propagator:
            medium = Medium(self.inv_a, density, 1.0, 0.0, 0.0, 1.0, 0.0)
            return Propagator(
                NO_SPLINE, NO_SPLINE, 1.0, 1.0, 0.0, NO_CUSPS, NO_WINDOW, medium, mu, 0.0, FERMION, is_pair, True
            )

        fermions = [propagator(self.mus[s], boltzmann_density(self.mus[-1 - s]), False) for s in self.species]
        return [*fermions, propagator(sum(self.mus), 0.0, True)]

    def _sigma(self, p: Floats, species: int) -> VirialSigma:
        return VirialSigma(p, self.mus[species], self.mus[1 - abs(species)], self.inv_a)
