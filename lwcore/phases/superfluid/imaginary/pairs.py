"""The pairs' Dyson equation with a condensate. Gamma is the inverse of the 2x2 matrix coupling - Pi:

    a(z) = coupling - Pi_11(z),    det = a(z) a(-z) - Pi_12^2,    Gamma_11 = a(-z)/det,    Gamma_12 = Pi_12/det.

So Gamma_11 is that of a normal gas with the self-energy Pi_11 + Pi_12^2/a(-z). The pairs are gapless:

    coupling = Pi_11(0, 0) - Pi_12(0, 0).

The gas is stable if both eigenvalues of -1/Gamma(q, 0) are positive: -a - Pi_12 of the phase, and -a + Pi_12 of the
amplitude. A balanced gas always is.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from lwcore.model.gas import half_difference
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.pairs import Bubble
from lwcore.phases.superfluid.imaginary.mirror_basis import mirror_basis

SLOW, DEGREE = 0.45, 6  # below this many units of momentum, a polynomial of this degree in q^2 holds the phase mode
# Floors keep the sweeps of a polarized gas finite. The phase's is a share of a vacuum pair's eigenvalue, and the
# amplitude's a share of the phase's. A gas that rests on either counts as unstable. Fluctuations keep the phase of a
# solution at least as stiff as that pair, and the amplitude falls to its floor only as it goes soft at q = 0.
LEAST_PHASE, LEAST_AMPLITUDE = 0.4, 0.5


@dataclass(frozen=True)
class PhaseMode:
    """Pi_11(q, 0) - Pi_12(q, 0) at small q. Its rise is a tiny difference, which the noise of a bubble would swamp."""

    coupling: float
    rise: Polynomial  # in (q/reach)^2, and exactly zero at q = 0
    reach: float

    @classmethod
    def of(cls, bubble: Bubble, anomalous: Floats, momenta: Momenta, delta: float) -> "PhaseMode":
        gap = max(delta - abs(half_difference(bubble.mus)), 0)
        length = np.hypot(np.pi, gap) / np.sqrt(max(4 * max(bubble.mus), 1))  # half the reach of a Taylor series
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
        shift[:, 0] += self._floors.sum(axis=0) / 2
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

    @property
    def is_stable(self) -> bool:
        return not self._floors.any()

    @property
    def modes(self) -> Floats:
        """The eigenvalues of the phase and of the amplitude, shape (2, q)."""
        a, pi_12 = (each[:, 0].real for each in self._unfloored)
        return np.array([-a - pi_12, pi_12 - a])

    @cached_property
    def _floors(self) -> Floats:
        """What they add to the `modes`."""
        if self.mus[0] == self.mus[1]:
            return np.zeros((2, len(self.q)))
        modes, size = self.modes, np.sqrt(max(abs(mu) for mu in self.mus) + 1)
        vacuum = self.q**2 / (32 * np.pi * (np.hypot(self.q / 2, size) + size))
        phase = np.maximum(modes[0], LEAST_PHASE * vacuum)
        return np.array([phase, np.maximum(modes[1], LEAST_AMPLITUDE * phase)]) - modes

    @cached_property
    def _inverse(self) -> tuple[Complexes, Floats]:
        if self.is_stable:
            return self._unfloored
        (a, pi_12), (phase, amplitude) = (each.copy() for each in self._unfloored), self._floors
        a[:, 0] -= (phase + amplitude) / 2
        pi_12[:, 0] += (amplitude - phase) / 2
        return a, pi_12

    @cached_property
    def _unfloored(self) -> tuple[Complexes, Floats]:
        return self._gapless(self.normal.split(0.0)[0], mirror_basis(self.basis).bubble_to_frequency.own)

    def _gapless(self, pi_11: Complexes, frequencies: Floats) -> tuple[Complexes, Floats]:
        """a and Pi_12."""
        mode, pi_12 = self.phase_mode, mirror_basis(self.basis).bubble_to_frequency(self.anomalous, frequencies)
        a, slow = mode.coupling - pi_11, np.ix_(self.q < mode.reach, frequencies == 0)
        pi_12[slow] = -a[slow].real - mode.rise((self.q[slow[0]] / mode.reach) ** 2)
        return a, pi_12
