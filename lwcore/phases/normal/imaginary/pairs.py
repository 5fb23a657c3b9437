"""The pair bubble -Sigma_pair(tau) = G_up(tau) G_down(tau) and the pairs' Dyson equation."""

import functools
import itertools
from dataclasses import dataclass, field

import numpy as np

from lwcore.model.gas import Mus, binding_energy
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import TimeBasis, exp_or_zero
from lwcore.phases.normal.imaginary.dilution import HEADROOM, TRIAL_LIFTS, laplace_weights, lift_from, lifted
from lwcore.phases.normal.imaginary.fermions import Fermions, free_terms
from lwcore.phases.normal.imaginary.momenta import Momenta
from lwcore.phases.normal.imaginary.singularity import singularity
from lwcore.space import Space

FAST_PAIR_ENERGY = 16.0  # above it a vacuum pair is a Boltzmann particle to 1e-7


def free_bubble(space: Space, q: Floats, mus: Mus, frequencies: Complexes) -> tuple[Complexes, Complexes]:
    """The bubble of two `free` propagators, shape (q, frequencies), and its excess over that of two vacuum ones."""
    terms: dict[float, int] = {}
    for (c_up, m_up), (c_down, m_down) in itertools.product(free_terms(mus[0]), free_terms(mus[1])):
        shift = m_up * mus[0] + m_down * mus[1] if mus[0] != mus[1] else (m_up + m_down) * mus[0]
        terms[shift] = terms.get(shift, 0) + c_up * c_down
    return space.short_times.free_bubble((q**2 / 2 - sum(mus))[:, None] - frequencies, terms)


@functools.lru_cache(maxsize=6)
def _closed_forms(space: Space, q: bytes, mus: Mus, lift: float, basis: TimeBasis) -> tuple[Complexes, Complexes]:
    """`free_bubble` at the basis' frequencies, which stays the same from sweep to sweep."""
    return free_bubble(space, np.frombuffer(q), mus, basis.bosonic + lift)


@dataclass(frozen=True)
class Bubble:
    """The pair self-energy at the momenta `q`; `medium` is -Sigma_pair(q, tau) less the bubble of the free parts."""

    space: Space
    q: Floats
    mus: Mus
    medium: Floats
    basis: TimeBasis
    _known: dict[float, tuple[Complexes, Complexes]] = field(default_factory=dict, repr=False, init=False)

    @property
    def threshold(self) -> Floats:
        return self.q**2 / 2 - sum(self.mus)

    def split(self, lift: float) -> tuple[Complexes, Complexes]:
        """Sigma_pair(q, i Omega_n), and its small excess over the vacuum bubble, which only fast pairs need."""
        if lift not in self._known:
            free, excess = _closed_forms(self.space, self.q.tobytes(), self.mus, lift, self.basis)
            medium = self._medium(lift, self.basis.bosonic)
            self._known[lift] = free + medium, excess + medium
        return self._known[lift]

    def matsubara(self, lift: float, frequencies: Complexes) -> Complexes:
        """Sigma_pair(q, i Omega_n) at any bosonic frequencies, with the pair's mu raised by `lift`."""
        return free_bubble(self.space, self.q, self.mus, frequencies + lift)[0] + self._medium(lift, frequencies)

    def vacuum_pairs(self, rows: Floats, tau: Floats, inv_a: float) -> Floats:
        """-G_pair(q, tau) without the medium, for some of the momenta."""
        return exp_or_zero(-self.threshold[rows, None] * tau) * self.space.vacuum.pair_decay(tau, inv_a)

    def _medium(self, lift: float, frequencies: Complexes) -> Complexes:
        return self.basis.bubble_to_frequency(self.medium * np.exp(lift * self.basis.tau), frequencies)


def pair_bubble(up: Fermions, down: Fermions, momenta: Momenta) -> Bubble:
    if up is down:
        medium = momenta.convolve(2 * up.free + up.medium, up.medium)
    else:
        medium = momenta.convolve(up.green, down.medium) + momenta.convolve(up.medium, down.free)
    return Bubble(momenta.space, momenta.p, (up.mu, down.mu), medium, up.basis)


@functools.lru_cache(maxsize=16)
def _static_free(space: Space, q: float, mus: Mus, trials: int) -> Floats:
    return free_bubble(space, np.array([q]), mus, TRIAL_LIFTS[:trials] + 0j)[0][0].real


def pair_lift(bubble: Bubble, coupling: float) -> float:
    """How far to raise the pair's mu, judged by its softest momenta: zero, k_F, or the most occupied."""

    def stability(row: int, trials: int) -> Floats:
        free = _static_free(bubble.space, float(bubble.q[row]), bubble.mus, trials)
        return coupling - free + bubble.medium[row] @ laplace_weights()[:, :trials]

    if stability(0, 1)[0] >= 0:  # a dense gas
        return 0.0
    rows = 0, np.searchsorted(bubble.q**2, max(bubble.mus)), bubble.medium[:, len(bubble.basis.tau) // 2].argmax()
    return lift_from(np.max([stability(int(row), len(TRIAL_LIFTS)) for row in rows], axis=0))


def fast_pairs(bubble: Bubble, inv_a: float, lift: float) -> Floats:
    """Marks the momenta whose vacuum part is taken in closed form, so that their tiny occupation survives the fit."""
    energy = bubble.threshold - binding_energy(inv_a)
    return (energy > FAST_PAIR_ENERGY) & (energy > lift + HEADROOM - 1)


def dress_pairs(bubble: Bubble, inv_a: float, lift: float, tau: Floats, shift: Floats | float = 0.0) -> Floats:
    """-G_pair(q, tau) from 1/G_pair = coupling - Sigma_pair - shift."""
    basis, coupling = bubble.basis, bubble.space.vacuum.coupling(inv_a)
    singular, fast = singularity(bubble.space, inv_a, basis), fast_pairs(bubble, inv_a, lift)
    slow, total = 1.0 - fast[:, None], np.zeros((len(bubble.q), len(tau)))
    total[fast] = bubble.vacuum_pairs(fast, tau, inv_a)
    for raised, weight in lifted(lift):
        pair_sigma, excess = bubble.split(raised)
        inverse = coupling - shift - pair_sigma
        pair = 1 / inverse - singular.in_frequency(basis.bosonic)
        inverse, excess = inverse[fast], (excess + shift)[fast]
        pair[fast] = excess / (inverse * (inverse + excess))
        total += (basis.pair_to_time(pair, tau) + slow * singular.in_time(tau)) * (weight * np.exp(-raised * tau))
    return total
