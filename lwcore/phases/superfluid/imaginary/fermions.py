"""The fermions' Dyson equation with a condensate:

    a(z) = z + mu - p^2 - Sigma,    Phi = Delta + Sigma_12,    D = a(z) b(-z) + Phi^2,    G = b(-z)/D,    F = -Phi/D,

where b is the a of the other spin. So G is that of a normal gas with the self-energy Sigma - Phi^2/b(-z).
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from lwcore.model.gas import Mus, half_difference
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import decay
from lwcore.phases.normal.imaginary.fermions import TimeSigma
from lwcore.phases.superfluid.imaginary.mirror_basis import even_basis, mirror_basis


@dataclass(frozen=True)
class PairedSigma(TimeSigma):
    """Of one spin, which comes first in `spins` and `mus`. Called, it gives Sigma - Phi^2/b(-z)."""

    p: Floats
    spins: list[TimeSigma]  # a balanced gas has one
    mus: Mus
    delta: float
    anomalous: list[Floats]  # -Sigma_12(p, tau): its odd part, and in a polarized gas its even part

    def swapped(self) -> "PairedSigma":
        """That of the other spin, which has Phi(-z)."""
        (odd, even), spins = self.anomalous, self.spins[::-1]
        return replace(self, values=spins[0].values, spins=spins, mus=self.mus[::-1], anomalous=[odd, -even])

    def __call__(self, lift: float, frequencies: Complexes | None = None) -> Complexes:
        _, mirrored, phi = self.inverse(frequencies)
        return self.spins[0](lift, frequencies) - phi**2 / mirrored

    def lift(self, mu: float) -> float:
        """Paired fermions are never rare: the condensate alone gives n(p) = (Delta/2 E_p)^2."""
        return 0.0

    def entries(self, frequencies: Complexes | None = None) -> tuple[list[Complexes], Complexes]:
        """Sigma of each spin, and Sigma_12, at Matsubara frequencies."""
        omega = None if frequencies is None else frequencies.imag
        sigma_12 = mirror_basis(self.basis).sigma_to_frequency(self.anomalous[0], omega)
        for even in self.anomalous[1:]:
            sigma_12 = sigma_12 + 1j * even_basis(self.basis).sigma_to_frequency(even, omega)
        return [sigma(0.0, frequencies) for sigma in self.spins], sigma_12

    def inverse(self, frequencies: Complexes | None = None) -> tuple[Complexes, Complexes, Complexes]:
        """a(z), b(-z) and Phi there."""
        return self._own_inverse if frequencies is None else self._inverse(frequencies)

    @cached_property
    def _own_inverse(self) -> tuple[Complexes, Complexes, Complexes]:
        return self._inverse(None)

    def _inverse(self, frequencies: Complexes | None) -> tuple[Complexes, Complexes, Complexes]:
        sigmas, sigma_12 = self.entries(frequencies)
        z = self.basis.fermionic if frequencies is None else frequencies
        each = [z + (mu - self.p**2)[:, None] - sigma for mu, sigma in zip(self.mus, sigmas, strict=False)]
        return each[0], each[-1].conj(), self.delta + sigma_12

    def anomalous_green(self, tau: Floats) -> list[Floats]:
        """The parts of -F(p, tau). Mean field is taken in closed form, which spares the fit the fastest poles."""
        (a, mirrored, phi), field = self.inverse(), half_difference(self.mus)
        energy = np.hypot(self.p**2 - sum(self.mus) / 2, self.delta)
        known = mean_field(self.delta, energy, field, tau)
        if len(self.spins) == 1:
            rest = self.delta / (energy[:, None] ** 2 + self.basis.fermionic.imag**2)
            return [known + mirror_basis(self.basis).green_to_time(rest - phi / (a.real**2 + a.imag**2 + phi**2), tau)]
        rest = self.delta / (energy[:, None] ** 2 - (self.basis.fermionic + field) ** 2) - phi / (a * mirrored + phi**2)
        odd = (known + mean_field(self.delta, energy, -field, tau)) / 2
        return [
            odd + mirror_basis(self.basis).green_to_time(rest.real, tau),
            known - odd + even_basis(self.basis).green_to_time(rest.imag, tau),
        ]


def mean_field(delta: float, energy: Floats, field: float, tau: Floats) -> Floats:
    """-F(p, tau) of undamped quasiparticles."""
    particles, holes = (decay(tau, 1 - tau, branch - field) for branch in (energy, -energy))
    return (delta / (2 * energy))[:, None] * (particles - holes)
