"""The virial theory: vacuum pairs, and the fermions dressed with Sigma to first order in the fugacity."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from lwcore.model.gas import Mus, binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.quadrature import panel_rule
from lwcore.numerics.time_basis import END, TimeBasis, time_basis
from lwcore.phases.normal.imaginary.fermions import green_at
from lwcore.space import SPACES, Space

HEADROOM = 10.0  # as in dilution.py, but larger: here the extrapolation leaves a first-order error
MOMENTUM_EDGES = np.array([0, 0.75, 1.5, 2.25, 3, 3.75, 4.5, 6, 8, 11, 16])  # n(p) has no power-law tail at this order


@dataclass(frozen=True)
class VirialSigma:
    space: Space
    p: Floats
    mu: float
    other_mu: float
    inv_a: float

    @property
    def basis(self) -> TimeBasis:
        return time_basis()

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        z = time_basis().fermionic if frequencies is None else frequencies
        table = self.space.virial.sigma_table(self.p, z + self.mu + lift, self.inv_a)
        return self.space.boltzmann_density(self.other_mu) * table


@dataclass(frozen=True)
class VirialState:
    """Offers what `TimeState` does. The pairs are Boltzmann particles, so they never condense."""

    mus: Mus
    inv_a: float
    dimension: int = 3
    critical = False

    phase, order_parameter = "normal", 0.0

    @property
    def space(self) -> Space:
        return SPACES[self.dimension]

    @property
    def objection(self) -> str | None:
        """From a pair fugacity of 1 on, the vacuum pair has weight of the wrong sign below omega = 0."""
        if sum(self.mus) + binding_energy(self.inv_a) < 0:
            return None
        return (
            "The virial theory does NOT hold at a pair fugacity of 1 or more: its pair spectra and contact are not "
            "causal, and its fermion spectra serve only for comparison."
        )

    def green_tau(self, p: Floats, tau: Floats, species: int) -> Floats:
        mu = self.mus[species]
        lift = max(-mu - binding_energy(self.inv_a) - HEADROOM, 0.0)
        return green_at(self.sigma_at(p, species), p, mu, lift, tau)

    def green_floor(self, tau: Floats, species: int) -> Floats:
        """Sigma is exact here, and needs no fit."""
        return np.zeros_like(tau)

    def pair_green_floor(self, q: Floats, tau: Floats) -> Floats:
        return np.zeros((len(q), len(tau)))

    def green_matsubara(self, p: Floats, frequencies: Complexes, species: int) -> Complexes:
        return 1 / (frequencies + (self.mus[species] - p**2)[:, None] - self.sigma_at(p, species)(0.0, frequencies))

    def pair_green_tau(self, q: Floats, tau: Floats) -> Floats:
        return np.exp(np.outer(sum(self.mus) - q**2 / 2, tau)) * self.space.vacuum.pair_decay(tau, self.inv_a)

    def pair_green_matsubara(self, q: Floats, frequencies: Complexes) -> Complexes:
        return self.space.vacuum_pair(frequencies + (sum(self.mus) - q**2 / 2)[:, None], self.inv_a)

    @property
    def thouless(self) -> float:
        vacuum = self.space.vacuum
        return float(vacuum.coupling(self.inv_a) - vacuum.pair_sigma(np.array(sum(self.mus) + 0j)).real)

    @property
    def contact(self) -> float:
        return float(self.pair_green_tau(np.zeros(1), END)[0, 0] * self.space.gaussian(np.array(0.5)).real / 4)

    @cached_property
    def densities(self) -> tuple[float, float]:
        return self.densities_by(6)

    @property
    def k_F(self) -> float:
        return self.space.fermi_momentum(sum(self.densities))

    def densities_by(self, order: int) -> tuple[float, float]:
        """With a Gauss rule of this order."""
        p, weights = panel_rule(MOMENTUM_EDGES, order)
        each = [weights * self.space.shell(p) @ self.green_tau(p, END, species)[:, 0] for species in self.species]
        return float(each[0]), float(each[-1])

    @property
    def species(self) -> range:
        return range(len(set(self.mus)))

    def sigma_at(self, p: Floats, species: int) -> VirialSigma:
        return VirialSigma(self.space, p, self.mus[species], self.mus[1 - abs(species)], self.inv_a)
