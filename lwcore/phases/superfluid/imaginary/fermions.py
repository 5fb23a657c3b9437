"""The fermions' Dyson equation with a condensate:

    a(z) = z + mu - p^2 - Sigma,    Phi = Delta + Sigma_12,    D = a(z) a(-z) + Phi^2,    G = a(-z)/D,    F = -Phi/D.

So G is that of a normal gas with the self-energy Sigma - Phi^2/a(-z).
"""

from dataclasses import dataclass

import numpy as np

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import decay
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis


@dataclass(frozen=True)
class PairedSigma(TimeSigma):
    """`values` is -Sigma(p, tau), and `anomalous` is -Sigma_12(p, tau). Called, it gives Sigma - Phi^2/a(-z)."""

    p: Floats
    mu: float
    delta: float
    anomalous: Floats

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        a, phi = self.inverse(frequencies)
        return super().__call__(lift, frequencies) - phi**2 / a.conj()

    def lift(self, mu: float) -> float:
        """Paired fermions are never rare: the condensate alone gives n(p) = (Delta/2 E_p)^2."""
        return 0.0

    def entries(self, frequencies: Complexes | None = None) -> tuple[Complexes, Floats]:
        """Sigma and Sigma_12 at Matsubara frequencies."""
        sigma_12 = mirror_basis(self.basis).sigma_to_frequency(
            self.anomalous, None if frequencies is None else frequencies.imag
        )
        return super().__call__(0.0, frequencies), sigma_12

    def inverse(self, frequencies: Complexes | None = None) -> tuple[Complexes, Floats]:
        """a and Phi there."""
        sigma, sigma_12 = self.entries(frequencies)
        z = self.basis.fermionic if frequencies is None else frequencies
        return z + (self.mu - self.p**2)[:, None] - sigma, self.delta + sigma_12

    def anomalous_green(self, tau: Floats) -> Floats:
        """-F(p, tau). Its mean-field part is known in closed form, which spares the fit the fastest poles."""
        basis, (a, phi), energy = self.basis, self.inverse(), np.hypot(self.p**2 - self.mu, self.delta)
        rest = self.delta / (energy[:, None] ** 2 + basis.fermionic.imag**2) - phi / (a.real**2 + a.imag**2 + phi**2)
        return mean_field(self.delta, energy, tau) + mirror_basis(self.basis).green_to_time(rest, tau)


def mean_field(delta: float, energy: Floats, tau: Floats) -> Floats:
    """-F(p, tau) of undamped quasiparticles."""
    return (delta / (2 * energy))[:, None] * (decay(tau, 1 - tau, energy) - decay(tau, 1 - tau, -energy))
