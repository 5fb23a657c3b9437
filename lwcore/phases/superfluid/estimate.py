"""A rule of thumb for the superfluid's branch: the gas at T = 0, plus a thermal part that is fixed at the fold."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from lwcore.phases.superfluid.fold import fold_at

COOLING = 1.3  # the thermal part falls as this power of Delta
# At T = 0, against 1/(k_F a): Delta/E_F, and (mu + E_b/2)/E_F.
COUPLINGS = (-3, -2, -1.3, -1, -0.5, 0, 0.3, 0.55, 1, 1.35, 2, 4, 100)
GAPS = (0.0072, 0.034, 0.097, 0.143, 0.265, 0.459, 0.6, 0.76, 1.1, 1.33, 1.75, 2.58, 13)
MUS = (0.88, 0.83, 0.77, 0.726, 0.59, 0.358, 0.212, 0.14, 0.074, 0.05, 0.03, 0.013, 0.0005)
HARTREE = 0.7  # the bottom of the Bogoliubov branch lies at about p^2 = mu plus this times Delta


def largest_polarization(inv_kFa: float) -> float:
    """Of a superfluid well below the balanced T_c. Delta^2 falls about linearly towards it."""
    return min(0.26 * math.exp(0.9 * min(inv_kFa, 2)), 1)


@dataclass(frozen=True)
class Estimate:
    """mu and E_F, in units of T, as functions of Delta at one coupling."""

    inv_a: float

    def mu(self, delta: float) -> float:
        return self._warm(delta)[0]

    def fermi_energy(self, delta: float) -> float:
        return self._warm(delta)[1]

    def field(self, delta: float, excess: float) -> float:
        """The h at which the quasiparticles of the balanced gas with this Delta would hold n_up - n_down = excess."""
        mu, fermi_energy = self._warm(delta)
        p = np.linspace(0, math.sqrt(4 * fermi_energy + 30), 400)
        energy = np.hypot(p**2 - mu - HARTREE * delta, delta)

        def unpaired(field: float) -> float:
            return float(p[1] * p**2 @ (expit(field - energy) - expit(-field - energy))) / (2 * np.pi**2)

        return math.copysign(brentq(lambda field: unpaired(field) - abs(excess), 0, energy[-1]), excess)

    def least_energy(self, delta: float) -> float:
        """Of a quasiparticle."""
        return math.hypot(delta, min(self.mu(delta), 0))

    @cached_property
    def _thermal(self) -> tuple[float, float, float]:
        fold = fold_at(self.inv_a)
        mu, fermi_energy = self._cold(fold.delta)
        return fold.delta, fold.mu - mu, fold.fermi_energy - fermi_energy

    def _warm(self, delta: float) -> tuple[float, float]:
        (mu, fermi_energy), (at, more_mu, more_energy) = self._cold(delta), self._thermal
        share = (at / delta) ** COOLING
        return mu + share * more_mu, fermi_energy + share * more_energy

    def _cold(self, delta: float) -> tuple[float, float]:
        def excess(k_F: float) -> float:
            return 2 * math.log(k_F) + np.interp(self.inv_a / k_F, COUPLINGS, np.log(GAPS)) - math.log(delta)

        k_F = brentq(excess, 1e-3, 1e4)
        mu = k_F**2 * math.exp(np.interp(self.inv_a / k_F, COUPLINGS, np.log(MUS))) - max(self.inv_a, 0) ** 2
        return mu, k_F**2
