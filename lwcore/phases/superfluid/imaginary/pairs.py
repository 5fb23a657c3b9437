"""The pairs' Dyson equation with a condensate. Gamma is the inverse of the 2x2 matrix coupling - Pi:

    a(z) = coupling - Pi_11(z),    det = a(z) a(-z) - Pi_12^2,    Gamma_11 = a(-z)/det,    Gamma_12 = Pi_12/det.

So Gamma_11 is that of a normal gas with the self-energy Pi_11 + Pi_12^2/a(-z). The pairs are gapless:

    coupling = Pi_11(0, 0) - Pi_12(0, 0).
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.pairs import Bubble
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis

SLOW, DEGREE = 0.45, 6  # below this many units of momentum, a polynomial of this degree in q^2 holds the phase mode


@dataclass(frozen=True)
class PhaseMode:
    """Pi_11(q, 0) - Pi_12(q, 0) at small q. Its rise is a tiny difference, which the noise of a bubble would swamp."""

    coupling: float
    rise: Polynomial  # in (q/reach)^2, and exactly zero at q = 0
    reach: float

    @classmethod
    def of(cls, bubble: Bubble, anomalous: Floats, momenta: Momenta, delta: float) -> "PhaseMode":
        length = np.hypot(np.pi, delta) / np.sqrt(max(4 * bubble.mus[0], 1))  # half the reach of a Taylor series
        reach = min(SLOW * momenta.unit, length)
        slow = momenta.p < reach
        pi_12 = mirror_basis(bubble.basis).bubble_to_frequency(anomalous[slow])
        static = bubble.split(0.0)[0][slow, 0].real - pi_12[:, 0]
        series = np.polynomial.polynomial.polyfit((momenta.p[slow] / reach) ** 2, static, DEGREE)
        return cls(float(series[0]), Polynomial([0, *series[1:]]), reach)


@dataclass(frozen=True)
class PairedBubble(Bubble):
    """It holds Pi_11 as `normal`, and -Pi_12(q, tau) as `anomalous`. As a bubble it is Pi_11 + Pi_12^2/a(-z).

    The phase mode's own coupling differs from the one asked for by the error of the search, which Pi_11 takes up.
    """

    normal: Bubble
    anomalous: Floats
    phase_mode: PhaseMode
    coupling: float

    @classmethod
    def of(cls, normal: Bubble, anomalous: Floats, phase_mode: PhaseMode, coupling: float) -> "PairedBubble":
        own = normal.space, normal.q, normal.mus, normal.medium, normal.basis
        return cls(*own, normal, anomalous, phase_mode, coupling)

    def split(self, lift: float) -> tuple[Complexes, Complexes]:
        (pi_11, excess), (a, pi_12) = self.normal.split(0.0), self._inverse
        shift = pi_12**2 / a.conj() + (self.coupling - self.phase_mode.coupling)
        return pi_11 + shift, excess + shift

    def matsubara(self, lift: float, frequencies: Complexes) -> Complexes:
        pi_11, pi_12 = self.entries(frequencies)
        return pi_11 + pi_12**2 / (self.coupling - pi_11).conj()

    def entries(self, frequencies: Complexes) -> tuple[Complexes, Floats]:
        """Pi_11 and Pi_12 at bosonic frequencies."""
        a, pi_12 = self._gapless(self.normal.matsubara(0.0, frequencies), frequencies.imag)
        return self.coupling - a, pi_12

    def anomalous_pairs(self) -> Floats:
        """-Gamma_12(q, tau), up to tau = 1/2."""
        a, pi_12 = self._inverse
        return mirror_basis(self.basis).pair_to_time(pi_12 / ((a.real - pi_12) * (a.real + pi_12) + a.imag**2))

    def mixing(self) -> Floats:
        """Pi_12^2/|a|^2 at the basis' frequencies, which is 1 - det/|a|^2."""
        a, pi_12 = self._inverse
        return pi_12**2 / (a.real**2 + a.imag**2)

    @cached_property
    def _inverse(self) -> tuple[Complexes, Floats]:
        return self._gapless(self.normal.split(0.0)[0], mirror_basis(self.basis).bubble_to_frequency.own)

    def _gapless(self, pi_11: Complexes, frequencies: Floats) -> tuple[Complexes, Floats]:
        """a and Pi_12."""
        mode, pi_12 = self.phase_mode, mirror_basis(self.basis).bubble_to_frequency(self.anomalous, frequencies)
        a, slow = mode.coupling - pi_11, np.ix_(self.q < mode.reach, frequencies == 0)
        pi_12[slow] = -a[slow].real - mode.rise((self.q[slow[0]] / mode.reach) ** 2)
        return a, pi_12
