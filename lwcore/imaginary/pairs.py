"""The pair bubble -Sigma_pair(tau) = G_up(tau) G_down(tau) and the pairs' Dyson equation."""

import functools
from dataclasses import dataclass

import numpy as np

from lwcore.imaginary.dilution import HEADROOM, TRIAL_LIFTS, laplace_weights, lift_from, lifted
from lwcore.imaginary.fermions import Fermions
from lwcore.imaginary.momenta import Momenta
from lwcore.numerics.arrays import Complexes, Floats
from lwcore.numerics.time_basis import decay, time_basis
from lwcore.space.three.free_bubble import free_bubble
from lwcore.space.three.vacuum import binding_energy, vacuum_pair_decay

FAST_PAIR_ENERGY = 16.0  # above it a vacuum pair is a Boltzmann particle to 1e-7
SHORT_TIME_PAIR = 8 * np.sqrt(2 * np.pi)  # -G_pair(tau) -> this/sqrt(tau), at any coupling and momentum


@functools.lru_cache(maxsize=4)
def _closed_forms(q: bytes, mus: tuple[float, float], lift: float) -> tuple[Complexes, Complexes]:
    """`free_bubble` at the basis' frequencies, which stays the same from sweep to sweep."""
    return free_bubble(np.frombuffer(q), mus, time_basis().bosonic + lift)


@dataclass(frozen=True)
class Bubble:
    """The pair self-energy at the momenta `q`; `medium` is -Sigma_pair(q, tau) less the bubble of the free parts."""

    q: Floats
    mus: tuple[float, float]
    medium: Floats

    @property
    def threshold(self) -> Floats:
        return self.q**2 / 2 - sum(self.mus)

    def split(self, lift: float) -> tuple[Complexes, Complexes]:
        """Sigma_pair(q, i Omega_n), and its small excess over the vacuum bubble, which only fast pairs need."""
        basis = time_basis()
        free, excess = _closed_forms(self.q.tobytes(), self.mus, lift)
        medium = basis.bubble_to_frequency(self.medium * np.exp(lift * basis.tau))
        return free + medium, excess + medium

    def matsubara(self, lift: float, frequencies: Complexes) -> Complexes:
        """Sigma_pair(q, i Omega_n) at any bosonic frequencies, with the pair's mu raised by `lift`."""
        basis = time_basis()
        medium = basis.bubble_to_frequency.onto(self.medium * np.exp(lift * basis.tau), basis.boson_kernel(frequencies))
        return free_bubble(self.q, self.mus, frequencies + lift)[0] + medium


def pair_bubble(up: Fermions, down: Fermions, momenta: Momenta) -> Bubble:
    if up is down:
        medium = momenta.convolve(2 * up.free + up.medium, up.medium)
    else:
        medium = momenta.convolve(up.green, down.medium) + momenta.convolve(up.medium, down.free)
    return Bubble(momenta.p, (up.mu, down.mu), medium)


@functools.lru_cache(maxsize=16)
def _static_free(q: float, mus: tuple[float, float]) -> Floats:
    return free_bubble(np.array([q]), mus, TRIAL_LIFTS + 0j)[0][0].real


def pair_lift(bubble: Bubble, coupling: float) -> float:
    """How far to raise the pair's mu, judged by its softest momenta: zero, k_F, or the most occupied."""
    basis = time_basis()
    rows = [0, int(np.searchsorted(bubble.q**2, max(bubble.mus))), int(bubble.medium[:, len(basis.tau) // 2].argmax())]
    free = np.array([_static_free(float(bubble.q[row]), bubble.mus) for row in rows])
    return lift_from((coupling - free + bubble.medium[rows] @ laplace_weights()).max(axis=0))


def fast_pairs(bubble: Bubble, inv_a: float, lift: float) -> Floats:
    """Marks the momenta whose vacuum part is taken in closed form, so that their tiny occupation survives the fit."""
    energy = bubble.threshold - binding_energy(inv_a)
    return (energy > FAST_PAIR_ENERGY) & (energy > lift + HEADROOM - 1)


def dress_pairs(bubble: Bubble, coupling: float, lift: float, tau: Floats | None = None) -> Floats:
    """-G_pair(q, tau) from 1/G_pair = coupling - Sigma_pair, on the basis' own times or on `tau`."""
    basis, inv_a = time_basis(), 8 * np.pi * coupling
    times = basis.tau if tau is None else tau
    fast = fast_pairs(bubble, inv_a, lift)
    total = np.zeros((len(bubble.q), len(times)))
    total[fast] = np.exp(-np.outer(bubble.threshold[fast], times)) * vacuum_pair_decay(times, inv_a)
    for raised, weight in lifted(lift):
        pair_sigma, excess = bubble.split(raised)
        pair = 1 / (coupling - pair_sigma)
        pair[fast] *= excess[fast] / (coupling - pair_sigma[fast] + excess[fast])
        pair[~fast] -= SHORT_TIME_PAIR * basis.bosonic_root
        if tau is None:
            in_time = basis.pair_to_time(pair)
        else:
            in_time = basis.pair_to_time.onto(pair, decay(tau, 1 - tau, basis.poles))
        in_time[~fast] += SHORT_TIME_PAIR * times**-0.5
        total += in_time * (weight * np.exp(-raised * times))
    return total
