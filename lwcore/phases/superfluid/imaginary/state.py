"""A superfluid in imaginary time. Its densities and propagators follow as in the normal gas, from G and Gamma_11."""

import dataclasses
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lwcore.model.gas import half_difference
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import TimeBasis, time_basis
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.normal.imaginary.momenta import Momenta, degeneracy_for
from lwcore.phases.normal.imaginary.pairs import Bubble
from lwcore.phases.normal.imaginary.singularity import singularity
from lwcore.phases.normal.imaginary.state import TimeState
from lwcore.phases.superfluid.imaginary.fermions import PairedSigma, mean_field
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis
from lwcore.phases.superfluid.imaginary.momenta import momenta_for
from lwcore.phases.superfluid.imaginary.pairs import PairedBubble, PhaseMode

GAP_IN_UNITS = 4.0  # a larger Delta smooths n(p) so much that the momenta can be stretched with it
RUNGS = 4  # units in a factor of two; neighbouring gases then share their momenta
# The noise of the usual times grows with Delta, while G(1/2) falls as exp(-Delta/2). Past this unit they are denser.
DENSE_FROM, FINENESS = 1.2, 1.42
# In G(tau), F(tau) and Gamma(tau), where they are exponentially small: of the usual times, and of the denser ones for
# each unit of energy.
NOISE, DENSE_NOISE = 3e-7, 2e-8
SOFTEST = 1e-5  # in units of momentum; below it Gamma(q, 0), which grows as 1/q^2, is lost in round-off


@dataclass(frozen=True, kw_only=True)
class PairedState(TimeState):
    """`sigma` and `medium` are the diagonal entries. The pairs' `gap` is zero, and Delta is the `order_parameter`."""

    order_parameter: float
    sigma_12: Floats  # -Sigma_12(p, tau) up to tau = 1/2: its odd part, followed in a polarized gas by its even part
    pi_12: Floats  # -Pi_12(q, tau)
    unit: float  # of the momenta
    degeneracy: float  # the squared Fermi momentum that they resolve, in that unit
    errors: dict[str, float] = dataclasses.field(default_factory=dict)  # of the gas as named; see certificate.py
    pressure_slope: float = 1.0  # (dP/dmu)/n, likewise
    is_compressible: bool = True  # whether n rises with mu at a fixed h, likewise
    phase = "superfluid"

    @classmethod
    def bare(cls, mu: float, delta: float) -> "PairedState":
        """Mean-field fermions, on momenta that suit them."""
        unit = 2 ** (round(RUNGS * math.log2(max(1, delta / GAP_IN_UNITS, -mu / 9)) / 2) / RUNGS)
        degeneracy, basis = degeneracy_for((max(mu, 0) + delta) / unit**2), _basis(unit)
        zero = np.zeros((len(momenta_for(degeneracy, unit, False).p), len(basis.tau)))
        half = zero[:, : len(mirror_basis(basis).tau)]
        return cls(
            (mu, mu), 0.0, 0.0, 0.0, zero[None], zero,
            order_parameter=delta, sigma_12=half, pi_12=half, unit=unit, degeneracy=degeneracy,
        )  # fmt: skip

    def at(self, mu: float, field: float) -> "PairedState":
        """The same self-energies at the chemical potentials mu +- field."""
        moved = replace(self, mus=(mu + field, mu - field))
        if field and len(self.sigma) == 1:
            return replace(moved, sigma=self.sigma[[0, 0]], sigma_12=np.hstack([self.sigma_12, 0 * self.sigma_12]))
        return moved

    def towards(self, other: "PairedState", share: float) -> "PairedState":
        """A start on the line through two gases, at this share of the way."""
        names = "order_parameter", "sigma", "sigma_12"
        moved = {name: (1 - share) * getattr(self, name) + share * getattr(other, name) for name in names}
        mu, field = self.mu + share * (other.mu - self.mu), self.field + share * (other.field - self.field)
        return replace(self.at(mu, field), **moved)

    def on_staggered_momenta(self) -> "PairedState":
        """A start for the same gas."""
        at = self.momenta.interpolation(replace(self, staggered=True).momenta.p)
        return replace(self, staggered=True, sigma=at @ self.sigma, sigma_12=at @ self.sigma_12)

    @property
    def basis(self) -> TimeBasis:
        return _basis(self.unit)

    @property
    def mu(self) -> float:
        """The mean of both spins."""
        return sum(self.mus) / 2

    @property
    def field(self) -> float:
        return half_difference(self.mus)

    @property
    def energy_scale(self) -> float:
        """Against which a change of mu counts."""
        return self.order_parameter + max(self.mu, 0) / 4

    @property
    def momenta(self) -> Momenta:
        return momenta_for(self.degeneracy, self.unit, self.staggered)

    @property
    def critical(self) -> bool:
        return False

    @property
    def thouless(self) -> float:
        return 0.0

    @cached_property
    def contact(self) -> float:
        """m^2 times the density of pairs, of which Delta^2 is condensed."""
        return self.order_parameter**2 / 4 + self.uncondensed_contact

    @property
    def uncondensed_contact(self) -> float:
        return self._pair_density / 4

    @property
    def _noise(self) -> float:
        return DENSE_NOISE * self.unit**2 if self.unit > DENSE_FROM else NOISE

    # The fermions

    @cached_property
    def paired_sigma(self) -> PairedSigma:
        return self._sigma(self.momenta.p, self.sigma, self.sigma_12)

    @cached_property
    def sigmas(self) -> list[TimeSigma]:
        return [self.paired_sigma, *(self.paired_sigma.swapped() for _ in self.sigma[1:])]

    def sigma_at(self, p: Floats, species: int = 0) -> PairedSigma:
        at = self.momenta.interpolation(p)
        up = self._sigma(p, at @ self.sigma, at @ self.sigma_12)
        return up.swapped() if species % len(self.sigma) else up

    def _sigma(self, p: Floats, normal: Floats, anomalous: Floats) -> PairedSigma:
        singular = singularity(self.space, self.inv_a, self.basis)
        spins, parts = [TimeSigma(values, singular) for values in normal], np.hsplit(anomalous, len(normal))
        return PairedSigma(normal[0], singular, p, spins, self.mus, self.order_parameter, parts)

    def anomalous_green_tau(self, p: Floats, tau: Floats, species: int = 0) -> Floats:
        """-F(p, tau), of the matrix whose entry 11 is this spin."""
        sigma, fast = self.sigma_at(p, species), p > self.momenta.tail_start
        green, energy = np.sum(sigma.anomalous_green(tau), axis=0), p[fast] ** 2 + self._tail_offset(0)
        green[fast] = mean_field(self.order_parameter, energy, half_difference(sigma.mus), tau)
        return green

    def green_floor(self, tau: Floats, species: int) -> Floats:
        return np.full(len(tau), self._noise)

    # The pairs

    @property
    def pair_lift(self) -> float:
        return 0.0

    @cached_property
    def bubble(self) -> PairedBubble:
        normal = Bubble(self.space, self.momenta.p, self.mus, self.medium, self.basis)
        mode = PhaseMode.of(normal, self.pi_12, self.momenta, self.order_parameter)
        return PairedBubble.of(normal, self.pi_12, mode, self.coupling)

    def bubble_at(self, q: Floats) -> PairedBubble:
        anomalous = self.momenta.interpolation(q) @ self.pi_12
        return PairedBubble.of(super().bubble_at(q), anomalous, self.bubble.phase_mode, self.coupling)

    def pair_green_tau(self, q: Floats, tau: Floats) -> Floats:
        self._require_moving(q)
        return super().pair_green_tau(q, tau)

    def pair_green_floor(self, q: Floats, tau: Floats) -> Floats:
        return np.full((len(q), len(tau)), self._noise)

    def pair_green_matsubara(self, q: Floats, frequencies: Complexes) -> Complexes:
        if (frequencies == 0).any():
            self._require_moving(q)
        return super().pair_green_matsubara(q, frequencies)

    def _require_moving(self, q: Floats) -> None:
        if (q < SOFTEST * self.unit).any():
            raise ValueError(
                "the pairs of a superfluid are gapless, so their propagator diverges as 1/q^2; "
                f"give momenta of at least {SOFTEST * self.unit:.1e} sqrt(2mT)"
            )


def _basis(unit: float) -> TimeBasis:
    return time_basis(FINENESS) if unit > DENSE_FROM else time_basis()
